package queueing

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/limit"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// runColumns runs some replications on one kernel, and returns each metric's values.
func runColumns(t *testing.T, text string, replications int) (map[string][]float64, error) {
	t.Helper()
	m := mustBuild(t, strings.ReplaceAll(text, "\t", ""))
	columns, out := map[string][]float64{}, [][]float64{}
	for _, metric := range m.Describe().Metrics {
		columns[metric.Name] = make([]float64, replications)
		out = append(out, columns[metric.Name])
	}
	return columns, m.NewKernel(random.NewStreams(1, "")).Run(t.Context(), 0, out)
}

func TestAttributesAndRulesWorkedByHand(t *testing.T) {
	const one, three = "sources: [{to: a, trace: {arrivals: [1]}, attributes: {x: 2, y: 3 * x}}], ", "sources: [{to: a, trace: {arrivals: [0, 0, 0]}}], "
	for text, want := range map[string]map[string]float64{
		one + "stations: {a: {service: x + y + t}}":                                                 {"response": 9},
		one + "stations: {a: {service: '${c} * x'}}":                                                {"response": 4},
		one + "stations: {a: {service: {dist: uniform, min: y, max: y}}}":                           {"response": 6},
		one + "stations: {a: {service: 1, set: {x: y, y: x, z: t}}}, measures: {x: x, y: y, z: z}":  {"x": 6, "y": 2, "z": 2},
		one + "stations: {a: {service: 1, set: {priority: priority - x}}}, measures: {p: priority}": {"p": -2},
		one + "stations: {a: {service: 1, set: {x: x - 1}, next: [{if: x > 0, to: a}]}}":            {"response": 2},
		one + `stations: {a: {service: 1, next: [{if: x > 5, to: b}, {if: x > 1, to: [{if: y < 0, to: b}, {to: d}]}, {to: b}]},
			b: {service: 10}, d: {service: 100}}`: {"response": 101},
		one + `stations: {a: {service: 1, set: {class: gold}, next: {by_class: {gold: b}}},
			b: {service: {by_class: {gold: 4}}, next: [{if: true, to: {by_class: {gold: d}}}]}, d: {service: 8}}`: {"gold.response": 13},
		// They see 0, 1 and 2 present, and 0, 0 and 1 waiting.
		three + "stations: {a: {service: 1 + a.in_system}}":                            {"response": (1 + 3 + 6) / 3.0},
		three + "stations: {a: {service: 1 + a.queue}}":                                {"response": (1 + 2 + 4) / 3.0},
		three + "stations: {a: {service: 1, discipline: ps, balk: a.queue > 0}}":       {"response": 2, "loss": 1 / 3.0, "a.loss": 1 / 3.0},
		three + "stations: {a: {service: 1, set: {n: a.in_system}}}, measures: {n: n}": {"n": 2},
		three + `stations: {a: {service: 4, patience: a.in_system}},
			measures: {w: wait, r: response, l: lost, gone: 'where(lost, wait, 0/0)'}`: {"w": 1, "r": 7 / 3.0, "l": 2 / 3.0, "gone": 1.5},
		three + "stations: {a: {service: 1, patience: 1 / a.queue}}":                           {"loss": 1 / 3.0},
		three + "horizon: 9, stations: {a: {service: {dist: exponential, rate: a.in_system}}}": {"in_system": 3},
		// The second is dropped after a service of 2, and the third after waiting 2 more.
		three + "stations: {a: {service: 2, next: b}, b: {service: 9, capacity: 1}}, measures: {r: response * lost, w: wait}": {"r": 10 / 3.0, "w": 2},
		`sources: [{to: [{if: t > 0, to: a}], trace: {arrivals: [0, 1], services: [5, 4]}}], stations: {a: }`:                 {"response": 2, "loss": 0},
		`sources: [{to: {by_class: {x: a}}, class: x, trace: {arrivals: [0]}}], stations: {a: {service: 3}}`:                  {"x.response": 3},
		// An attribute that a source does not give is 0, whoever had the record before.
		`sources: [{to: a, trace: {arrivals: [0]}, attributes: {x: 4}}, {to: a, trace: {arrivals: [9, 19, 29]}}],
			stations: {a: {service: 1 + x}}`: {"response": 2},
		"horizon: 12, population: {a: 1}, stations: {a: {service: 1 + odd, set: {odd: 1 - odd}, next: a}}": {"a.response": 1.5},
		// 0.1 + 0.2 is 0.3.
		`sources: [{to: a, trace: {arrivals: [1, 2]}, attributes: {x: 0.1, y: 0.2}}],
			stations: {a: {service: x, next: b}, b: {service: y}}, measures: {on_time: response == 0.3}`: {"on_time": 1},
		"warmup: 2, horizon: 4, kendall: D/D/1, arrival_rate: 1, service_rate: 2, measures: {at: t}": {"at": 3},
	} {
		got, err := runColumns(t, text, 2)
		for name, value := range want {
			if err != nil || !slices.Equal(got[name], []float64{value, value}) {
				t.Errorf("%s: %s is %v, want %v; %v", text, name, got[name], value, err)
			}
		}
	}
}

func TestAttributesAndRulesAgreeWithTheory(t *testing.T) {
	const window, poisson, exponential = "warmup: 50, horizon: 1050, ", "interarrival: {dist: exponential, rate: 0.5}", "service: {dist: exponential, mean: 1}"
	for text, want := range map[string]map[string]float64{
		// Joining with probability 1/(n + 1) makes the number present Poisson.
		"sources: [{to: a, " + poisson + "}], stations: {a: {" + exponential + ", balk: a.in_system / (a.in_system + 1)}}": {
			"in_system": 0.5, "loss": 1 - 2*(1-math.Exp(-0.5))},
		// By Pollaczek and Khinchine, where the service's second moment is 2 E[m²] = 13/6.
		"sources: [{to: a, " + poisson + ", attributes: {m: {dist: uniform, min: 0.5, max: 1.5}}}], stations: {a: {service: {dist: exponential, mean: m}}}": {
			"wait": 13.0 / 12},
		// A rule on an attribute thins a Poisson stream.
		"sources: [{to: [{if: u < 0.4, to: a}, {to: {b: 0.5}}], " + poisson + ", attributes: {u: {dist: uniform, min: 0, max: 1}}}], " +
			"stations: {a: {" + exponential + "}, b: {" + exponential + "}}": {"a.response": 1 / 0.8, "b.response": 1 / 0.85, "throughput": 0.5},
		// Cobham's formula for two priorities of equal shares.
		"sources: [{to: a, " + poisson + ", attributes: {priority: {dist: bernoulli, p: 0.5}}}], stations: {a: {" + exponential + ", discipline: priority}}, " +
			"measures: {high: 'where(priority, wait, 0/0)', low: 'where(priority, 0/0, wait)'}": {"high": 2 / 3.0, "low": 4 / 3.0},
		"kendall: M/M/1, arrival_rate: 0.5, service_rate: 1, measures: {none: wait == 0, late: wait > 2}": {"none": 0.5, "late": 0.5 / math.E},
		// To be alone throughout is to find nobody, and to finish before the next comes.
		"kendall: M/M/1/inf/inf/PS, arrival_rate: 0.5, service_rate: 1, measures: {alone: wait == 0}": {"alone": 0.5 / 1.5},
	} {
		const n = 100
		got, err := runColumns(t, window+text, n)
		if err != nil {
			t.Fatalf("%s: %v", text, err)
		}
		for name, value := range want {
			var sum, squares float64
			for _, x := range got[name] {
				sum, squares = sum+x, squares+x*x
			}
			mean := sum / n
			if se := math.Sqrt((squares/n - mean*mean) / (n - 1)); !(math.Abs(mean-value) < 4*se && se < 0.03*value) {
				t.Errorf("%s: %s is %v ± %v, want %v", text, name, mean, se, value)
			}
		}
	}
}

func TestAVaryingDrawIsItsFixedTwin(t *testing.T) {
	for _, service := range []string{"{dist: exponential, mean: X}", "{dist: exponential, rate: 2 * X}", "{dist: weibull, shape: 2, scale: X}"} {
		text := "horizon: 300, sources: [{to: a, interarrival: {dist: exponential, rate: 1}, attributes: {x: 0.75}}], stations: {a: {service: " + service + "}}"
		varying, fixed := replay(t, strings.ReplaceAll(text, "X", "x")), replay(t, strings.ReplaceAll(text, "X", "0.75"))
		if !(math.Abs(varying["response"]/fixed["response"]-1) < 1e-9) {
			t.Errorf("%s gives %v, but when fixed %v", service, varying["response"], fixed["response"])
		}
	}
}

func TestVaryingProbabilitiesRouteAsFixedOnesDo(t *testing.T) {
	const stations = "stations: {a: {service: 1, next: {d: 0.25, b: 0.5 * X}}, b: {service: 2, next: a}, d: {service: 3, next: a}}"
	for _, text := range []string{
		"sources: [{to: {a: 0.5 * X, d: 0.5}, interarrival: 20}], " + stations,
		"population: {a: 2}, " + strings.Replace(stations, "0.25", "0.5", 1),
	} {
		varying, fixed := replay(t, "horizon: 500, "+strings.ReplaceAll(text, "X", "(t >= 0)")), replay(t, "horizon: 500, "+strings.ReplaceAll(text, "X", "1"))
		if fmt.Sprint(varying) != fmt.Sprint(fixed) {
			t.Errorf("%s gives %v, but when fixed %v", text, varying, fixed)
		}
	}
}

func TestDrawnPrioritiesHaveNoClosedForm(t *testing.T) {
	m := mustBuild(t, "horizon: 9, stations: {a: {discipline: preemptive, service: 1}}, "+
		"sources: [{to: a, interarrival: {dist: exponential, rate: 0.5}, attributes: {priority: {dist: bernoulli, p: 0.5}}}]")
	if exact := m.Describe().Metrics[0].Exact; exact != nil {
		t.Errorf("the response is said to be %v, as if nobody were preempted", *exact)
	}
}

func TestAParameterHidesABuiltInName(t *testing.T) {
	const text = "{sources: [{to: a, trace: {arrivals: [1]}, attributes: {x: 1}}], stations: {a: {service: t + x, set: {priority: priority}}}, measures: {m: wait + response}}"
	n, err := spec.Parse("q.yaml", []byte(text), limit.Default())
	if err != nil {
		t.Fatal(err)
	}
	m, err := Kind.Build(n, spec.NewScope(nil, limit.Default()).With("t", 10).With("wait", 100).With("priority", 1))
	if err != nil {
		t.Fatal(err)
	}
	out := make([][]float64, len(m.Describe().Metrics))
	for i := range out {
		out[i] = make([]float64, 1)
	}
	if err := m.NewKernel(random.NewStreams(1, "")).Run(t.Context(), 0, out); err != nil || out[len(out)-1][0] != 111 {
		t.Errorf("the measure is %v, want 111; %v", out[len(out)-1], err)
	}
}

func TestACustomersExpressionsAllocateNothing(t *testing.T) {
	m := mustBuild(t, "horizon: 2000, measures: {m: wait < x}, sources: [{to: a, interarrival: 2, attributes: {x: {dist: uniform, min: 1, max: 2}}}], "+
		"stations: {a: {service: {dist: exponential, mean: x}, balk: a.queue > 3, set: {x: x / 2}, next: [{if: x > 0.7, to: a}]}}")
	kernel, out := m.NewKernel(random.NewStreams(1, "")), make([][]float64, len(m.Describe().Metrics))
	for i := range out {
		out[i] = make([]float64, 1)
	}
	if n := testing.AllocsPerRun(3, func() { _ = kernel.Run(t.Context(), 0, out) }); n > 0 || out[0][0] <= 0 {
		t.Errorf("%v allocations, for a response of %v", n, out[0])
	}
}

func TestAMeasureSeesWaitsWithoutRounding(t *testing.T) {
	for _, text := range []string{
		"stations: {a: {servers: inf, discipline: ps, service: {dist: lognormal, mean: 3, sd: 30}}}, measures: {right: wait == 0}",
		"stations: {a: {servers: inf, discipline: rr, quantum: 0.7, service: {dist: exponential, mean: 1}}}, measures: {right: wait == 0}",
		"stations: {a: {patience: 2, service: {dist: exponential, mean: 1}}}, measures: {right: 'where(lost, wait == 2, wait <= 2)'}",
	} {
		got, err := runColumns(t, "horizon: 250, sources: [{to: a, interarrival: {dist: exponential, rate: 200}}], "+text, 1)
		if err != nil || got["right"][0] != 1 {
			t.Errorf("%s: right for a share of %v; %v", text, got["right"], err)
		}
	}
}

func TestMeasuresOfALineAreThoseOfTheEventLoop(t *testing.T) {
	const rest = `, warmup: 40, measures: {a: wait <= 0.3, b: 'where(wait > 0, log(response) + t * priority, 0/0)', d: lost},
		sources: [{to: s, priority: -2, interarrival: {dist: exponential, rate: 2}}], stations: {s: {service: {dist: exponential, mean: 0.9}, `
	for _, c := range [][2]string{
		{"customers: 1500", "servers: 2}}"},
		{"horizon: 900", "servers: inf, next: u}, u: {service: 0.3}}"},
	} {
		var results [2]string
		// A capacity that is never reached calls for the event loop.
		for i, room := range []string{"", "capacity: 1e6, "} {
			m := mustBuild(t, strings.ReplaceAll(c[0]+rest+room+c[1], "\t", ""))
			if slices.Contains(m.Describe().Facts, "fast path") != (room == "") {
				t.Fatalf("%v has the facts %v", c, m.Describe().Facts)
			}
			n := len(m.Describe().Metrics)
			columns := func() (out [][]float64) {
				for range n {
					out = append(out, make([]float64, 3))
				}
				return out
			}
			out, views, singles := columns(), &engine.Views{engine.Early: columns(), engine.Late: columns()}, []float64{}
			kernel := m.NewKernel(random.NewStreams(1, ""))
			kernel.(engine.Itemizer).Itemize([]int{n - 2}, func(_ int, _ uint64, x []float64) { singles = append(singles, x...) })
			if err := kernel.(engine.Viewer).RunViews(t.Context(), 0, out, views); err != nil || len(singles) == 0 {
				t.Fatal(err, singles)
			}
			results[i] = fmt.Sprint(out[n-3:], views[engine.Early][n-3:], views[engine.Late][n-3:], singles)
		}
		if results[0] != results[1] {
			t.Errorf("%v gives %.600s on the line, and %.600s on the loop", c, results[0], results[1])
		}
	}
}

func TestAMeasuresSingleValuesAreThoseThatItAverages(t *testing.T) {
	m := mustBuild(t, "kendall: M/M/1/3, arrival_rate: 1, service_rate: 1, warmup: 100, horizon: 2000, measures: {gone: lost, kept: 'where(lost, 0/0, response)'}")
	metrics := m.Describe().Metrics
	out, gone := make([][]float64, len(metrics)), len(metrics)-2
	for i := range out {
		out[i] = make([]float64, 1)
	}
	var values [3][]float64
	kernel := m.NewKernel(random.NewStreams(1, ""))
	kernel.(engine.Itemizer).Itemize([]int{gone, gone + 1, 0}, func(i int, _ uint64, x []float64) { values[i] = append(values[i], x...) })
	if err := kernel.Run(t.Context(), 0, out); err != nil || !metrics[gone].Each {
		t.Fatal(err, metrics[gone])
	}
	lost := len(values[0]) - len(values[1])
	if !slices.Equal(values[1], values[2]) || lost < 100 || float64(lost)/float64(len(values[0])) != out[gone][0] {
		t.Errorf("%d left and %d were kept, of %d served; gone is %v", len(values[0]), len(values[1]), len(values[2]), out[gone])
	}
}

func TestMistakesInAttributesAndRulesAreNamed(t *testing.T) {
	source := func(keys string) string {
		return "horizon: 9, stations: {a: {service: 1}}, sources: [{to: a, interarrival: 1, " + keys + "}]"
	}
	const fed = "sources: [{to: a, interarrival: 1, attributes: {size: 2}}], "
	station := func(keys string) string {
		return "horizon: 9, " + fed + "stations: {b: {service: 1}, a: {" + keys + "}}"
	}
	const closed = "horizon: 9, population: {a: 1}, stations: {a: {service: 1, "
	for _, c := range [][2]string{
		{source("attributes: {c: 1}"), "a parameter's name"},
		{source("attributes: {wait: 1}"), "meaning of its own"},
		{source("attributes: {job size: 1}"), "could not name"},
		{source("attributes: {class: 1}"), "not an attribute"},
		{source("attributes: {x: y, y: 1}"), "before this source has drawn"},
		{station("service: siez"), "size"},
		{station("service: {dist: exponential, mean: a.qeueu}"), "a.queue"},
		{station("service: {dist: normal, mean: size, sd: -1}"), "sd cannot be -1"},
		{station("service: wait"), "only a measure"},
		{station("service: 1, balk: 5"), "probability"},
		{station("service: 1, balk: queue > 5"), "name the station"},
		{station("service: 1, set: {sise: 1}"), "size"},
		{station("service: 1, set: {class: b}"), "station's name"},
		{station("service: 1, set: {class: 'where(size > 1, x, y)'}"), "one name"},
		{station("service: {by_class: {x: 1}}, set: {class: x}"), "no service for the customers with no class"},
		{station("service: 1, next: [{to: leave}]"), "to: {}"},
		{station("service: 1, next: [a, b]"), "{fork: [a, b]}"},
		{station("service: 1, next: {if: size > 1, to: b}"), "stands in a list"},
		{station("service: 1, next: [{if: size > 1}]"), "no to"},
		{station("service: 1, next: [{to: a}, {to: b}]"), "never reached"},
		{station("service: 1, next: [{if: class == 1, to: b}]"), "by_class"},
		{station("service: 1") + ", measures: {a.wait: 1}", "already has a metric"},
		{station("service: 1") + ", measures: {n: a.queue}", "only the customer who leaves"},
		{"horizon: 9, " + fed + "stations: {a: {service: 1, next: [{if: size > 1, to: b}]}, b: }", `"b" has no service`},
		{"customers: 9, " + fed + "stations: {a: {service: 1, next: [{if: c > 1, to: a}]}}", "never leave"},
		{closed + "next: [{if: t < 1, to: a}]}}", "leaks"},
		{closed + "next: a, balk: 0.1}}", "can balk"},
		{closed + "next: a}}, measures: {w: wait}", "nobody leaves"},
	} {
		if _, err := buildText(c[0]); err == nil || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%s: got %v, want %q", c[0], err, c[1])
		}
	}
	for _, c := range [][2]string{
		{station("service: size - t"), "-1 at time 3, but a duration cannot be negative"},
		{station("service: {dist: normal, mean: 9, sd: 1 - t}"), "sd cannot be -1"},
		{station("service: 1, next: {a: 0.5, b: size / 3}"), "cannot be more than 1"},
		{closed + "next: {a: 1 / t}}}", "must be 1"},
		{station("service: 1, balk: size"), "must be a probability"},
		{station("service: 1, next: [{if: sqrt(-size), to: b}]"), "must be a number"},
		{station("service: 1, set: {priority: size / 0}"), "must be finite"},
		{"customers: 9, " + fed + "stations: {a: {service: size / 0}}", "needs a horizon"},
	} {
		if _, err := runColumns(t, c[0], 1); err == nil || !strings.Contains(err.Error(), c[1]) || !strings.Contains(err.Error(), "q.yaml:1:") {
			t.Errorf("%s: got %v, want %q", c[0], err, c[1])
		}
	}
}
