package study

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/croupier-sim/croupier/engine"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// Try runs replication 0 of an unbound study's first point twice, and replication
// 1 once. It returns the metrics, and warns of a simulator that is not repeatable
// or ignores its seed. A replication that fails gives a *engine.ReplicationError.
func (s *Study) Try(ctx context.Context) (*pb.Learnt, []engine.Warning, error) {
	var answers []answer
	for _, replication := range []uint64{0, 0, 1} {
		a, err := s.probe(ctx, 0, replication)
		if err != nil {
			return nil, nil, err
		}
		if a.failure != nil {
			return nil, nil, a.failure
		}
		answers = append(answers, a)
	}
	first, again, next := answers[0], answers[1], answers[2]
	var warnings []engine.Warning
	if name, differs := first.difference(again); differs {
		warnings = append(warnings, engine.Warning{Code: "not_repeatable", Metric: name, Message: fmt.Sprintf(
			"the simulator is not repeatable: replication 0 gave %s = %v and then %v; "+
				"seed every generator from the seed that it is given, and report no clock times", name, first.value(name), again.value(name))})
	} else if _, differs := first.difference(next); !differs {
		warnings = append(warnings, engine.Warning{Code: "ignores_seed", Message: "replications 0 and 1 gave the same values, " +
			"so it may be that the simulator ignores its seed; seed every generator from the seed that it is given"})
	}
	return &pb.Learnt{Metrics: first.names}, warnings, nil
}

// difference returns the first key whose value differs between two answers.
func (a answer) difference(b answer) (name string, found bool) {
	for _, name := range slices.Concat(a.names, b.names) {
		if x, y := a.value(name), b.value(name); x != y && (!math.IsNaN(x) || !math.IsNaN(y)) {
			return name, true
		}
	}
	return "", false
}
