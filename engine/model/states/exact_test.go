package states

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/limit"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// solved builds a machine that starts in a, and returns its exact metrics too.
func solved(t testing.TB, text string) (engine.Model, map[string]float64) {
	t.Helper()
	n, err := spec.Parse("s.yaml", []byte("{start: a, "+text+"}"), limit.Default())
	if err != nil {
		t.Fatal(err)
	}
	m, err := Kind.Build(n, spec.NewScope(nil, limit.Default()))
	if err != nil {
		t.Fatal(err)
	}
	exact := map[string]float64{}
	for _, metric := range m.Describe().Metrics {
		if metric.Exact != nil {
			exact[metric.Name] = *metric.Exact
		}
	}
	return m, exact
}

func duel(x, y string) string {
	return "events: {x: " + x + ", y: " + y + "}, states: {a: {when: {x: b, y: c}}, b: {}, c: {}}"
}

// ladder is a birth and death chain that climbs 1e9 times as fast as it falls.
func ladder(n int) string {
	var b strings.Builder
	b.WriteString("horizon: 1, events: {u: {dist: exponential, mean: 1}, d: {dist: exponential, mean: 1e9}}, states: {a: {when: {u: s1}}, s1: {when: {u: s2, d: a}}")
	for i := 2; i < n-1; i++ {
		fmt.Fprintf(&b, ", s%d: {when: {u: s%d, d: s%d}}", i, i+1, i-1)
	}
	return b.String() + fmt.Sprintf(", s%d: {when: {d: s%d}}}", n-1, n-2)
}

func TestExactValues(t *testing.T) {
	type values = map[string]float64
	const unit = "{dist: exponential, mean: 1}"
	for text, want := range map[string]values{
		"horizon: 9, states: {a: {duration: 5, next: b}, b: {duration: 1, next: {b: 0.5, c: 0.5}}, c: {duration: 6, next: b}, z: {}}": {"a.share": 0, "z.share": 0, "b.share": 0.25, "b.cycle": 4, "c.cycle": 8},
		"states: {a: {duration: 2, next: {a: 0.75, b: 0.05, c: 0.2}}, b: {}, c: {}}":                                                  {"time": 8, "a.visits": 4, "b.ended": 0.2},
		"states: {a: {}}": {"time": 0, "a.visits": 1, "a.ended": 1},
		ladder(1000):      {"s999.share": 1 - 1e-9, "s996.share": 1e-27, "a.share": 0},
		duel("3", "3"):    {"time": 3, "b.ended": 1, "c.ended": 0},
		duel(unit, "2"):   {"time": 1 - math.Exp(-2), "c.ended": math.Exp(-2)},
		duel("{dist: uniform, min: 0, max: 4}", "1"):                                           {"time": 0.875, "b.ended": 0.25},
		duel("{dist: uniform, min: 0, max: 2}", "{dist: uniform, min: 1, max: 3}"):             {"time": 23.0 / 24, "c.ended": 0.125},
		duel("{dist: erlang, k: 2, mean: 2}", "{dist: exponential, mean: 1e9}"):                {"time": 2, "c.ended": 2e-9},
		duel("{dist: gamma, shape: 0.3, scale: 1}", unit):                                      {"time": 1 - math.Pow(2, -0.3), "b.ended": math.Pow(2, -0.3)},
		duel("{dist: weibull, shape: 0.5, scale: 1}", "{dist: weibull, shape: 0.5, scale: 4}"): {"time": 8.0 / 9, "b.ended": 2.0 / 3},
		duel("{dist: pareto, shape: 1, scale: 1}", "{dist: pareto, shape: 2, scale: 1}"):       {"time": 1.5, "b.ended": 1.0 / 3},
	} {
		_, got := solved(t, text)
		for name, w := range want {
			if g, ok := got[name]; !ok || math.Abs(g-w) > 1e-8*w {
				t.Errorf("%.150s: %s is %v (given: %v), want %v", text, name, g, ok, w)
			}
		}
	}
}

func TestNoExactValues(t *testing.T) {
	for why, text := range map[string]string{
		"a carried clock": "horizon: 9, events: {x: 2, y: {dist: exponential, mean: 1}}, states: {a: {when: {x: b, y: a}}, b: {duration: 1, next: a}}",
		"two classes":     "horizon: 9, states: {a: {duration: 1, next: {b: 0.5, c: 0.5}}, b: {duration: 1, next: b}, c: {duration: 1, next: c}}",
		"infinite stay":   "horizon: 9, states: {a: {duration: {dist: pareto, shape: 1, scale: 1}, next: a}}",
		"no time passes":  "horizon: 9, states: {a: {duration: 0, next: a}}",
		"negative":        "horizon: 9, states: {a: {duration: {dist: normal, mean: 3, sd: 1}, next: a}}",
		"a horizon":       "horizon: 9, " + duel("1", "2"),
		"a warm-up":       "warmup: 1, " + duel("1", "2"),
		"discrete":        duel("{dist: poisson, mean: 2}", "2"),
		"heavy tails":     duel("{dist: pareto, shape: 0.5, scale: 1}", "{dist: pareto, shape: 0.6, scale: 1}"),
		"too many states": ladder(1001),
	} {
		if _, got := solved(t, text); len(got) > 0 {
			t.Errorf("%s: got %v", why, got)
		}
	}
}

func TestExactAgreesWithKernel(t *testing.T) {
	const rows = 400
	const events = `events: {x: {dist: weibull, shape: 2, scale: 3}, y: {dist: lognormal, mean: 3, sd: 2}, z: 3, e: {dist: exponential, mean: 5}},
		states: {a: {when: {x: b, y: c, z: b, e: c}}, b: {when: {e: a}}, `
	for _, text := range []string{events + "c: {}}", "warmup: 100, horizon: 20000, " + events + "c: {duration: 2, next: {a: 0.3, b: 0.7}}}"} {
		m, exact := solved(t, text)
		metrics := m.Describe().Metrics
		out := make([][]float64, len(metrics))
		for i := range out {
			out[i] = make([]float64, rows)
		}
		if err := m.NewKernel(random.Streams{}).Run(t.Context(), 0, out); err != nil || len(exact) < 5 {
			t.Fatal(err, exact)
		}
		for i, metric := range metrics {
			mean, sd := stat.MeanStdDev(out[i], nil)
			if want, ok := exact[metric.Name]; ok && !(math.Abs(mean-want) <= 4.5*sd/math.Sqrt(rows)+1e-9) {
				t.Errorf("%s: simulated %v, exact %v", metric.Name, mean, want)
			}
		}
	}
}

func BenchmarkExact(b *testing.B) {
	for name, x := range map[string]string{"closed": "2", "quadrature": "{dist: weibull, shape: 1.5, scale: 1}"} {
		m, _ := solved(b, duel(x, "{dist: exponential, mean: 1}"))
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				m.Describe()
			}
		})
	}
}
