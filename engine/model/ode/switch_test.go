package ode

import (
	"fmt"
	"math"
	"testing"
)

// known is a model with the values that it must give.
type known struct {
	text string
	want values
}

func expectAll(t *testing.T, within float64, cases map[string]known) {
	t.Helper()
	for name, c := range cases {
		t.Run(name, func(t *testing.T) { expect(t, c.text, within, c.want) })
	}
}

func flow(horizon, initial float64, rate string) string {
	return fmt.Sprintf("horizon: %v, stocks: {x: {initial: %v, rate: '%s'}}", horizon, initial, rate)
}

func TestPulses(t *testing.T) {
	crest := 2 * math.Acos(0.99)
	for rate, want := range map[string]float64{
		"where(t % 24 < 1, 1, 0)":                         700,
		"t % 24 >= 9 and t % 24 < 17":                     5600,
		"t % 168 < 120 and not (t % 24 < 9 or t%24 > 17)": 4000,
		"floor(t / 24) % 7 == 6":                          2400,
		"t - 24*floor(t/24) > 23.999":                     0.7,
		"ceil(t) % 100 == 0":                              168,
		"round(t % 24) == 3":                              700,
		"abs(t % 24 - 12) < 0.25":                         350,
		"max(0, 1 - abs(t - 5000.3))":                     1,
		"1 - min(1, (t - 777)^2)":                         4. / 3,
		"clamp(t % 24 - 23, 0, 0.5)":                      700 * 0.375,
		"sin(2*pi*t/24) > 0.99":                           700 * crest * 24 / (2 * math.Pi),
		"cos(2*pi*t/24) < -0.99":                          700 * crest * 24 / (2 * math.Pi),
		"t % 16.8 < 1.68":                                 1680,
		"t % 24":                                          700 * 288,
		"exp(-(t - 9000)^2) > 0.5":                        2 * math.Sqrt(math.Ln2),
	} {
		t.Run(rate, func(t *testing.T) { expect(t, flow(16800, 0, rate), 1e-4, values{"x.final": want}) })
	}
	// This piece has no value past its end.
	expect(t, "max_step: 100, "+flow(240, 0, "where(t % 24 < 1, sqrt(1 - t % 24), 0)"), 1e-4, values{"x.final": 20. / 3})
}

func TestRandomPeriod(t *testing.T) {
	k := newKernel(t, "horizon: 1000, inputs: {p: {dist: uniform, min: 5, max: 30}}, let: {phase: t % p, open: phase < 0.1}, "+
		"stocks: {x: {initial: 0, rate: open}, period: {initial: p, rate: 0}}")
	out := newColumns(8, 32)
	if err := k.Run(t.Context(), 0, out); err != nil {
		t.Fatal(err)
	}
	for i, p := range out[4] {
		if want := 0.1*math.Floor(1000/p) + min(math.Mod(1000, p), 0.1); math.Abs(out[0][i]-want) > 1e-9 {
			t.Errorf("with period %v: got %v, want %v", p, out[0][i], want)
		}
	}
}

func TestBriefConditions(t *testing.T) {
	for condition, want := range map[string]float64{
		"t % 24 >= 18":                  365,
		"t % 24 > 9 and t % 24 < 9.001": 365,
		"t % 24 < 1":                    365,
		"t % 24 > 9 and t > 8700":       3,
		"t % 0.25 > 0.1 and t > 8759":   4,
		"floor(t / 24) % 7 == 5":        52,
		"sin(2*pi*t/24) > 0.9999":       365,
		"x > 500 and x < 500.001":       1,
		"abs(x - 500.5) < 1e-6":         1,
		"x % 10 > 9.99":                 876,
		"x > y + 1 or t % 24 > 23":      365,
		"sqrt(x - 4000) < 0.1":          1,
		"t == 100":                      1,
	} {
		t.Run(condition, func(t *testing.T) {
			expect(t, "horizon: 8760, stocks: {x: {initial: 0, rate: 1}, y: {initial: 0, rate: 1}, "+count+"}, events: [{when: '"+condition+"', set: {n: n + 1}}]",
				0, values{"n.final": want})
		})
	}
}

func TestSlides(t *testing.T) {
	const tank = "horizon: 100, let: {out: 'where(x > 0, 2, 0)'}, stocks: {x: {initial: 10, rate: 0.3 - out}, "
	empty := 10 / 1.7
	// rise is how far the inflow 1 + 1.01 sin(t) lifts a tank that can lose 2.
	half := math.Acos(1 / 1.01)
	rise := 2 * (1.01*math.Sin(half) - half)
	expectAll(t, 1e-4, map[string]known{
		"floor":       {tank + "sold: {initial: 0, rate: out}}", values{"x.mean": 0.5 / 1.7, "x.min": 0, "x.final": 0, "sold.final": 40}},
		"lost":        {tank + "lost: {initial: 0, rate: 'where(0 >= x, 2, 0)'}}", values{"lost.final": 160}},
		"twin":        {tank + "sold: {initial: 0, rate: 'where(x/5 > 0, 2, 0)'}, idle: {initial: 0, rate: 1 - x/5 >= 1}}", values{"sold.final": 40, "idle.final": 80}},
		"twins share": {flow(100, 0, "where(x < 7, 2, 0) - where(x/7 >= 1, 1, 0)"), values{"x.final": 7, "x.mean": 6.8775}},
		"twins part": {
			"horizon: 20, stocks: {x: {initial: 0, rate: 'where(x < 3, 3, 0) - 1'}, y: {initial: 0, rate: x/full < 1}, full: {initial: 3, rate: 0}}, events: [{at: 10.5, set: {full: 4}}]",
			values{"y.final": 14},
		},
		"together": {
			"horizon: 100, let: {r: 'where(a > 0 and b > 0, 3, 0)'}, stocks: {a: {initial: 5, rate: 1 - r}, b: {initial: 5, rate: 1 - r}, c: {initial: 0, rate: r}}",
			values{"c.final": 105},
		},
		"squared":   {tank + "wear: {initial: 0, rate: out^2}}", values{"wear.final": 80}},
		"capped":    {tank + "y: {initial: 0, rate: 'min(out, 1)'}}", values{"y.final": 20}},
		"cascade":   {tank + "y: {initial: 0, rate: out - (y > 0)}, z: {initial: 0, rate: y > 0}}", values{"y.max": empty, "y.final": 0, "z.final": 40}},
		"refilled":  {tank + count + "}, events: [{every: 30, set: {x: x + 10}}]", values{"x.mean": 2 / 1.7, "x.min": 0}},
		"seen once": {tank + count + "}, events: [{when: x <= 0, set: {n: n + 1}}]", values{"n.final": 1}},
		"no inflow": {flow(100, 10, "where(x > 0, -3, 0)"), values{"x.final": 0, "x.min": 0, "x.mean": 1. / 6}},
		"from 0":    {flow(100, 0, "0.3 - where(x > 0, 2, 0)"), values{"x.final": 0, "x.min": 0}},
		"at least":  {flow(100, 10, "0.3 - where(x >= 0, 2, 0)"), values{"x.final": 0, "x.mean": 0.5 / 1.7}},
		"ceiling":   {flow(100, 0, "where(x < 50, 3, 0) - 1"), values{"x.max": 50, "x.mean": 43.75}},
		"sign":      {flow(100, 1, "where(x > 0, -1, 1)"), values{"x.final": 0, "x.mean": 0.005}},
		"friction":  {flow(100, 1, "0.5 - x/abs(x)"), values{"x.mean": 0.01}},
		"stairs":    {flow(100, 0, "2.5 - floor(x)"), values{"x.final": 3, "x.max": 3}},
		"root":      {flow(100, 4, "where(x > 0, -sqrt(x), 0)"), values{"x.mean": 0.16 / 3}},
		"lifts off": {flow(10, 0, "t - where(x > 0, 4, 0)"), values{"x.final": 18}},
		"tracks":    {flow(20, 0, "where(x < 3 + sin(t), 2, -2)"), values{"x.final": 3 + math.Sin(20), "x.max": 4}},
		"curved":    {flow(20, 1, "where(log(x) < t/10, 5, 0)"), values{"x.final": math.Exp(2)}},
		"shifts":    {flow(240, 0, "where(t % 24 < 2, 5, 0.5) - where(x > 0, 2, 0)"), values{"x.max": 6, "x.mean": 0.75}},
		"brief lifts": {
			fmt.Sprintf("horizon: %v, stocks: {x: {initial: 0, rate: '1 + 1.01*sin(t) - where(x > 0, 2, 0) + max(0, -1 - 1.01*sin(t))'}}", 400*math.Pi),
			values{"x.max": rise},
		},
		"thermostat": {
			"horizon: 50, let: {heat: 'where(x < 20, 3, 0)'}, stocks: {x: {initial: 10, rate: heat - 0.1*(x - 10)}, fuel: {initial: 0, rate: heat}}",
			values{"x.final": 20, "x.max": 20, "fuel.final": 50 + 20*math.Log(1.5)},
		},
		"two stocks": {
			"horizon: 10, let: {f: 'where(x > y, 1, -1)'}, stocks: {x: {initial: 4, rate: 0.5 - f}, y: {initial: 0, rate: f}}",
			values{"x.final": 4.5, "y.final": 4.5},
		},
		"noisy level": {
			"horizon: 50, stocks: {x: {initial: 0.3, rate: sin(t)/7}, y: {initial: 0.7, rate: -sin(t)/7}, z: {initial: 1, rate: '1 + max(x + y - 1, 0) + (t % 10 < 0.01)'}}",
			values{"z.final": 51.05},
		},
	})
}

func TestRegrowth(t *testing.T) {
	const turn = ", k: {initial: -1, rate: 0}}, events: [{at: 50, set: {k: 1}}"
	expectAll(t, 1e-3, map[string]known{
		"event":    {"horizon: 100, stocks: {x: {initial: 1e6, rate: k*x}" + turn + "]", values{"x.final": 1e6, "x.min": 1e6 * math.Exp(-50)}},
		"negative": {"horizon: 100, stocks: {x: {initial: -1, rate: k*x}" + turn + "]", values{"x.final": -1}},
		"seeded":   {"horizon: 99, stocks: {x: {initial: 0, rate: k*x}" + turn + ", {at: 1, set: {x: 5}}]", values{"x.final": 5}},
		"smooth":   {flow(40, 1, "(t - 20)*x"), values{"x.final": 1}},
		"switch":   {flow(800, 1, "where(t < 400, -x, x)"), values{"x.final": 1}},
		"ringing": {
			"horizon: 100, stocks: {x: {initial: 0, rate: k*x + 3*v}, v: {initial: 1, rate: k*v - 3*x}" + turn + "]",
			values{"x.final": math.Sin(300)},
		},
	})
}

func TestStocksThatDieDoNotStall(t *testing.T) {
	expectAll(t, 1e-4, map[string]known{
		"to nothing":     {flow(1e4, 1, "-x"), values{"x.mean": 1e-4}},
		"in finite time": {flow(100, 4, "-sqrt(max(x, 0))"), values{"x.mean": 0.16 / 3}},
		"to noise":       {"horizon: 3000, stocks: {x: {initial: 0, rate: v}, v: {initial: 0, rate: 1.1 - 3*x - 0.3*v}}", values{"x.final": 1.1 / 3}},
		"fed by noise":   {"horizon: 3000, stocks: {x: {initial: 0, rate: 0.7 - x}, y: {initial: 1, rate: 0.7 - x - y/2}}", values{"y.mean": 3.4 / 3000}},
	})
}

func TestDecimalTimesTie(t *testing.T) {
	events := func(horizon float64, list string) string {
		return fmt.Sprintf("horizon: %v, stocks: {%s}, events: [%s]", horizon, count, list)
	}
	const add, double = "set: {n: n + 1}}", "set: {n: 2*n}}"
	expectAll(t, 0, map[string]known{
		"rounds up":   {events(0.35, "{every: 0.1, "+add+", {at: 0.3, "+double), values{"n.final": 6}},
		"rounds down": {events(2.5, "{at: 2.1, "+double+", {every: 0.7, "+add), values{"n.final": 5}},
		"two gaps":    {events(0.6, "{every: 0.1, "+add+", {every: 0.3, "+double), values{"n.final": 18}},
		"a sum":       {events(1, "{at: 0.1 + 0.2, "+add+", {at: 0.3, "+double), values{"n.final": 2}},
		"a fraction":  {events(1, "{at: 1, "+double+", {every: 1/49, "+add), values{"n.final": 97}},
		"a condition": {events(2.5, "{when: t >= 2.1, "+double+", {every: 0.7, "+add), values{"n.final": 5}},
		"the clock":   {events(0.35, "{every: 0.1, set: {n: t}}"), values{"n.final": 0.3}},
	})
}
