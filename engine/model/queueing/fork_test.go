package queueing

import (
	"errors"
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

// forkModel has one customer, who comes at time 0 and takes a route.
func forkModel(to, stations string) string {
	return "horizon: 10, sources: [{trace: {arrivals: [0]}, to: " + to + "}], stations: {" + stations + "}"
}

func TestForksWorkedByHand(t *testing.T) {
	const abc = "a: {service: 1}, b: {service: 2}, c: {service: 4}"
	type values = map[string]float64
	for name, c := range map[string]struct {
		text string
		want values
	}{
		"all":              {forkModel("{fork: [a, b], then: c}", abc), values{"response": 6, "wait": 0, "in_system": 0.6, "throughput": 0.1}},
		"a repeated name":  {forkModel("{fork: [b, b]}", abc), values{"response": 4, "wait": 2, "b.in_system": 0.6, "b.throughput": 0.2}},
		"the rest run on":  {forkModel("{fork: [c, a, b], wait_for: 2}", abc), values{"response": 2, "in_system": 0.2, "c.utilization": 0.4}},
		"waiting for none": {forkModel("{fork: [c], wait_for: 0, then: a}", abc), values{"response": 1, "wait": 0, "c.throughput": 0.1}},
		"cancelled in service and in line": {forkModel("{fork: [c, c, a], wait_for: 1, cancel: true}", abc),
			values{"c.utilization": 0.1, "c.queue": 0.1, "c.throughput": 0, "c.loss": 0}},
		"cancelled while sharing": {forkModel("{fork: [s, s, a], wait_for: 1, cancel: true, then: s}", abc+", s: {service: 3, discipline: ps}"),
			values{"response": 4, "s.in_system": 0.5, "s.utilization": 0.4}},
		"cancelled while blocked": {forkModel("{fork: [z, y, b], wait_for: 1, cancel: true, then: y}",
			abc+", y: {service: 1, next: z}, z: {service: 5, capacity: 1, when_full: block}"), values{"response": 8, "y.queue": 0.1, "z.utilization": 0.7}},
		"cancelled at a fork": {forkModel("{fork: [b, y], wait_for: 1, cancel: true}", abc+", y: {service: 1, next: {fork: [c, c], timeout: 3, retries: 1}}"),
			values{"response": 2, "in_system": 0.2, "c.in_system": 0.2}},
		"nested":                {forkModel("{fork: [a, y], then: a}", abc+", y: {service: 1, next: {fork: [b, b], then: a}}"), values{"response": 7, "wait": 2, "in_system": 0.7}},
		"done as time runs out": {forkModel("{fork: [y], timeout: 0.3}", "y: {service: 0.1, next: z}, z: {service: 0.2}"), values{"response": 0.3, "loss": 0}},
		"a decimal attribute as timeout": {"horizon: 0.3, sources: [{trace: {arrivals: [0]}, attributes: {limit: 0.1}, to: {fork: [c], timeout: limit, retries: 2}}], " +
			"stations: {c: {service: 0.5}}", values{"loss": 1}},
		"cancelled with resources": {"resources: {key: 1}, " + forkModel("{fork: [y, y, a], wait_for: 1, cancel: true, then: y}", abc+", y: {service: 3, servers: inf, take: {key: 1}}"),
			values{"response": 4, "wait": 0, "key.utilization": 0.4}},
		"an earlier try does not count": {forkModel("{fork: [b], timeout: 1.5, retries: 1, backoff: 0.25}", abc),
			values{"loss": 1, "in_system": 0.325, "b.throughput": 0.2, "b.loss": 0}},
		"a timeout cancels":     {forkModel("{fork: [c], timeout: 1, retries: 2, backoff: 1, cancel: true}", abc), values{"in_system": 0.5, "c.utilization": 0.3}},
		"a lost copy is spared": {forkModel("{fork: [y, y, b], wait_for: 2}", abc+", y: {service: 1, capacity: 1}"), values{"response": 2, "loss": 0, "y.loss": 0.5}},
		"too many are lost":     {forkModel("{fork: [y, y, c]}", abc+", y: {service: 1, patience: 0.5}"), values{"loss": 1, "in_system": 0.05, "c.throughput": 0.1}},
		"tried until there is room": {"population: {y: 1}, " + forkModel("{fork: [y], retries: inf, backoff: 0.5}", "y: {service: 2, capacity: 1}"),
			values{"response": 3, "wait": 1, "loss": 0, "y.loss": 4.0 / 6}},
		"the window's edges": {"warmup: 3, " + forkModel("{fork: [y, y, y], then: y}", "y: {service: 5}"), values{"in_system": 1, "y.in_system": 16.0 / 7}},
		"a trace's service": {"horizon: 10, sources: [{trace: {arrivals: [0], services: [3]}, to: {fork: [y, y], then: a}}], stations: {y: {}, " + abc + "}",
			values{"response": 7, "wait": 3}},
		"what copies inherit": {"horizon: 10, sources: [{trace: {arrivals: [0]}, class: gold, attributes: {size: 2}, to: {by_class: {gold: [{if: size > 1, to: " +
			"{fork: [y], timeout: size + 1, then: y}}]}}}], stations: {y: {service: {by_class: {gold: size}}, set: {size: 9}}}, measures: {n: size + lost}",
			values{"gold.response": 4, "n": 9}},
		"a finite source": {"horizon: 10, sources: [{population: 1, interarrival: 1, to: {fork: [a, y], wait_for: 1}}], stations: {a: {service: 1}, y: {service: 3, servers: inf}}",
			values{"throughput": 0.5, "in_system": 0.5}},
		"a closed network": {"horizon: 10, warmup: 1.5, population: {a: 2}, stations: {a: {service: 1, next: {fork: [b, b, c], then: a}}, b: {service: 2}, c: {service: 1}}",
			values{"in_system": 2}},
		"a station called fork": {forkModel("{fork: 1}", "fork: {service: 1, next: {fork: [then, then], then: then}}, then: {service: 1}"), values{"response": 4}},
	} {
		got := replay(t, c.text)
		for metric, want := range c.want {
			if value, ok := got[metric]; !ok || !(math.Abs(value-want) <= 1e-12*want) {
				t.Errorf("%s: %s is %v, want %v", name, metric, value, want)
			}
		}
	}
}

// forkRuns builds a model under a limit on customers, and returns a function that runs its first replications.
func forkRuns(t *testing.T, text string, replications int) (run func() error, columns map[string][]float64) {
	t.Helper()
	limits := limit.Default()
	limits.Customers = 200_000
	n, err := spec.Parse("q.yaml", []byte("{"+text+"}"), limits)
	if err != nil {
		t.Fatal(err)
	}
	m, err := Kind.Build(n, spec.NewScope(traces, limits))
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	var out [][]float64
	columns = map[string][]float64{}
	for _, metric := range m.Describe().Metrics {
		columns[metric.Name] = make([]float64, replications)
		out = append(out, columns[metric.Name])
	}
	kernel, ctx := m.NewKernel(random.NewStreams(1, "")), t.Context()
	return func() error { return kernel.Run(ctx, 0, out) }, columns
}

func TestForksAgreeWithTheory(t *testing.T) {
	const (
		server       = "{service: {dist: exponential, rate: 1}}"
		delay        = "{servers: inf, service: {dist: exponential, rate: 1}}"
		replications = 30
	)
	late := math.Exp(-1)
	for _, c := range []struct {
		to, stations string
		want         map[string]float64
	}{
		// Flatto and Hahn's (12 - ρ)/(8(μ - λ)).
		{"{fork: [a, b]}", "a: " + server + ", b: " + server, map[string]float64{"response": 2.875, "in_system": 2.875 / 2, "a.in_system": 1}},
		// The second least of three exponentials.
		{"{fork: [a, a, a], wait_for: 2, cancel: true}", "a: " + delay, map[string]float64{"response": 5.0 / 6, "a.in_system": 1}},
		// Redundancy with cancelling on every server is one M/M/1 of their joint speed.
		{"{fork: [a, b], wait_for: 1, cancel: true}", "a: " + server + ", b: " + server, map[string]float64{"response": 1 / 1.5, "a.utilization": 0.25}},
		{"{fork: [a], timeout: 1, retries: 2, backoff: 0.25}", "a: " + delay, map[string]float64{"loss": late * late * late, "a.in_system": (1 + late + late*late) / 2}},
		// Each visit leads to 0.5 more, so a customer makes two.
		{"a", "a: {servers: inf, service: 1, next: {b: 0.25}}, b: {service: 0, next: {fork: [a, a]}}", map[string]float64{"a.in_system": 1, "throughput": 0.5}},
	} {
		text := fmt.Sprintf("warmup: 100, horizon: 4000, sources: [{interarrival: {dist: exponential, rate: 0.5}, to: %s}], stations: {%s}", c.to, c.stations)
		run, columns := forkRuns(t, text, replications)
		if err := run(); err != nil {
			t.Fatal(err)
		}
		for metric, want := range c.want {
			var sum, squares float64
			for _, x := range columns[metric] {
				sum, squares = sum+x, squares+x*x
			}
			mean := sum / replications
			if spread := math.Sqrt((squares/replications - mean*mean) / (replications - 1)); !(math.Abs(mean-want) < 4*spread) {
				t.Errorf("%s: %s is %v ± %v, want %v", c.to, metric, mean, spread, want)
			}
		}
	}
}

// Three customers leave, after 1 each. At the end a fourth has waited for 0.5, and four slow copies are still there.
func TestTheHorizonCutsOffCustomersAndNotCopies(t *testing.T) {
	m := mustBuild(t, "horizon: 8.5, sources: [{interarrival: 2, to: {fork: [a, b], wait_for: 1}}], stations: {a: {service: 1}, b: {service: 99}}")
	columns := func() (out [][]float64) {
		for range m.Describe().Metrics {
			out = append(out, []float64{0})
		}
		return out
	}
	views := engine.Views{engine.Uncut: columns()}
	err := m.NewKernel(random.NewStreams(1, "")).(engine.Viewer).RunViews(t.Context(), 0, columns(), &views)
	if response := views[engine.Uncut][0][0]; err != nil || response != 3.5/4 {
		t.Errorf("the uncut response is %v (%v), want 0.875", response, err)
	}
}

func TestForksAllocateNothingForACustomer(t *testing.T) {
	run, _ := forkRuns(t, "horizon: 2000, sources: [{interarrival: {dist: exponential, rate: 1}, to: {fork: [a, a, {fork: [a, a]}], "+
		"wait_for: 2, cancel: true, timeout: 1, retries: 1}}], stations: {a: {servers: 8, service: {dist: exponential, rate: 1}}}", 1)
	if allocations := testing.AllocsPerRun(2, func() {
		if err := run(); err != nil {
			t.Fatal(err)
		}
	}); allocations > 5 {
		t.Errorf("a replication of 2000 customers allocates %v times", allocations)
	}
}

func TestRunawayForksEnd(t *testing.T) {
	const stuck = "a: {service: 1, capacity: 1, when_full: block, next: b}, b: {service: 1, capacity: 1, when_full: block, next: {a: 0.999999}}"
	for _, c := range [][2]string{
		{forkModel("a", "a: {service: 0, next: {fork: [a, a], timeout: 1}}"), "keep forking"},
		{forkModel("{fork: [a, a, a], timeout: 0.00001, retries: inf}", "a: {service: 1}"), "storm of retries"},
		{forkModel("{fork: [a, a], retries: inf}", "a: {service: 1, capacity: 1}"), "give it a backoff"},
		{forkModel("{fork: [a], timeout: {dist: normal, mean: 1, sd: 9}, retries: 99}", "a: {service: 99}"), "negative"},
		{"horizon: 9, population: {a: 1}, stations: {a: {service: 1, next: {fork: [b, b], then: a}}, b: {service: 1, capacity: 1}}", "leaks"},
		{forkModel("{fork: [a, b], cancel: true}", stuck), "deadlock"},
		{forkModel("{fork: [a, b, c], cancel: true}", stuck+", c: {service: 3}"), "deadlock"},
		// A deadlock that a fork breaks is none.
		{forkModel("{fork: [a, b], cancel: true, timeout: 5}", stuck), ""},
		{forkModel("{fork: [a, b, c], cancel: true, wait_for: 1}", stuck+", c: {service: 3}"), ""},
		// A chain of 20,000 forks is joined, and one is cancelled.
		{forkModel("a", "a: {service: 0.00005, next: [{if: t < 1, to: {fork: [a]}}]}"), ""},
		{forkModel("{fork: [a], timeout: 1, cancel: true}", "a: {service: 0.00005, next: [{if: t < 2, to: {fork: [a]}}]}"), ""},
	} {
		run, _ := forkRuns(t, c[0], 1)
		if err := run(); (err == nil) != (c[1] == "") || err != nil && !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%s\ngives %v\nwant %q", c[0], err, c[1])
		}
	}
}

func TestForksWarnOfOverloads(t *testing.T) {
	for to, want := range map[string][]string{
		"{fork: [a, a]}":                                    nil,
		"{fork: [a, a, a]}":                                 {"unstable"},
		"{fork: [a, a], then: a}":                           {"unstable"},
		"{fork: [a, a, a], wait_for: 1, cancel: true}":      nil,
		"{fork: [a], timeout: 1, retries: 1}":               nil,
		"{fork: [a], timeout: 1, retries: 2}":               {"retry_storm"},
		"{fork: [a], timeout: 1, retries: inf}":             {"retry_storm"},
		"{fork: [a], timeout: 1 + a.queue, retries: 2}":     {"retry_storm"},
		"{fork: [a], timeout: inf, retries: 2}":             nil,
		"{fork: [a], timeout: 1, retries: 2, cancel: true}": nil,
	} {
		d := mustBuild(t, "horizon: 9, sources: [{interarrival: {dist: exponential, rate: 0.4}, to: "+to+"}], stations: {a: {service: {dist: exponential, rate: 1}}}").Describe()
		var got []string
		for _, w := range d.Warnings {
			got = append(got, w.Code)
		}
		if !slices.Equal(got, want) || slices.ContainsFunc(d.Metrics, func(m engine.Metric) bool { return m.Exact != nil }) {
			t.Errorf("%s warns %v, want %v and no exact values", to, got, want)
		}
	}
}

func TestMistakesInForks(t *testing.T) {
	const a = "a: {service: 1}"
	closed := func(next string) string {
		return "horizon: 9, population: {b: 1}, stations: {" + a + ", b: {service: 1, next: " + next + "}}"
	}
	for _, c := range [][2]string{
		{forkModel("{fork: a}", a), "needs a list"},
		{forkModel("{fork: []}", a), "needs a list"},
		{forkModel("{fork: [a, ~]}", a), "no station"},
		{forkModel("{fork: [a, z]}", a), `"z"`},
		{forkModel("{fork: [a], retry: 1}", a), "retries"},
		{forkModel("{fork: [a], wait_for: 2}", a), "only 1 station"},
		{forkModel("{fork: [a], retries: -1}", a), "-1"},
		{forkModel("{fork: [a], timeout: -1}", a), "-1"},
		{forkModel("{fork: [a], backoff: {dist: exponential, rate: 0}}", a), "never ends"},
		{forkModel("{a: 1, timeout: 2}", a), "belongs with a fork"},
		{forkModel("{fork: [a, b]}", a+", b: {}"), "no service"},
		{forkModel("a", "a: {service: 1, next: {fork: [a, a]}}"), "never be done"},
		{"customers: 9, sources: [{interarrival: 1, to: b}], stations: {" + a + ", b: {service: 1, next: {fork: [a], then: b}}}", "never leave"},
		{closed("{fork: [a]}"), "leave after"},
		{closed("{fork: [a, b], then: b}"), "never be done"},
		{closed("{fork: [a], timeout: 1, then: b}"), "times out"},
	} {
		_, err := buildText(c[0])
		placed, ok := errors.AsType[*spec.Error](err)
		if !ok || !strings.HasPrefix(placed.Error(), "q.yaml:1:") || !strings.Contains(placed.Error(), c[1]) {
			t.Errorf("%s\ngives %v\nwant %s", c[0], err, c[1])
		}
	}
}

func TestTheTraceOfAFork(t *testing.T) {
	m := mustBuild(t, forkModel("{fork: [a, b], wait_for: 1, timeout: 1, retries: 1, cancel: true}", "a: {service: 'where(t > 0, 1, 2)'}, b: {service: 3}"))
	var got []string
	err := m.NewKernel(random.NewStreams(1, "")).(engine.Tracer).Trace(t.Context(), 0, func(row ...string) error {
		if row[1] != "arrive" && row[1] != "start" {
			got = append(got, strings.Join(row[:3], " "))
		}
		return nil
	})
	const want = "0 fork 1, 0 copy 2, 0 copy 3, 1 timeout 1, 1 cancel 2, 1 cancel 3, 1 retry 1, 1 copy 4, 1 copy 5, 2 finish 4, 2 done 4, 2 join 1, 2 cancel 5, 2 depart 1"
	if text := strings.Join(got[1:], ", "); err != nil || text != want {
		t.Errorf("the trace is %s (%v)\nwant %s", text, err, want)
	}
}
