package events

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/limit"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// parseModel builds a model from the inside of a YAML flow map, with the parameter two.
func parseModel(text string) (*model, error) {
	limits := limit.Default()
	limits.Events, limits.StudyBytes = 1_100_000, 1<<24
	n, err := spec.Parse("m.yaml", []byte("{"+text+"}"), limits)
	if err != nil {
		return nil, err
	}
	m, err := Kind.Build(n, spec.NewScope(nil, limits).With("two", 2))
	if err != nil {
		return nil, err
	}
	return m.(*model), nil
}

// generalKernel returns a model's kernel, and room for some rows of its metrics.
func generalKernel(t testing.TB, text string, rows int) (*kernel, [][]float64) {
	t.Helper()
	m, err := parseModel(text)
	if err != nil {
		t.Fatal(err)
	}
	out := make([][]float64, len(m.Describe().Metrics))
	for i := range out {
		out[i] = make([]float64, rows)
	}
	return newKernel(m, random.NewStreams(1, "")), out
}

func metricsOf(t *testing.T, text string, first uint64, rows int) map[string][]float64 {
	t.Helper()
	k, out := generalKernel(t, text, rows)
	if err := k.Run(t.Context(), first, out); err != nil {
		t.Fatal(err)
	}
	columns := map[string][]float64{}
	for i, m := range k.Describe().Metrics {
		columns[m.Name] = out[i]
	}
	return columns
}

func TestWorkedModels(t *testing.T) {
	const x = "variables: {x: 0}, "
	for _, c := range []struct{ name, model, want string }{
		{"every, with the horizon itself", x + "horizon: 4, events: {e: {every: 2, set: {x: x + 1}}}", "x.final=2 x.mean=0.5 x.min=0 x.max=2 e.count=2"},
		{"from moves the first, and time 0 counts", x + "horizon: 4, events: {e: {every: 3, from: 0, set: {x: x + 1}}}", "x.mean=1.25 x.min=0 e.count=2"},
		{"every keeps time while its guard fails", x + "horizon: 7, events: {e: {every: 2, if: x, set: {x: t}}, f: {at: 3, set: {x: 1}}}", "e.count=2 x.final=6"},
		{"at has one chance", x + "horizon: 9, events: {e: {at: 1, if: x}, f: {at: 2, set: {x: 1}}}", "e.count=0 f.count=1"},
		{"after is drawn again while its guard holds", x + "horizon: 9, events: {e: {if: x < 3, after: two, set: {x: x + 1}}}", "e.count=3 x.mean=1.6666666666666667"},
		{"after runs on through other changes", "variables: {x: 1, y: 0}, horizon: 4, events: {e: {if: x > 0, after: 2.5, set: {y: t}}, f: {every: 1, set: {x: x + 1}}}", "y.final=2.5"},
		{"after is dropped, even for an instant", "variables: {x: 1, y: 0}, horizon: 6, events: {e: {if: x, after: 3, set: {y: t}}, off: {at: 2, set: {x: 0}}, back: {when: not x, set: {x: 1}}}", "y.final=5"},
		{"after sees the variables when it is drawn", "variables: {x: 1}, horizon: 7, events: {e: {after: x, set: {x: 2 * x}}}", "e.count=3"},
		{"when fires at the start, and again", x + "horizon: 1, events: {e: {when: x < 3, set: {x: x + 1}}}", "e.count=3 x.mean=3 x.min=0"},
		{"when comes before any other", x + "horizon: 1, events: {a: {at: 1, set: {x: 1}}, b: {at: 1, set: {x: 10 * x}}, c: {when: x == 1, set: {x: 2}}}", "x.final=20"},
		{"when heeds its guard", x + "horizon: 1, events: {e: {when: x < 3, if: x < 2, set: {x: x + 1}}}", "x.final=2"},
		{"guards are tested between ties", x + "horizon: 1, events: {b: {at: 1, if: not x, set: {x: 1}}, a: {after: 1, if: not x, set: {x: 2}}}", "x.final=1 a.count=0"},
		{"stop is tested between ties", x + "stop: x, events: {b: {at: 1, set: {x: 1}}, a: {at: 1, set: {x: 2}}}", "x.final=1 x.max=1 x.mean=0 a.count=0 time=1 stopped=1"},
		{"stop comes before when", x + "stop: x == 0, events: {e: {when: x == 0, set: {x: 1}}}", "time=0 stopped=1 e.count=0 x.mean=NaN x.min=0"},
		{"stop comes before a bad rate", x + "stop: x < 0, events: {e: {rate: x + 1, set: {x: -5}}}", "stopped=1"},
		{"the horizon comes before stop", x + "horizon: 3, stop: x, events: {e: {at: 4, set: {x: 1}}}", "time=3 stopped=0"},
		{"set sees the old values", "variables: {x: 1, y: 2}, horizon: 1, events: {e: {at: 1, set: {x: y, y: x}}}", "x.final=2 y.final=1"},
		{"the warm-up's own instant does not count", x + "warmup: 2, horizon: 4, events: {e: {every: 1, set: {x: x + 1}}}", "e.count=2 x.min=2 x.mean=2.5"},
		{"a stop within the warm-up", x + "warmup: 2, stop: x, events: {e: {at: 1, set: {x: 1}}}", "x.final=1 x.mean=NaN x.max=NaN e.count=0 time=1"},
		{"observations follow the events due then", x + "horizon: 2, observe: [0, 0.5, 2], measures: {y: -x}, events: {e: {every: 1, from: 0, set: {x: x + 1}}}", "x.at0=1 x.at0.5=1 y.at2=-3"},
		{"observations outlast a stop", x + "stop: x == 2, observe: [1, 50], events: {e: {every: 1, set: {x: x + 1}}}", "x.at1=1 x.at50=2"},
		{"lets and measures follow the variables", x + "let: {a: x + 1, b: a * a - x}, measures: {b: b, c: b == 3}, stop: x == 2 and not c, events: {e: {every: 1, set: {x: a}}}", "time=2 b.final=7 b.mean=2 c.mean=0.5"},
		{"inputs reach first values and times", "inputs: {n: 3}, let: {m: n + 1}, variables: {x: m}, horizon: 9, events: {e: {at: n, set: {x: x + t}}}", "x.min=4 x.final=7"},
		{"draws see the variables and each other", "variables: {x: 1}, horizon: 2, events: {e: {every: 1, draw: {b: a + 1, a: {dist: uniform, min: x, max: x}}, set: {x: 2 * b}}}", "x.final=10"},
		{"a rate of 0 never fires", x + "horizon: 9, events: {e: {rate: -1 * x}, f: {rate: -1, if: x}}", "e.count=0 f.count=0"},
		{"an infinite rate fires at once", x + "stop: x, events: {e: {rate: 1 / x, set: {x: 1}}}", "time=0"},
		{"decimals tie", x + "horizon: 0.3, events: {a: {every: 0.1, set: {x: x + 1}}, b: {at: 0.3, set: {x: 10 * x}}}", "x.final=30"},
		{"decimals tie through lets", x + "let: {d: 0.7}, horizon: 3 * d, warmup: d, observe: [3 * d], events: {a: {after: d, set: {x: t}}}", "x.at2.1=2.1 a.count=2"},
		{"a brief infinity has no area", x + "horizon: 1, measures: {y: 1 / x}, events: {e: {at: 0, set: {x: 2}}}", "y.mean=0.5 y.max=+Inf"},
		{"a constant is its own mean", "variables: {x: 0.1}, horizon: 3, events: {e: {rate: 5}}", "x.mean=0.1"},
	} {
		t.Run(c.name, func(t *testing.T) {
			columns := metricsOf(t, c.model, 0, 2)
			for _, pair := range strings.Fields(c.want) {
				name, want, _ := strings.Cut(pair, "=")
				if got := fmt.Sprint(columns[name]); got != "["+want+" "+want+"]" {
					t.Errorf("%s is %s, want %s", name, got, want)
				}
			}
		})
	}
}

func TestFixedDelaysTieFromARandomInstant(t *testing.T) {
	for _, d := range [][3]string{{"0.7", "1.4", "2.1"}, {"7", "14", "21"}} {
		steps, whole := "b: {if: x == 2, after: "+d[1]+", set: {x: 3}}", "c: {if: x > 0, after: "+d[2]+", set: {x: 4}}"
		for want, order := range map[float64]string{3: steps + ", " + whole, 4: whole + ", " + steps} {
			text := "variables: {x: 0}, stop: x > 2, events: {go: {if: x == 0, rate: 1, set: {x: 1}}, a: {if: x == 1, after: " + d[0] + ", set: {x: 2}}, " + order + "}"
			if got := metricsOf(t, text, 0, 200)["x.final"]; slices.Min(got) != want || slices.Max(got) != want {
				t.Errorf("%s: the first listed did not always win", text)
			}
		}
	}
}

// A rate of 2 until time 0.1, then 0 until time 5, then 4, uses up the one unit exponential.
func TestARateUsesUpItsOwnExponential(t *testing.T) {
	times := metricsOf(t, "variables: {r: 2, x: 0}, stop: x, events: {e: {rate: r, set: {x: 1}}, a: {at: 0.1, set: {r: 0}}, b: {at: 5, set: {r: 4}}}", 0, 50)["time"]
	for i, got := range times {
		var unit [1]float64
		unitExponential.Fill(unit[:], random.NewStreams(1, "").Named("event", "e", "rate").Along(uint64(i), 0))
		want := unit[0] / 2
		if want > 0.1 {
			want = 5 + (unit[0]-0.2)/4
		}
		if math.Abs(got-want) > 1e-14 {
			t.Errorf("replication %d stopped at %v, want %v", i, got, want)
		}
	}
}

func TestDrawsAreNewAtEachFiring(t *testing.T) {
	// Each is a sum of 25 values whose variance is 1.
	const rows = 2000
	plain := metricsOf(t, "variables: {x: 0}, horizon: 25, events: {e: {every: 1, draw: {z: {dist: normal, mean: 0, sd: 1}}, set: {x: x + z}}}", 0, rows)
	joint := metricsOf(t, "variables: {x: 0}, horizon: 25, events: {e: {every: 1, draw: {z: {dist: normal, mean: x, sd: 1}}, set: {x: z}}}", 0, rows)
	clock := metricsOf(t, "variables: {n: 0, m: 1}, stop: n == 25, events: {e: {after: {dist: exponential, mean: m}, set: {n: n + 1}}}", 0, rows)
	for i, column := range [][]float64{plain["x.final"], joint["x.final"], clock["time"]} {
		centre := []float64{0, 0, 25}[i]
		variance := 0.0
		for _, x := range column {
			variance += (x - centre) * (x - centre) / rows
		}
		if math.Abs(variance-25) > 3.5 {
			t.Errorf("the variance of sum %d is %v, want 25", i, variance)
		}
	}
}
