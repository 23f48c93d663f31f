package events

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/limit"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// randomRates writes a model that lanes support. Some fail, and some have values that are missing or infinite.
func randomRates(r *rand.Rand) string {
	one := func(choices ...string) string {
		return strings.NewReplacer("X", string("abc"[r.IntN(3)]), "Y", string("abc"[r.IntN(3)])).Replace(choices[r.IntN(len(choices))])
	}
	text := `inputs: {u: {dist: uniform, min: 0.5, max: 2}}
variables: {a: 3, b: {dist: poisson, mean: 2}, c: 0, last: 0}
let: {twice: 2*u, total: a + b + c}
`
	text += one("", "measures: {big: total > 4, share: X/total}\n", "measures: {m: \"-X\", n: \"1/m\"}\n")
	text += one("horizon: 6\n", "horizon: 6\nwarmup: 1.5\n", "horizon: 6\nwarmup: 2\nobserve: [0, 2, 3.3, 6]\n",
		"horizon: 6\nstop: X > 4\n", "horizon: 3\nwarmup: 1\nstop: total < 4\nobserve: [1, 2]\n", "stop: X > 3 or last > 6\n")
	text += "events:\n"
	for e := range 1 + r.IntN(5) {
		rate := one("1", "u", "abs(X)", "twice/(1 + X^2)", "max(3 - X, 0)", "0.3*abs(total)", "-0*X", "exp(-abs(X))", "1", "X + 2")
		guard := one("", "", "", `if: "X < 5", `, `if: "X > 0 and Y != 2", `, `if: "X/Y", `)
		set := one("X: X + 1", "X: X - 1", "X: X + 1, last: t", "a: b, b: a", "X: Y", "X: -X", "a: a - 1, c: c + u", "")
		if r.IntN(25) == 0 {
			rate, guard, set = "1/0", `if: "c == 2", `, one("c: 3", "c: 0", "")
		}
		text += fmt.Sprintf("  e%d: {%srate: %q, set: {%s}}\n", e, guard, rate, set)
	}
	return text
}

func buildForLanes(t *testing.T, text string, maxEvents int64) *model {
	t.Helper()
	limits := limit.Default()
	limits.Events = maxEvents
	node, err := spec.Parse("m.yaml", []byte(text), limits)
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	built, err := build(node, spec.NewScope(nil, limits))
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	return built.(*model)
}

// outcome runs a block with the views that the model offers, less some columns. It
// returns all the columns, as far as they are good.
func outcome(t *testing.T, m *model, k engine.Viewer, viewed bool) (columns [][]float64, failure string) {
	t.Helper()
	const first, rows = 1000, 330
	d := m.Describe()
	block := func(skipped int) [][]float64 {
		b := make([][]float64, len(d.Metrics))
		for i := range b {
			if i != skipped {
				b[i] = make([]float64, rows)
				columns = append(columns, b[i])
			}
		}
		return b
	}
	var views engine.Views
	if viewed && d.Halves {
		views[engine.Early], views[engine.Late] = block(1), block(1)
	}
	if viewed && d.Cut {
		views[engine.Uncut] = block(1)
	}
	err := k.RunViews(t.Context(), first, block(-1), &views)
	if err == nil {
		return columns, ""
	}
	failed, ok := errors.AsType[*engine.ReplicationError](err)
	if !ok {
		t.Fatal(err)
	}
	for i := range columns {
		columns[i] = columns[i][:failed.Replication-first]
	}
	return columns, err.Error()
}

// inLanes returns a kernel that takes lanes whenever it can.
func inLanes(m *model, streams random.Streams) *mixed {
	return &mixed{kernel: newKernel(m, streams), streams: streams, generalTime: 1}
}

func TestLanesGiveTheGeneralKernelsBits(t *testing.T) {
	r, failures := rand.New(rand.NewPCG(24, 1)), 0
	const models = 120
	for seed := range uint64(models) {
		text, streams := randomRates(r), random.NewStreams(seed, "")
		if seed%10 == 0 {
			streams = streams.With(random.LCG)
		}
		m := buildForLanes(t, text, []int64{30, 300, 300}[seed%3])
		general, fast := newKernel(m, streams), inLanes(m, streams)
		for _, viewed := range []bool{true, false} {
			want, wantFailure := outcome(t, m, general, viewed)
			got, failure := outcome(t, m, fast, viewed)
			if failure != wantFailure {
				t.Fatalf("the failure is %q, want %q, for\n%s", failure, wantFailure, text)
			}
			if failure != "" {
				failures++
			} else if !viewed && fast.generalTime != 1 {
				t.Fatalf("the lanes gave up a sound replication of\n%s", text)
			}
			for c := range want {
				for row, x := range want[c] {
					if y := got[c][row]; math.Float64bits(x) != math.Float64bits(y) && (!math.IsNaN(x) || !math.IsNaN(y)) {
						t.Fatalf("column %d, row %d is %v, want %v, for\n%s", c, row, y, x, text)
					}
				}
			}
		}
	}
	if failures == 0 || failures > models {
		t.Errorf("%d of %d blocks failed, so one side is hardly tested", failures, 2*models)
	}
}

const flipFlop = "variables: {x: 0}\nevents: {flip: {rate: 1 + x, set: {x: 1 - x}}}\n"

func TestLanesAreChosenForManyShortReplications(t *testing.T) {
	for more, want := range map[string]bool{"horizon: 50": vec.Level() != "go", "horizon: 3e5": false} {
		m := buildForLanes(t, flipFlop+more, 1e9)
		k := m.NewKernel(random.NewStreams(1, "")).(*mixed)
		out := make([][]float64, len(m.Describe().Metrics))
		for i := range out {
			out[i] = make([]float64, k.Width())
		}
		if err := k.Run(t.Context(), 0, out); err != nil {
			t.Fatal(err)
		}
		if k.lanesWin(k.Width()) != want {
			t.Errorf("%s: the width is %d, and lanes should be chosen: %v", more, k.Width(), want)
		}
	}
}

func TestLanesHeedCancellation(t *testing.T) {
	m := buildForLanes(t, flipFlop+"horizon: 1e9", 1e9)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	out := [][]float64{{0}, {0}, {0}, {0}, {0}}
	if err := inLanes(m, random.NewStreams(1, "")).Run(ctx, 0, out); !errors.Is(err, context.Canceled) {
		t.Errorf("the error is %v", err)
	}
}
