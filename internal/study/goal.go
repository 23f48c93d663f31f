package study

import (
	"cmp"
	"math"
	"slices"

	"github.com/croupier-sim/croupier/internal/input/spec"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const (
	defaultRelative   = 0.01
	defaultConfidence = 0.95
	defaultMin        = 100
	defaultMax        = 100_000_000
)

var rules = map[string]pb.Rule{
	"chebyshev": pb.Rule_RULE_UNSPECIFIED, "student": pb.Rule_RULE_STUDENT, "bernstein": pb.Rule_RULE_BERNSTEIN,
}

// readGoal fills in the layout's targets and stopping, from replications or
// precision and then from --replications.
func (s *Study) readGoal(l *layout, scope *spec.Scope) error {
	if n := s.root.Get("replications"); n != nil {
		count, err := n.Whole(scope, 1)
		if err != nil {
			return err
		}
		l.stopping = stopping{replications: uint64(count), confidence: defaultConfidence}
		l.targetDefaults(target{})
	} else if err := l.readPrecision(s.root.Get("precision"), scope); err != nil {
		return err
	}
	if o := s.source.GetOverrides(); o != nil && o.Replications != nil {
		l.replications, l.min, l.max = o.GetReplications(), 0, 0
	}
	if l.replications == 0 && len(l.targets) == 0 {
		return s.root.Key("precision").Errorf("the model has no headline metric to aim at").Hint("name some, as in precision: {metrics: [a, b]}")
	}
	return l.checkEstimateTargets(s.root.Get("precision"))
}

// checkEstimateTargets refuses what holds only for a mean of independent values.
func (l *layout) checkEstimateTargets(precision *spec.Node) error {
	for _, t := range l.targets {
		if !t.isEstimate() {
			continue
		}
		name, key := l.estimates[t.estimate].name, "sd"
		switch {
		case l.rule == pb.Rule_RULE_BERNSTEIN:
			return precision.Get("rule").Errorf("the rule bernstein holds only for a metric's mean, and the target %q is an estimate", name).
				Hint("use chebyshev or student, or name only metrics under precision.metrics")
		case t.sd > 0:
		case t.bounds.given():
			key = "bounds"
		default:
			continue
		}
		place := precision.Get(key)
		entries, _ := precision.Get("metrics").Entries()
		for _, e := range entries {
			if e.Name == name {
				place = cmp.Or(e.Value.Get(key), place)
			}
		}
		return cmp.Or(place, precision).Errorf("%q is for a metric's values, and the target %q is an estimate", key, name).
			Hint("leave it out, or give it to a metric alone, as in metrics: {%s: {}, M: {%s: …}}", name, key)
	}
	return nil
}

// requireBounds waits until the deltas have inherited theirs.
func (s *Study) requireBounds(l *layout) error {
	if l.open && l.compared {
		return nil // It cannot be told yet which targets are deltas.
	}
	for _, t := range l.targets {
		if l.rule == pb.Rule_RULE_BERNSTEIN && !t.bounds.given() {
			return s.root.Get("precision").Get("rule").Errorf(`the rule bernstein needs "bounds" for %q`, l.metrics[t.metric].name).
				Hint("give the least and greatest values that it can take, as in bounds: [0, 1]")
		}
	}
	return nil
}

// checkCount refuses a --replications that the study itself could not ask for.
func (s *Study) checkCount() error {
	if o := s.source.GetOverrides(); o != nil && o.Replications != nil && (o.GetReplications() == 0 || o.GetReplications() > spec.MaxWhole) {
		return &spec.Error{File: "--replications", Cause: "the count must be from 1 to 2^53", Remedy: "leave the flag out to use the study's own"}
	}
	return nil
}

func (l *layout) readPrecision(n *spec.Node, scope *spec.Scope) error {
	f, err := n.Fields("metrics", "relative", "absolute", "confidence", "joint", "rule", "sd", "bounds", "min", "max")
	if err != nil {
		return err
	}
	if err := l.readStopping(f, scope); err != nil {
		return err
	}
	if err := l.readRule(f, scope); err != nil {
		return err
	}
	shared, err := l.readTarget(f, scope, target{relative: defaultRelative})
	if err != nil {
		return err
	}
	if !f.Has("metrics") {
		l.targetDefaults(shared)
		return nil
	}
	if err := l.readTargets(f.Get("metrics"), scope, shared); err != nil {
		return err
	}
	if len(l.targets) == 0 {
		return f.Get("metrics").Errorf(`"metrics" is empty`).Hint("name a metric, or leave the key out to aim at the headline metrics")
	}
	return nil
}

func (l *layout) readRule(f spec.Fields, scope *spec.Scope) error {
	rule, err := f.Get("rule").Keyword(scope, "chebyshev", "student", "bernstein")
	if err != nil {
		return err
	}
	l.rule = rules[rule]
	l.joint, err = f.Get("joint").Bool(scope)
	return err
}

func (l *layout) readStopping(f spec.Fields, scope *spec.Scope) (err error) {
	l.stopping = stopping{min: defaultMin, max: defaultMax, confidence: defaultConfidence}
	if n := f.Get("confidence"); n != nil {
		l.confidence, err = n.Checked(scope, spec.Plain, "between 0 and 1, such as 0.95 or 95%", func(x float64) bool { return x > 0 && x < 1 })
		if err != nil {
			return err
		}
	}
	if n := f.Get("min"); n != nil {
		count, err := n.Whole(scope, 1)
		if err != nil {
			return err
		}
		l.min, l.max = uint64(count), max(l.max, uint64(count))
	}
	if n := f.Get("max"); n != nil {
		count, err := n.Whole(scope, 1)
		if err != nil {
			return err
		}
		l.max = uint64(count)
		if l.max < l.min && f.Has("min") {
			return n.Errorf(`"max" is %d, which is less than "min", %d`, l.max, l.min).Hint("raise max, or lower min")
		}
		l.min = min(l.min, l.max)
	}
	return nil
}

// readTarget starts from t. A half-width in f replaces both of t's, since
// otherwise the looser of the two would decide.
func (l *layout) readTarget(f spec.Fields, scope *spec.Scope, t target) (_ target, err error) {
	if f.Has("relative") || f.Has("absolute") {
		t.relative, t.absolute = 0, 0
	}
	if n := f.Get("relative"); n != nil {
		t.relative, err = n.Checked(scope, spec.Plain, "above 0 and at most 1, such as 0.05 or 5%", func(x float64) bool { return x > 0 && x <= 1 })
	}
	if n := f.Get("absolute"); n != nil && err == nil {
		t.absolute, err = n.Positive(scope)
	}
	if n := f.Get("sd"); n != nil && err == nil {
		t.sd, err = n.Positive(scope)
	}
	if n := f.Get("bounds"); n != nil && err == nil {
		t.bounds, err = readBounds(n, scope)
	}
	return t, err
}

func readBounds(n *spec.Node, scope *spec.Scope) (bounds, error) {
	const remedy = "give the least value and then the greatest, as in bounds: [0, 1]"
	if items, err := n.List(); err != nil || len(items) != 2 {
		return bounds{}, n.Errorf(`"bounds" must be a list of two numbers`).Hint(remedy)
	}
	ends, err := n.Numbers(scope, spec.Plain)
	if err != nil {
		return bounds{}, err
	}
	b := bounds{ends[0], ends[1]}
	if !b.given() {
		return b, n.Errorf("the lower bound, %s, is not below the upper, %s", spec.FormatNumber(b.low), spec.FormatNumber(b.high)).Hint(remedy)
	}
	// A delta's bounds are twice as far apart, and that must be a number too.
	if max(-b.low, b.high) > math.MaxFloat64/4 {
		return b, n.Errorf("the bounds are too large to work with").Hint("give tighter ones, or scale the metric down")
	}
	return b, nil
}

// targetDefaults aims at the study's own estimates, or failing those at the headline metrics.
func (l *layout) targetDefaults(t target) {
	for i, e := range l.estimates {
		if !e.offered && !e.delta && !e.certain() {
			aimed := t
			aimed.metric, aimed.estimate = -1, i
			l.targets = append(l.targets, aimed)
		}
	}
	if len(l.targets) > 0 {
		return
	}
	for i, m := range l.metrics {
		if m.headline {
			t.metric = i
			l.targets = append(l.targets, t)
		}
	}
}

// readTargets reads a list of names, or a map from names to their own targets.
func (l *layout) readTargets(n *spec.Node, scope *spec.Scope, shared target) error {
	entries, _ := n.Entries()
	if !n.IsMap() {
		items, _ := n.Items()
		for _, item := range items {
			entries = append(entries, spec.Entry{Key: item})
		}
	}
	for _, e := range entries {
		f, err := e.Value.Fields("relative", "absolute", "sd", "bounds")
		if err != nil {
			return err
		}
		t, err := l.readTarget(f, scope, shared)
		if err != nil {
			return err
		}
		t.ownBounds = f.Has("bounds")
		if err := l.aim(&t, e.Key, scope); err != nil {
			return err
		}
		if slices.ContainsFunc(l.targets, func(u target) bool { return u.metric == t.metric && u.estimate == t.estimate }) {
			name, _ := e.Key.Text(scope) // aim has read it.
			return e.Key.Errorf("the metric %q is repeated", name).Hint("name it once")
		}
		l.targets = append(l.targets, t)
	}
	return nil
}
