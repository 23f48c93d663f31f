package study

import (
	"fmt"
	"slices"
	"strings"

	"google.golang.org/protobuf/proto"

	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/revision"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// best is the question that a study's best key asks.
type best struct {
	// place holds the objective, whose text is objective.
	place       *spec.Node
	objective   string
	maximize    bool
	constraints []constraint
	// within is nil unless the study is a race.
	within *pb.Within
}

// A question is best at one point, where it can be told what each name means.
type question struct {
	// asked is nil if the study has no best.
	asked *pb.Best
	// objective is the point's value when that is known.
	objective float64
	limits    []float64
}

// readBest returns the zero best when the key is absent.
func readBest(n *spec.Node, p *params) (best, error) {
	if n == nil {
		return best{}, nil
	}
	f, err := n.Fields("minimize", "maximize", "subject_to", "within")
	if err != nil {
		return best{}, err
	}
	way, err := f.OneOf("minimize", "maximize")
	if err != nil {
		return best{}, err
	}
	if way == "" {
		return best{}, n.Errorf(`"best" needs "minimize" or "maximize"`).Hint("name a metric, as in best: {minimize: cost}")
	}
	b := best{place: f.Get(way), maximize: way == "maximize"}
	if err := p.requireFixed(b.place, b.place.References(), ""); err != nil {
		return best{}, err
	}
	if b.objective, err = b.place.Text(p.defaults); err != nil {
		return best{}, err
	}
	if b.constraints, err = readConstraints(f.Get("subject_to"), p); err != nil {
		return best{}, err
	}
	b.within, err = readWithin(f.Get("within"), p)
	return b, err
}

func readWithin(n *spec.Node, p *params) (_ *pb.Within, err error) {
	const remedy = "write within: 0.5 in the objective's unit, or within: {relative: 1%%}"
	if n == nil {
		return nil, nil
	}
	// A bare percentage can only be a share.
	way := "absolute"
	if strings.HasSuffix(strings.TrimSpace(n.Raw()), "%") {
		way = "relative"
	}
	if n.IsMap() {
		f, err := n.Fields("relative", "absolute")
		if err != nil {
			return nil, err
		}
		if way, err = f.OneOf("relative", "absolute"); err != nil {
			return nil, err
		}
		if way == "" {
			return nil, n.Errorf(`"within" is empty`).Hint(remedy)
		}
		n = f.Get(way)
	}
	if err := p.requireFixedNumber(n, ""); err != nil {
		return nil, err
	}
	within := &pb.Within{}
	if way == "absolute" {
		within.Absolute, err = n.Positive(p.defaults)
	} else {
		within.Relative, err = n.Checked(p.defaults, spec.Plain, "above 0 and below 1, such as 0.01 or 1%", func(x float64) bool { return x > 0 && x < 1 })
	}
	return within, err
}

// checkRace refuses what would take the counts, or some of the points, out of a race's hands.
func (s *Study) checkRace() error {
	if s.best.within == nil {
		return nil
	}
	const chooses = `"within" makes the study a race, which chooses each point's count, so it cannot go with %s`
	at, o := spec.Fields{Node: s.root.Get("best")}.Key("within"), s.source.GetOverrides()
	switch {
	case s.root.Has("replications"):
		return at.Errorf(chooses, `"replications"`).Hint("leave one of them out; precision: {max: N} limits a race")
	case o != nil && o.Replications != nil:
		return at.Errorf(chooses, "--replications").Hint("leave one of them out; precision: {max: N} limits a race")
	case o.GetShard() != nil:
		return at.Errorf(`"within" makes the study a race, which compares all the points after each round, and shards run apart`).
			Hint("run it whole, here or on a cluster, or leave within out")
	}
	return nil
}

// ask finds what best's names mean at a point. It follows readGoal.
func (s *Study) ask(l *layout, scope *spec.Scope) (q question, err error) {
	b := s.best
	if b.place == nil {
		return q, nil
	}
	q.asked = &pb.Best{Metric: b.objective, Maximize: b.maximize, Within: b.within, Precise: b.within != nil && s.root.Has("precision")}
	objective := term{b.place, spec.Argument("", "best", b.objective)}
	q.asked.Known = objective.known(l, scope)
	if q.asked.Known {
		q.objective, err = objective.value(scope)
	} else {
		_, err = objective.figure(l, scope)
	}
	if err != nil {
		return q, err
	}
	for _, c := range b.constraints {
		planned, limit, err := c.at(l, scope)
		if err != nil {
			return q, err
		}
		q.asked.Constraints, q.limits = append(q.asked.Constraints, planned), append(q.limits, limit)
	}
	if q.asked.GetKnown() || len(b.constraints) > 0 || b.within != nil {
		scope.Require(revision.Race)
	}
	if b.within != nil {
		l.race(judged(q.asked), q.asked.GetPrecise())
	}
	return q, nil
}

// judged names the metrics and estimates by which best judges a point, each once.
func judged(b *pb.Best) (names []string) {
	if b != nil && !b.GetKnown() {
		names = append(names, b.GetMetric())
	}
	for _, c := range b.GetConstraints() {
		if !slices.Contains(names, c.GetMetric()) {
			names = append(names, c.GetMetric())
		}
	}
	return names
}

// race has the judged metrics carry sections. With no precision to meet, the judged figures are the ones reported on.
func (l *layout) race(names []string, precise bool) {
	var targets []target
	for _, name := range names {
		if i := l.estimateIndex(name); i >= 0 {
			targets = append(targets, target{metric: -1, estimate: i})
		} else {
			i = l.index(name)
			l.metrics[i].raced, targets = true, append(targets, target{metric: i})
		}
	}
	switch {
	case precise:
	case len(targets) > 0:
		l.targets = targets
	default:
		l.targets = nil
		l.targetDefaults(target{})
	}
}

// planBest takes the plan's best from a point, and requires every point to read it alike.
func (s *Study) planBest(plan *pb.Plan, p *point) error {
	switch {
	case p.layout.open:
	case plan.GetBest() == nil:
		plan.Best = p.asked
	case plan.GetBest().GetKnown() != p.asked.GetKnown() || len(p.limits) > 0 && !proto.Equal(plan.GetBest(), p.asked):
		return s.atPoint(s.root.Key("best").Errorf("a name in best is a metric at some points and a parameter at others").Hint("rename the parameter"), p)
	}
	return nil
}

// A term is the objective, or one side of a constraint.
type term struct {
	// place is where errors point, since text is not in the file.
	place, text *spec.Node
}

// known says that the term is an expression of parameters alone. A metric hides a parameter of its name.
func (t term) known(l *layout, scope *spec.Scope) bool {
	name := t.text.Raw()
	if l.index(name) >= 0 || l.estimateIndex(name) >= 0 {
		return false
	}
	names := t.text.Names()
	if len(names) == 0 {
		_, err := t.text.Number(scope)
		return err == nil
	}
	return !slices.ContainsFunc(names, func(name string) bool {
		_, found := scope.Param(name)
		return !found
	})
}

func (t term) value(scope *spec.Scope) (float64, error) {
	x, err := t.text.Number(scope)
	return x, t.placed(err)
}

// figure requires the term to name a metric or an estimate, and returns the name.
func (t term) figure(l *layout, scope *spec.Scope) (string, error) {
	name := t.text.Raw()
	err := l.aim(&target{}, t.text, scope)
	if err == nil {
		return name, nil
	}
	names, remedy := t.text.Names(), ""
	for _, used := range names {
		switch {
		case used == name:
		case l.estimateIndex(used) >= 0:
			remedy = fmt.Sprintf("estimates: {NAME: %q}, with mean() round each metric", name)
		case l.index(used) >= 0 && remedy == "":
			remedy = fmt.Sprintf("derive: {NAME: %q}", name)
		}
	}
	if remedy == "" {
		if len(names) > 0 && strings.ContainsAny(name, "+*/") {
			_, err = t.text.Number(scope) // It is arithmetic, so one of its names is at fault.
		}
		return "", t.placed(err)
	}
	return "", t.place.Errorf("%q is an expression of results, and best takes only the name of one", name).
		Hint("name it first, as in %s, and write NAME here", remedy)
}
