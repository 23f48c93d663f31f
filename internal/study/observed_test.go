package study

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/croupier-sim/croupier/internal/revision"
)

const decay = "\nmodel: {kind: ode, horizon: 1000, observe: {step: %v}, stocks: {x: {initial: 1, rate: -x/1000}, y: {initial: 0, rate: k}}}\n"

func TestBandsAreThinnedToFitAndNestInSmallerStudies(t *testing.T) {
	var before []string
	// Each variable has 101 times, and room for 256, 100, 25 or 1 of them.
	for _, c := range []struct{ points, want int }{{1, 101}, {100, 51}, {400, 14}, {5001, 0}} {
		_, plan := mustLoad(t, fmt.Sprintf("params: {k: 1}\nsweep: {k: {from: 1, to: %d, step: 1}}\ndistributions: [y.at10]"+decay, c.points, 10))
		var sketched []string
		for _, m := range plan.GetLayouts()[0].GetMetrics() {
			o := m.GetObserved()
			if o.GetAsked() != (m.GetName() == "y.at10") || o.GetAsked() && !m.GetSketched() || o != nil && m.GetHeadline() {
				t.Errorf("at %d points, got %v", c.points, m)
			}
			if o.GetVariable() == "x" && m.GetSketched() {
				sketched = append(sketched, m.GetName())
			}
		}
		strange := func(name string) bool { return before != nil && !slices.Contains(before, name) }
		if len(sketched) != c.want || slices.ContainsFunc(sketched, strange) || c.want > 0 && !slices.Contains(sketched, "x.at1000") {
			t.Errorf("%d points sketch %v, want %d of %v", c.points, sketched, c.want, before)
		}
		before = sketched
	}
}

func TestAnObservationAtAFractionCanBeNamedInAnExpression(t *testing.T) {
	s, _ := mustLoad(t, fmt.Sprintf("params: {k: 2}\nderive: {rise: y.at22.5-y.at7.5}"+decay, 7.5))
	if values := replay(t, s, 0); math.Abs(values[len(values)-1]-30) > 1e-9 {
		t.Errorf("rise is %v, want 30", values[len(values)-1])
	}
}

func TestOnlyAStudyThatObservesNeedsAWorkerThatCan(t *testing.T) {
	lacking := Declared()
	delete(lacking, revision.Observe)
	for key, needs := range map[string]bool{"": false, ", observe: []": true, ", observe: [1]": true} {
		s, plan := mustLoad(t, "model: {kind: states, horizon: 2, start: a, states: {a: {}}"+key+"}")
		if how := revision.Of(plan, s.source).Differs(lacking); (how != "") != needs {
			t.Errorf("%q differs by %q", key, how)
		}
	}
}
