package formula

import (
	"context"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/random"
)

// ragged has lanes that end at different steps, by count and by stop, and something of each sort to carry.
const ragged = `
inputs: {n: {dist: poisson, mean: 4}, a: {dist: uniform, min: 1, max: 2}}
let: {half: 0.5, b: a * half}
steps:
  count: n
  variables: {x: a, peak: x, fixed: 2*a}
  draw: {z: {dist: normal, mean: 0, sd: half}, g: {dist: gamma, shape: 2, scale: b + step + abs(x)}}
  let: {moved: x + z*exp(b) + fixed/g/1.5^step}
  set: {x: moved, peak: "max(peak, moved)"}
  stop: x > 3
  observe: [0, 2, 50]
outputs: {x: x, peak: peak, taken: steps, b: b}
`

const asian = `
steps:
  count: 252
  variables: {s: 100, total: 0}
  draw: {z: {dist: normal, mean: 0, sd: 1}}
  let: {moved: s * exp(0.03/252 + 0.2*z/sqrt(252))}
  set: {s: moved, total: total + moved}
outputs: {price: "exp(-0.05) * max(total/252 - 100, 0)"}
`

const endless = "steps: {variables: {x: 1}, set: {x: x + 1}, stop: x < 0}\noutputs: {y: x}"

func newWalker(t testing.TB, text string) *walker {
	t.Helper()
	m, err := buildText(text)
	if err != nil {
		t.Fatal(err)
	}
	return m.NewKernel(random.NewStreams(1, "")).(*walker)
}

func block(t *testing.T, w *walker, first uint64, rows int) ([][]float64, *engine.ReplicationError) {
	t.Helper()
	out := newColumns(len(w.metrics), rows)
	err := w.Run(t.Context(), first, out)
	failure, ok := errors.AsType[*engine.ReplicationError](err)
	if err != nil && !ok {
		t.Fatal(err)
	}
	return out, failure
}

func TestStepsWorkedByHand(t *testing.T) {
	for text, want := range map[string][]float64{
		"steps: {count: 20, variables: {a: 0, b: 1, c: 0}, set: {a: b, b: a + b, c: c + step}}\noutputs: {a: a, c: c, n: steps}": {6765, 210, 20},
		"steps: {count: 0, variables: {x: 3}, set: {x: 9}, observe: [0]}\noutputs: {x: x, n: steps}":                             {3, 0, 3},
		"steps: {count: 0.3/0.1}\noutputs: {n: steps}":                                                                           {3},
		"steps: {variables: {x: 1}, set: {x: 2*x}, stop: x > 0}\noutputs: {x: x}":                                                {2},
		"steps: {count: 9, variables: {x: 1}, set: {x: 2*x}, stop: x > 5, observe: [0, 2, 3, 9]}\noutputs: {n: steps}":           {3, 1, 4, 8, 8},
		"steps: {variables: {x: 1}, let: {old: x}, set: {x: x + 1}, stop: old == 3 and step == 3}\noutputs: {x: x}":              {4},
		"let: {step: 0.5, steps: 4}\nsteps: {count: steps, variables: {x: 0}, set: {x: x + step}}\noutputs: {x: x, n: steps}":    {2, 4},
	} {
		if got := replay(t, text); !slices.Equal(got, want) {
			t.Errorf("%q gave %v, want %v", text, got, want)
		}
		for i, metric := range newWalker(t, text).Describe().Metrics {
			if metric.Exact == nil || *metric.Exact != want[i] {
				t.Errorf("%q: %s lacks the exact value %v", text, metric.Name, want[i])
			}
		}
	}
}

func TestRandomSumMeetsWaldsIdentities(t *testing.T) {
	const n, text = 200_000, `
inputs: {n: {dist: poisson, mean: 3}}
steps: {count: n, variables: {total: 0}, draw: {claim: {dist: exponential, mean: 2}}, set: {total: total + claim}}
outputs: {loss: total}`
	s := newRunner(t, text).Run(t.Context(), 0, n, nil).Summaries[0]
	if math.Abs(s.Mean()-6) > 4*math.Sqrt(24.0/n) || math.Abs(s.Variance()-24) > 0.5 {
		t.Errorf("the mean is %v and the variance %v, want 6 and 24", s.Mean(), s.Variance())
	}
}

// The trace works each step out afresh, with nothing hoisted and no lanes.
func TestBlocksAgreeWithLoneReplicationsAndTheirTraces(t *testing.T) {
	w := newWalker(t, ragged)
	out, failure := block(t, w, 5, 150)
	if failure != nil {
		t.Fatal(failure)
	}
	for row := range out[0] {
		alone, _ := block(t, w, uint64(5+row), 1)
		for m := range out {
			if out[m][row] != alone[m][0] {
				t.Fatalf("row %d: %s is %v in a block and %v alone", row, w.metrics[m].Name, out[m][row], alone[m][0])
			}
		}
		var path []float64
		err := w.Trace(t.Context(), uint64(5+row), func(cells ...string) error {
			if x, _ := strconv.ParseFloat(cells[2], 64); cells[0] == "variable" && cells[1] == "x" {
				path = append(path, x)
			}
			return nil
		})
		last := len(path) - 1
		want := []float64{path[last], slices.Max(path), float64(last), path[0], path[min(2, last)], path[last]}
		if got := []float64{out[0][row], out[1][row], out[2][row], out[4][row], out[5][row], out[6][row]}; err != nil || !slices.Equal(got, want) {
			t.Fatalf("row %d gave %v, and its trace %v, %v", row, got, want, err)
		}
	}
}

func TestTheLowestFailureIsReported(t *testing.T) {
	const coin = "inputs: {u: {dist: uniform, min: 0, max: 1}}\noutputs: {y: x}\nsteps: {variables: {x: 0}, "
	for steps, want := range map[string]string{
		`count: "where(u < 0.05, -1, 2)", set: {x: x + u}}`:                                  "f.yaml:3:35: the count of steps is -1",
		`count: "where(u < 0.05, 2.5, 2)", set: {x: x + u}}`:                                 "the count of steps is 2.5",
		`count: "0 * sqrt(u - 0.05)", set: {x: x + u}}`:                                      "the count of steps is NaN",
		`count: "where(u < 0.05, 1e11, 2)", set: {x: x + u}}`:                                "--max-events",
		`set: {x: x + u}, stop: x + sqrt(9 - step) > 4}`:                                     "at step 10, f.yaml:3:51: the stop is NaN",
		`count: 9, draw: {z: {dist: normal, mean: 0, sd: 6 - x}}, set: {x: x + u + z/1000}}`: "at step ",
	} {
		w := newWalker(t, coin+steps)
		out, failure := block(t, w, 3, 200)
		if failure == nil || !strings.Contains(failure.Error(), want) {
			t.Errorf("%s gave %v, want %q", steps, failure, want)
			continue
		}
		for r := uint64(3); r <= failure.Replication; r++ {
			alone, own := block(t, newWalker(t, coin+steps), r, 1)
			if (own != nil) != (r == failure.Replication) || own == nil && alone[0][0] != out[0][r-3] {
				t.Errorf("%s: replication %d alone gave %v, %v; its block gave %v, %v", steps, r, alone, own, out[0][r-3], failure)
			}
		}
	}
}

// counted is a context that counts the steps, each of which asks it for its error.
type counted struct {
	context.Context
	steps, most int
}

func (c *counted) Err() error {
	c.steps++
	if c.steps > c.most {
		return context.Canceled
	}
	return nil
}

func TestEndlessStepsReachTheLimitOnceAndAlone(t *testing.T) {
	w, ctx := newWalker(t, endless), &counted{Context: t.Context(), most: 5100}
	w.maxEvents, w.limit, w.patience = 5000, 5000, 10
	for range 3 {
		if err := w.Run(ctx, 0, newColumns(1, 64)); err == nil || !strings.Contains(err.Error(), "limit of 5000 events") || w.scout == nil {
			t.Fatalf("got %v after %d steps", err, ctx.steps)
		}
	}
	if err := newWalker(t, endless).Run(ctx, 0, newColumns(1, 64)); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancel gave %v", err)
	}
}

func TestAScoutChangesNoNumbers(t *testing.T) {
	w := newWalker(t, ragged)
	w.patience = 1
	got, _ := block(t, w, 0, 100)
	if want, _ := block(t, newWalker(t, ragged), 0, 100); w.scout == nil || !slices.EqualFunc(got, want, slices.Equal) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestStepsDoNotAllocate(t *testing.T) {
	w := newWalker(t, ragged)
	out, ctx := newColumns(len(w.metrics), 100), t.Context()
	if n := testing.AllocsPerRun(3, func() { _ = w.Run(ctx, 0, out) }); n > 0 {
		t.Errorf("a block allocates %v times", n)
	}
}

func TestReachFollowsTheSteps(t *testing.T) {
	w := newWalker(t, `
inputs: {first: 1, late: 1, spread: 1, n: 3, idle: 1}
steps:
  count: n
  variables: {a: first, b: 0, c: 0, kept: 0}
  draw: {z: {dist: normal, mean: 0, sd: spread}}
  set: {b: a, a: a + late, c: z}
  observe: [0]
outputs: {b: b, c: c, kept: kept, n: steps}`)
	for input, want := range [][]int{{0, 4}, {0}, {1}, {0, 1, 3}, nil} {
		if got := marked(w.Reach(input)); !slices.Equal(got, want) {
			t.Errorf("input %d reaches %v, want %v", input, got, want)
		}
	}
}

func TestBadSteps(t *testing.T) {
	const y = "\noutputs: {y: 1}"
	for text, want := range map[string]string{
		"steps: 252" + y:                                                    `under "count"`,
		"steps: {variables: {x: 0}}" + y:                                    "nothing says when the steps end",
		"steps: {count: -1}" + y:                                            "the count of steps is -1",
		"steps: {count: 2.5}" + y:                                           "the count of steps is 2.5",
		"steps: {count: 0/0}" + y:                                           "the count of steps is NaN",
		"steps: {count: {dist: poisson, mean: 2}}" + y:                      "under inputs",
		"steps: {count: 2, outputs: {y: 1}}":                                "beside steps",
		"observe: [1]" + y:                                                  "goes inside steps",
		"draw: {z: 1}" + y:                                                  "goes inside steps",
		"steps: {count: 2, variables: {x: 0}, set: {sigma: 1}}" + y:         `"sigma" is not a variable`,
		"steps: {count: 2, variables: {pot: 0}, set: {pots: 1}}" + y:        `did you mean "pot"?`,
		"steps: {count: 2, variables: {x: 0}, set: {x: steps}}" + y:         "step is its number",
		"steps: {count: 2, variables: {x: step}}" + y:                       "only within a step",
		"let: {h: 1}\nsteps: {count: 2, draw: {h: 1}}" + y:                  "already in use",
		"steps: {count: 2, draw: {z: 1}}\noutputs: {y: z}":                  "keep the value in it with set",
		"steps: {count: 2, let: {h: 1}}\noutputs: {y: h}":                   "keep the value in it with set",
		"let: {steps: 5}\nsteps: {stop: 1}\noutputs: {y: steps}":            "could mean",
		"inputs: {z: {dist: normal, mean: 0, sd: 1, size: 252}}" + y:        "steps",
		"inputs: {z: {dist: normal, mean: 0, sd: 1}}\nlet: {h: sum(z)}" + y: "steps",
	} {
		if _, err := buildText(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v, want %q", text, err, want)
		}
	}
}

// BenchmarkAsianStep times one step of one replication.
func BenchmarkAsianStep(b *testing.B) {
	r := newRunner(b, asian)
	b.ResetTimer()
	r.Run(b.Context(), 0, uint64(b.N/252), nil)
}

// BenchmarkLoneStep times a step on the way to the limit on events.
func BenchmarkLoneStep(b *testing.B) {
	w := newWalker(b, endless)
	w.limit = int64(b.N)
	_ = w.Run(b.Context(), 0, newColumns(1, 1))
}
