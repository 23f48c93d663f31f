package states

import (
	"math"
	"testing"

	"github.com/croupier-sim/croupier/engine"
)

func (r rig) views(t *testing.T, wanted ...engine.View) (views engine.Views) {
	t.Helper()
	for _, view := range wanted {
		for range r.out {
			views[view] = append(views[view], make([]float64, len(r.out[0])))
		}
	}
	if err := r.RunViews(t.Context(), 0, r.out, &views); err != nil {
		t.Fatal(err)
	}
	return views
}

func TestEachHalfIsARunOverThatHalf(t *testing.T) {
	const machine = `start: a, states: {a: {duration: {dist: exponential, mean: 3}, next: {b: 0.9, c: 0.1}}, b: {duration: 2, next: a}, c: {duration: 9, next: a}}, `
	const rows = 50
	r := newRig(t, machine+"warmup: 20, horizon: 120", rows)
	views := r.views(t, engine.Early, engine.Late)
	for window, got := range map[string][][]float64{"warmup: 20, horizon: 120": r.out, "warmup: 20, horizon: 70": views[engine.Early], "warmup: 70, horizon: 120": views[engine.Late]} {
		alone := newRig(t, machine+window, rows)
		alone.columns(t, 0)
		for m, column := range alone.out {
			for row, want := range column {
				if x := got[m][row]; !(math.Abs(x-want) < 1e-12 || math.IsNaN(x) && math.IsNaN(want)) {
					t.Fatalf("%s: %s is %v in replication %d, want %v", window, r.Describe().Metrics[m].Name, x, row, want)
				}
			}
		}
	}
}

func TestTheUncutViewFollowsARunPastItsHorizon(t *testing.T) {
	for life, want := range map[string]float64{"4": 5, "30": 31, "1e9": 100} {
		r := newRig(t, "start: a, horizon: 10, states: {a: {duration: 1, next: b}, b: {duration: "+life+", next: c}, c: {}}", 1)
		if got := r.views(t, engine.Uncut)[engine.Uncut][0][0]; got != want || r.out[0][0] != min(want, 10) {
			t.Errorf("a life of %s: the time is %v, and uncut %v; want %v", life, r.out[0][0], got, want)
		}
	}
}
