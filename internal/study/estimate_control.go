package study

import (
	"fmt"
	"math"
	"slices"

	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/numeric/expr"
	"github.com/croupier-sim/croupier/internal/numeric/stats"
	"github.com/croupier-sim/croupier/internal/revision"
	"github.com/croupier-sim/croupier/internal/study/runner"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const controlledForm = "write controlled(M, C, c), where M and C are metrics and c is the true mean of C; each further control adds a metric and its mean"

// A control is a metric whose true mean the study states.
type control struct {
	metric int
	name   string
	mean   float64
}

// controls reads the pairs that follow a controlled mean's first argument.
func (r *estimateReader) controls(p expr.Part, of statistic) (controls []control, err error) {
	pairs := p.Arguments[1:]
	switch last := pairs[len(pairs)-1]; {
	case of.each:
		return nil, singlesFault(p.Arguments[0])
	case len(pairs)%2 != 0:
		return nil, fault(last.Offset, controlledForm, "the control %s has no true mean after it", last.Text)
	case len(pairs) > 2*stats.MostControls:
		return nil, fault(pairs[2*stats.MostControls].Offset, "keep those that follow the metric most closely, or add several up under derive",
			"controlled takes at most %d controls, and this has %d", stats.MostControls, len(pairs)/2)
	}
	for pair := range slices.Chunk(pairs, 2) {
		c, err := r.control(p, pair[0], pair[1])
		if err != nil {
			return nil, err
		}
		switch i := slices.IndexFunc(controls, func(other control) bool { return other.metric == c.metric }); {
		case i < 0:
			controls = append(controls, c)
		case controls[i].mean != c.mean:
			return nil, fault(pair[0].Offset, "name each control once", "the control %q is given two different means", c.name)
		}
	}
	r.scope.Require(revision.Controls)
	return controls, nil
}

func (r *estimateReader) control(p expr.Part, metric, mean expr.Argument) (c control, err error) {
	if metric.Expr != nil && len(metric.Expr.Names()) == 0 {
		return c, fault(metric.Offset, controlledForm, "a control is a metric, and %s is a number", metric.Text)
	}
	p.Arguments = []expr.Argument{metric}
	var each bool
	if c.metric, each, err = r.subject(p); err != nil {
		return c, err
	}
	if each {
		return c, singlesFault(metric)
	}
	m := &r.layout.metrics[c.metric]
	m.sketched = true // for its skewness
	c.name, r.compares = m.name, r.compares || m.delta

	measured := func(name string) bool {
		_, isParam := r.scope.Param(name)
		return !isParam && (r.layout.index(name) >= 0 || r.layout.estimateIndex(name) >= 0)
	}
	if mean.Expr == nil || slices.ContainsFunc(mean.Expr.Names(), measured) {
		return c, fault(mean.Offset, fmt.Sprintf("write a number or an expression over params, as in controlled(M, %s, 100)", spelt(c.name)),
			"the true mean of %q must be known beforehand, so it cannot depend on the replications", c.name)
	}
	if c.mean, err = mean.Expr.Eval(r.scope.Lookup); err != nil {
		return c, err
	}
	if math.IsNaN(c.mean) || math.IsInf(c.mean, 0) {
		return c, fault(mean.Offset, "look for a division by zero, or a root or logarithm of a negative number",
			"the true mean of %q must be finite, and this is %s", c.name, spec.FormatNumber(c.mean))
	}
	return c, nil
}

func singlesFault(a expr.Argument) error {
	return fault(a.Offset, "leave out "+eachSuffix, "controlled pairs values by replication, so it cannot use the single values %q", a.Name)
}

func controlProtos(controls []control) (planned []*pb.Control) {
	for _, c := range controls {
		planned = append(planned, &pb.Control{Metric: uint32(c.metric), Name: c.name, Mean: c.mean})
	}
	return planned
}

// adoptControls numbers a baseline's controls as l does. It returns the name of one that l lacks, or "".
func (l *layout) adoptControls(s *statistic) (lacking string) {
	s.controls = slices.Clone(s.controls)
	for i, c := range s.controls {
		s.controls[i].metric = l.index(c.name)
		if s.controls[i].metric < 0 {
			return c.name
		}
	}
	return ""
}

// controlSets finds, among l's metrics, the columns of each cross that a carry has for controls.
func (l *layout) controlSets(carry *pb.Carry) (sets []runner.ControlSet) {
	for _, cross := range carry.GetCrosses() {
		if !stats.IsOfControls(cross) {
			continue
		}
		set := runner.ControlSet{Columns: cross.GetColumns()}
		for _, name := range set.Columns[:len(set.Columns)-1] {
			set.Metrics = append(set.Metrics, l.index(name))
		}
		sets = append(sets, set)
	}
	return sets
}
