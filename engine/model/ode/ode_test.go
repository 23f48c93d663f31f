package ode

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/limit"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// buildText builds a model from the inside of a flow map.
func buildText(text string) (engine.Model, error) {
	n, err := spec.Parse("f.yaml", []byte("{"+text+"}"), limit.Default())
	if err != nil {
		return nil, err
	}
	return Kind.Build(n, spec.NewScope(nil, limit.Default()))
}

func newKernel(t testing.TB, text string) *kernel {
	t.Helper()
	m, err := buildText(text)
	if err != nil {
		t.Fatal(err)
	}
	return m.NewKernel(random.NewStreams(1, "")).(*kernel)
}

func metrics(t *testing.T, text string) map[string]float64 {
	t.Helper()
	k := newKernel(t, text)
	out, named := newColumns(len(k.Describe().Metrics), 1), map[string]float64{}
	if err := k.Run(t.Context(), 0, out); err != nil {
		t.Fatal(err)
	}
	for i, m := range k.Describe().Metrics {
		named[m.Name] = out[i][0]
	}
	return named
}

type values = map[string]float64

func expect(t *testing.T, text string, within float64, want values) {
	t.Helper()
	got := metrics(t, text)
	for name, w := range want {
		if g, ok := got[name]; !ok || math.IsNaN(g) || math.Abs(g-w) > within*math.Abs(w) {
			t.Errorf("%s is %v, want %v, in %s", name, g, w, text)
		}
	}
}

const (
	spring = "x: {initial: 0, rate: v}, v: {initial: 1, rate: -x}"
	count  = "n: {initial: 0, rate: 0}"
)

func ball(horizon, bounce float64, condition string) string {
	return fmt.Sprintf("horizon: %v, stocks: {h: {initial: 1, rate: v}, v: {initial: 0, rate: -2}, last: {initial: 0, rate: 0}}, "+
		"events: [{when: %s, set: {v: -%v*v, last: t}}]", horizon, condition, bounce)
}

func TestErrorFollowsTolerance(t *testing.T) {
	for _, tolerance := range []float64{1e-4, 1e-6, 1e-9, 1e-12} {
		expect(t, fmt.Sprintf("horizon: 8, tolerance: %v, stocks: {%s}", tolerance, spring), 20*tolerance,
			values{"x.final": math.Sin(8), "x.mean": (1 - math.Cos(8)) / 8, "x.min": -1, "x.max": 1})
	}
}

func TestScaleDoesNotMatter(t *testing.T) {
	for _, scale := range []float64{1e-200, 1e-15, 1, 1e200} {
		for _, other := range []float64{0, 1, 1e12} {
			expect(t, fmt.Sprintf("horizon: 20, stocks: {x: {initial: 0, rate: v}, v: {initial: %v, rate: -x}, other: {initial: %v, rate: 0}}", scale, other),
				1e-4, values{"x.final": scale * math.Sin(20), "x.max": scale})
		}
		expect(t, fmt.Sprintf("horizon: %[1]v, stocks: {x: {initial: 1, rate: -x/%[1]v}}", scale), 1e-5, values{"x.final": 1 / math.E, "x.mean": 1 - 1/math.E})
	}
}

func TestKnownAnswers(t *testing.T) {
	still := "horizon: 10, stocks: {a: {initial: 1, rate: 0}, b: {initial: 2, rate: 0}, " + count + "}, events: "
	for name, c := range map[string]struct {
		text string
		want values
	}{
		"lets":          {"horizon: 2, let: {k: 2, f: k*t, g: -f*x}, stocks: {x: {initial: k, rate: g}}", values{"x.final": 2 * math.Exp(-4)}},
		"jump":          {"horizon: 10, stocks: {x: {initial: 0, rate: 'where(t > 5, 1, 0)'}}", values{"x.final": 5, "x.mean": 1.25}},
		"onset":         {"horizon: 9, stocks: {x: {initial: 0, rate: 'sqrt(max(t - 5, 0))'}}", values{"x.final": 16. / 3}},
		"pulse":         {"horizon: 10, stocks: {x: {initial: 0, rate: t > 5.01 and t < 5.06}}", values{"x.final": 0.05}},
		"shorter pulse": {"horizon: 10, max_step: 0.001, stocks: {x: {initial: 0, rate: t > 5.01 and t < 5.011}}", values{"x.final": 0.001}},
		"vast max_step": {"horizon: 5, max_step: 1e40, stocks: {x: {initial: 1, rate: -x}}", values{"x.final": math.Exp(-5)}},
		"time alone":    {still + "[{when: t >= 3, set: {a: t}}, {when: t > 4.01 and t < 4.03, set: {b: t}}]", values{"a.final": 3, "b.final": 4.01}},
		"grazed peak":   {"horizon: 100, tolerance: 1e-9, stocks: {" + spring + ", " + count + "}, events: [{when: x > 0.999999, set: {n: n + 1}}]", values{"n.final": 16}},
		"swap":          {still + "[{at: 5, set: {a: b, b: a}}]", values{"a.final": 2, "b.final": 1, "a.mean": 1.5}},
		"in order":      {still + "[{at: 5, set: {a: a + 1}}, {every: 5, set: {a: a * 3}}]", values{"a.final": 18}},
		"chain at 0":    {still + "[{when: b > 2, set: {n: 7}}, {when: a > 1, set: {b: 3}}, {at: 0, set: {a: 2}}]", values{"n.mean": 7, "a.min": 1}},
		"true at 0":     {still + "[{when: a > 0, set: {n: 1}}]", values{"n.final": 0}},
		"at horizon":    {still + "[{at: 10, set: {a: 5}}, {when: t >= 10, set: {b: 6}}, {at: 10.1, set: {n: 1}}]", values{"a.final": 5, "a.mean": 1, "b.max": 6, "n.final": 0}},
		"rounded gap":   {"horizon: 0.3, stocks: {" + count + "}, events: [{every: 0.1, set: {n: n + 1}}]", values{"n.final": 3}},
		"bounces":       {ball(2.6, 0.5, "h <= 0"), values{"last.final": 2.5, "h.final": 0.015}},
		"feeble bounce": {ball(1.0020001, 0.001, "h <= 0"), values{"last.final": 1.002}},
		"thermostat": {
			"horizon: 10, stocks: {x: {initial: 1, rate: 3*on - x}, on: {initial: 1, rate: 0}, " + count + "}, " +
				"events: [{when: x >= 2, set: {on: 0, n: n + 1}}, {when: x <= 1, set: {on: 1}}]",
			values{"n.final": 7, "x.min": 1, "x.max": 2, "on.mean": 1 - 0.7*math.Ln2},
		},
	} {
		t.Run(name, func(t *testing.T) { expect(t, c.text, 1e-4, c.want) })
	}
}

func TestInputsTimeEvents(t *testing.T) {
	got := metrics(t, "horizon: 10, inputs: {u: {dist: uniform, min: 1, max: 2}}, stocks: {x: {initial: u, rate: 0}, y: {initial: 0, rate: 0}, "+count+"}, "+
		"events: [{at: 2*u, set: {y: t}}, {every: u, set: {n: n + 1}}]")
	if u := got["x.final"]; u <= 1 || got["y.final"] != 2*u || got["n.final"] != math.Floor(10/u) {
		t.Error(got)
	}
}

func TestNoiseDoesNotStall(t *testing.T) {
	for _, scale := range []float64{1, 1e9} {
		for _, noise := range []string{"(x + 0.1*x) - 1.1*x", "sin(t)^2 + cos(t)^2 - 1"} {
			got := metrics(t, fmt.Sprintf("horizon: 100, stocks: {x: {initial: %v, rate: -x/50}, z: {initial: 0, rate: %s}}", scale, noise))
			if math.Abs(got["z.final"]) > 1e-12*scale || math.Abs(got["x.final"]/scale-math.Exp(-2)) > 1e-6 {
				t.Error(noise, got)
			}
		}
	}
	if got := metrics(t, "horizon: 100, stocks: {z: {initial: 0, rate: sin(t)^2 + cos(t)^2 - 1}}"); math.Abs(got["z.final"]) > 1e-12 {
		t.Error(got)
	}
}

func TestFailuresNameTimeAndStock(t *testing.T) {
	one := func(rate string) string {
		return "horizon: 1000, stocks: {a: {initial: 1, rate: 0*x}, x: {initial: 1, rate: '" + rate + "'}}"
	}
	for _, c := range [][2]string{
		{one("x^2"), `"x" blows up at time 1,`},
		{one("x"), `"x" blows up at time 70`},
		{one("exp(x)"), `"x" blows up at time 0.3678`},
		{one("1/(1.3 - t)^2"), `"x" blows up at time 1.3,`},
		{one("1/(1.3 - t)"), `"x" blows up at time 1.3,`},
		{one("sqrt(2 - t)"), `"x" is not a number just after time 2,`},
		{one("log(-x)"), `is not a number just after time 0,`},
		{one("-1e9*(x - cos(t))"), `where "x" allows steps of only`},
		{one("0") + ", events: [{at: 2, set: {x: log(-x)}}]", `sets "x" to NaN at time 2;`},
		{one("0") + ", events: [{at: 2, set: {x: 2}}, {when: x > 1, set: {x: 0}}, {when: x < 1, set: {x: 2}}]", "pile up at time 2, setting x"},
		{ball(30, 0.5, "h <= 0"), "pile up at time 3, setting last v"},
		{ball(30, 0.9, "h <= 0"), "pile up at time 19,"},
		{ball(30, 0.1, "h <= 0"), "pile up at time 1.22222,"},
		{ball(30, 0.01, "h <= 0"), "pile up at time 1.0202,"},
		{ball(30, 0.5, "h <= 0 and v < 0"), "pile up at time 3,"},
	} {
		k := newKernel(t, c[0])
		if err := k.Run(t.Context(), 0, newColumns(4*len(k.stocks), 1)); err == nil || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%s: got %v, want %s", c[0], err, c[1])
		}
	}
}

func TestBadStudies(t *testing.T) {
	const good = "horizon: 1, stocks: {" + count + "}, "
	for _, c := range [][2]string{
		{"horizon: 1", "no stocks"},
		{"stocks: {" + count + "}", "horizon"},
		{"horizon: 1, stocks: {t: {initial: 0, rate: 1}}", "is the time"},
		{"horizon: 1, stocks: {x: {initial: 0}}", "rate"},
		{"horizon: 1, stocks: {x: {initial: t, rate: 0}}", "which changes"},
		{"horizon: 1, stocks: {x: {initial: 0, rate: nothing}}", "nothing"},
		{good + "let: {t: 1}", "is the time"},
		{good + "tolerance: 0", "from 1e-14"},
		{good + "events: [{set: {n: 1}}]", "when it fires"},
		{good + "events: [{at: 1, every: 1, set: {n: 1}}]", "every"},
		{good + "events: [{every: 0, set: {n: 1}}]", "never advance"},
		{good + "events: [{at: n, set: {n: 1}}]", "which changes"},
		{good + "events: [{at: 1, set: {other: 1}}]", "other"},
	} {
		if _, err := buildText(c[0]); err == nil || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%s: got %v, want %s", c[0], err, c[1])
		}
	}
}
