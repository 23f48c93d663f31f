package states

import (
	"math"
	"testing"
)

func TestWorkedMachines(t *testing.T) {
	type values = map[string]float64
	const (
		cycle = `start: a, states: {a: {duration: 1, next: b}, b: {duration: 3, next: a}}, `
		once  = `start: a, states: {a: {duration: 4, next: z}, z: {}}, `
	)
	missing := math.NaN()
	for _, c := range []struct {
		name, text, path string
		want             values
	}{
		{"a stay is cut at the horizon", cycle + `horizon: 10`, "0:a 1:b 4:a 5:b 8:a 9:b",
			values{"a.share": 0.3, "b.share": 0.7, "a.visits": 3, "b.cycle": 4}},
		{"an entry at the horizon counts", cycle + `horizon: 4`, "0:a 1:b 4:a",
			values{"a.visits": 2, "a.cycle": 4, "a.share": 0.25, "b.cycle": missing}},
		{"a stay is cut at the warm-up", cycle + `warmup: 2, horizon: 10`, "0:a 1:b 4:a 5:b 8:a 9:b",
			values{"a.share": 0.25, "b.share": 0.75, "a.visits": 2, "b.visits": 2, "a.cycle": 4}},
		{"an entry at the warm-up does not count", cycle + `warmup: 4, horizon: 6`, "0:a 1:b 4:a 5:b",
			values{"a.share": 0.5, "a.visits": 0, "b.visits": 1}},
		{"one stay covers the whole span", cycle + `warmup: 2, horizon: 3`, "0:a 1:b",
			values{"a.share": 0, "b.share": 1, "b.visits": 0}},
		{"a final state holds", once + `horizon: 10`, "0:a 4:z", values{"time": 4, "z.share": 0.6, "z.ended": 1, "z.visits": 1}},
		{"a final state ends the run", once, "0:a 4:z", values{"time": 4, "a.share": 1, "z.share": 0, "z.ended": 1}},
		{"the horizon comes first", once + `horizon: 3`, "0:a", values{"time": 3, "z.ended": 0}},
		{"the end is at the horizon", once + `horizon: 4`, "0:a 4:z", values{"time": 4, "z.ended": 1}},
		{"the end is in the warm-up", once + `warmup: 5, horizon: 9`, "0:a 4:z", values{"time": 4, "z.share": 1, "z.ended": 1}},
		{"no time is left to share", once + `warmup: 5`, "0:a 4:z", values{"time": 4, "a.share": missing, "z.share": missing}},
		{"the start is final", `start: z, states: {z: {}}`, "0:z", values{"time": 0, "z.visits": 1, "z.ended": 1}},
		{"a self-loop is an entry", `start: a, horizon: 5, states: {a: {duration: 2, next: a}}`, "0:a 2:a 4:a",
			values{"a.visits": 3, "a.cycle": 2, "a.share": 1}},
		{"the first listed wins a tie", `start: a, events: {x: 2, y: 2}, states: {a: {when: {y: q, x: p}}, p: {}, q: {}}`,
			"0:a 2:q", values{"p.ended": 0, "q.ended": 1}},
		{"a tie's loser fires next", `start: a, events: {x: 2, y: 2}, states: {a: {when: {x: b, y: a}}, b: {when: {y: z}}, z: {}}`,
			"0:a 2:b 2:z", values{"b.visits": 1, "b.share": 0}},
		{"a clock is carried", `start: a, warmup: 1, events: {x: 2, y: 5}, states: {a: {when: {x: b, y: z}}, b: {when: {y: z}}, z: {}}`,
			"0:a 2:b 5:z", values{"a.share": 0.25, "b.share": 0.75}},
		{"a self-loop redraws only the winner", `start: a, events: {x: 2, y: 5}, states: {a: {when: {x: a, y: z}}, z: {}}`,
			"0:a 2:a 4:a 5:z", values{"time": 5}},
		{"a slow way out wins by being carried", `start: a, events: {x: 2, y: 5}, states: {a: {when: {x: b, y: z}}, b: {when: {x: a, y: z}}, z: {}}`,
			"0:a 2:b 4:a 5:z", values{"time": 5}},
		{"a gap drops a clock", `start: a, events: {x: 2, y: 5}, states: {a: {when: {x: b, y: z}}, b: {duration: 0, next: c}, c: {when: {y: z}}, z: {}}`,
			"0:a 2:b 2:c 7:z", values{"time": 7}},
		{"probability 0 is never chosen", `start: a, states: {a: {duration: 1, next: {a: 0, z: 1}}, z: {}}`, "0:a 1:z", values{"time": 1}},
	} {
		t.Run(c.name, func(t *testing.T) {
			r := newRig(t, c.text, 2)
			if path, err := r.path(t, 0); path != c.path || err != nil {
				t.Errorf("the path is %q (%v), want %q", path, err, c.path)
			}
			got := r.columns(t, 0)
			for name, want := range c.want {
				for row := range 2 {
					if x := got[name][row]; x != want && (!math.IsNaN(x) || !math.IsNaN(want)) {
						t.Errorf("replication %d: %s is %v, want %v", row, name, x, want)
					}
				}
			}
		})
	}
}
