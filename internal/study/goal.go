package study

import (
	"slices"

	"github.com/croupier-sim/croupier/internal/spec"
)

const (
	defaultRelative   = 0.01
	defaultConfidence = 0.95
	defaultMin        = 100
	defaultMax        = 100_000_000
)

// readGoal fills in the layout's targets and stopping, from replications or
// precision and then from --replications.
func (s *Study) readGoal(l *layout, scope *spec.Scope) error {
	if n := s.root.Get("replications"); n != nil {
		count, err := n.Whole(scope, 1)
		if err != nil {
			return err
		}
		l.stopping = stopping{replications: uint64(count), confidence: defaultConfidence}
		l.targetHeadlines(target{})
	} else if err := l.readPrecision(s.root.Get("precision"), scope); err != nil {
		return err
	}
	if o := s.source.GetOverrides(); o != nil && o.Replications != nil {
		l.stopping = stopping{replications: o.GetReplications(), confidence: l.confidence}
	}
	if l.replications == 0 && len(l.targets) == 0 {
		return s.root.Key("precision").Errorf("the model has no headline metric to aim at").Hint("name some, as in precision: {metrics: [a, b]}")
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
	f, err := n.Fields("metrics", "relative", "absolute", "confidence", "rule", "sd", "min", "max")
	if err != nil {
		return err
	}
	if _, err := f.Get("rule").Keyword(scope, "chebyshev"); err != nil {
		return err
	}
	if err := l.readStopping(f, scope); err != nil {
		return err
	}
	shared, err := readTarget(f, scope, target{relative: defaultRelative})
	if err != nil {
		return err
	}
	if !f.Has("metrics") {
		l.targetHeadlines(shared)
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
		if l.max = uint64(count); l.max < l.min && f.Has("min") {
			return n.Errorf(`"max" is %d, which is less than "min", %d`, l.max, l.min).Hint("raise max, or lower min")
		}
		l.min = min(l.min, l.max)
	}
	return nil
}

// readTarget starts from t. A half-width in f replaces both of t's, since
// otherwise the looser of the two would decide.
func readTarget(f spec.Fields, scope *spec.Scope, t target) (_ target, err error) {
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
	return t, err
}

func (l *layout) targetHeadlines(t target) {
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
		f, err := e.Value.Fields("relative", "absolute", "sd")
		if err != nil {
			return err
		}
		t, err := readTarget(f, scope, shared)
		if err != nil {
			return err
		}
		if t.metric, err = l.find(e.Key, scope); err != nil {
			return err
		}
		if slices.ContainsFunc(l.targets, func(u target) bool { return u.metric == t.metric }) {
			return e.Key.Errorf("the metric %q is repeated", l.metrics[t.metric].name).Hint("name it once")
		}
		l.targets = append(l.targets, t)
	}
	return nil
}
