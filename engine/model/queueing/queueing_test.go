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
	"github.com/croupier-sim/croupier/internal/input/spec/spectest"
	"github.com/croupier-sim/croupier/internal/study/runner"
)

var traces = spectest.Files{
	"log.csv":   "When, Job Size ,C\n2024-01-01 00:00:00.5,4,1\n2024-01-01 00:00:01.5,2,3\n",
	"late.csv":  "at,size\n2,1\n1,1\n",
	"early.csv": "at\n-1\n1\n",
	"gaps.csv":  "at,a,b\n0,1,1\n1,,50\n1,50,NA\n1,1,2\n",
	"days.csv":  "at;size\n01/02/2024;1,500\n02/02/2024;2,500\n",
}

// buildText builds a model from the inside of its map.
func buildText(text string) (engine.Model, error) {
	n, err := spec.Parse("q.yaml", []byte("{"+text+"}"), limit.Default())
	if err != nil {
		return nil, err
	}
	bind := spec.NewScope(traces, limit.Default()).Binder([]string{"c", "many", "order"})
	return Kind.Build(n, bind([]spec.Value{{Number: 2}, {Text: "inf", IsText: true}, {Text: "lcfs", IsText: true}}))
}

func mustBuild(t testing.TB, text string) engine.Model {
	t.Helper()
	m, err := buildText(text)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return m
}

func replay(t *testing.T, text string) map[string]float64 {
	t.Helper()
	m := mustBuild(t, text)
	metrics := m.Describe().Metrics
	r := runner.New(runner.Job{Model: m, Streams: random.NewStreams(1, ""), Sketched: make([]bool, len(metrics))})
	defer r.Close()
	row, err := r.Replay(t.Context(), 3, nil)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	values := map[string]float64{}
	for i, metric := range metrics {
		values[metric.Name] = row[i]
	}
	return values
}

func TestKendallIsShortForTheFullForm(t *testing.T) {
	const poisson, exponential = "interarrival: {dist: exponential, rate: 2}", "service: {dist: exponential, rate: 4}"
	for _, c := range []struct{ notation, source, station string }{
		{"M/M/1", poisson, exponential},
		{"'m / d / ${c} / ∞ / INF / lifo'", poisson, "service: 0.25, servers: 2, discipline: lcfs"},
		{"'E${c}/E(c+1)/c/c+1'", "interarrival: {dist: erlang, k: 2, mean: 0.5}", "service: {dist: erlang, k: 3, mean: 0.25}, servers: c, capacity: 3"},
		{"M/h2/inf, service_scv: 3", poisson, "service: {dist: hyperexponential, mean: 0.25, scv: 3}, servers: many"},
		{"M/M/1/3/5/RR, quantum: 0.1", poisson + ", population: 5", exponential + ", capacity: 3, discipline: rr, quantum: 0.1"},
		{"'M/M/1/inf/inf/${order}', quantum: 1", poisson, exponential + ", discipline: '${order}', quantum: 1"},
	} {
		short := replay(t, "horizon: 50, arrival_rate: 2, service_rate: 4, kendall: "+c.notation)
		full := replay(t, fmt.Sprintf("horizon: 50, sources: [{to: queue, %s}], stations: {queue: {%s}}", c.source, c.station))
		if fmt.Sprint(short) != fmt.Sprint(full) {
			t.Errorf("%s gives %v, but in full %v", c.notation, short, full)
		}
	}
}

func TestCasesWorkedByHand(t *testing.T) {
	const one = "sources: [{to: a, trace: {arrivals: [0]}}], "
	log := func(service string) string {
		return "stations: {a: }, sources: [{to: a, trace: {file: log.csv, arrival: when, service: " + service + "}}]"
	}
	for text, response := range map[string]float64{
		"kendall: G/G/1, interarrival: 2, service: 1.5, customers: 3":                                                          1.5,
		"stations: {a: }, sources: [{to: a, trace: {arrivals: [0, 1], services: [3, 1]}}]":                                     3,
		"stations: {a: }, sources: [{to: a, trace: {file: gaps.csv, arrival: at, service: a + b}}]":                            3,
		"stations: {a: }, sources: [{to: a, trace: {file: days.csv, arrival: at, service: size, dates: dmy, decimal: comma}}]": 2,
		log("job size"):         4.5,
		log("'`JOB SIZE` / c'"): 2,
		log("'C * c'"):          4.5,
		log("2"):                2.5,
		log("'`2` + 0 * ${c}'"): 4.5,
		one + "stations: {a: {service: 1, next: {shortest: 1}}, shortest: {service: 2, next: {by_class: 1}}, by_class: {service: 4}}": 7,
		one + "stations: {a: {service: 1, next: {SHORTEST: [b, shortest]}}, shortest: {service: 2}, b: {service: 4}, unvisited: }":    5,
		`sources: [{to: a, class: x, trace: {arrivals: [0]}}, {to: {shortest: [a]}, class: y, trace: {arrivals: [9]}}],
		 stations: {a: {service: {by_class: {x: 1, y: 2}}, next: {by_class: {x: b}}}, b: {service: {by_class: {x: 4}}}}`: 3.5,
	} {
		if got := replay(t, strings.ReplaceAll(text, "\t", ""))["response"]; got != response {
			t.Errorf("%s: the response is %v, want %v", text, got, response)
		}
	}
}

func TestOtherSourcesLeaveASourcesDrawsAlone(t *testing.T) {
	const (
		rest = "horizon: 99, stations: {a: {service: 0.5}, b: {service: 0.5}}, sources: "
		a, b = "{to: a, interarrival: {dist: exponential, rate: 1}}", "{to: b, interarrival: {dist: exponential, rate: 1}}"
	)
	alone, second, twice := replay(t, rest+"["+a+"]"), replay(t, rest+"["+b+", "+a+"]"), replay(t, rest+"["+a+", "+a+"]")
	if alone["a.wait"] != second["a.wait"] || second["a.wait"] == second["b.wait"] {
		t.Errorf("alone %v, beside another %v", alone, second)
	}
	if sources := mustBuild(t, rest+"["+a+", "+a+"]").(model).sys.Sources; sources[0].Name == sources[1].Name || twice["a.wait"] <= alone["a.wait"] {
		t.Errorf("two alike give %v", twice)
	}
}

func TestClosedNetworksThatHoldTheirCustomers(t *testing.T) {
	for _, stations := range []string{
		"a: {service: 1, next: {a: 0.7, b: 0.2999999999}}, b: {service: 1, next: a, capacity: 3}, unvisited: ",
		"a: {service: 1, next: b}, b: {service: 1, next: a, capacity: 1, when_full: block}",
		"a: {service: 1, next: a, servers: 3, patience: 0.1}",
	} {
		if got := replay(t, "horizon: 50, population: {a: 3}, stations: {"+stations+"}")["in_system"]; math.Abs(got-3) > 1e-9 {
			t.Errorf("%s holds %v", stations, got)
		}
	}
}

func TestDescribe(t *testing.T) {
	headlines := func(d engine.Description) (names []string) {
		for _, m := range d.Metrics {
			if m.Headline {
				names = append(names, m.Name)
			}
		}
		return names
	}
	open := mustBuild(t, "kendall: M/M/1, arrival_rate: 1, service_rate: 1.25, horizon: 9").Describe()
	if exact := open.Metrics[0].Exact; !slices.Equal(headlines(open), []string{"response"}) || exact == nil || math.Abs(*exact-4) > 1e-12 || open.Warnings != nil {
		t.Errorf("M/M/1 gives %+v", open)
	}
	over := mustBuild(t, "kendall: M/M/2, arrival_rate: 3, service_rate: 1, horizon: 9").Describe()
	if w := over.Warnings; len(w) != 1 || w[0].Code != "unstable" || !strings.Contains(w[0].Message, `"queue" is offered a load of 1.5`) || over.Metrics[0].Exact != nil {
		t.Errorf("an overload gives %+v", over)
	}
	closed := mustBuild(t, "horizon: 9, population: {b: 1}, stations: {b: {service: 1, next: a}, a: {service: 1, next: b}}").Describe()
	if got := headlines(closed); !slices.Equal(got, []string{"a.throughput", "b.throughput"}) {
		t.Errorf("a closed network's headlines are %v", got)
	}
}

func BenchmarkBuildRing(b *testing.B) {
	for _, n := range []int{100, 1000} {
		var text strings.Builder
		for i := range n {
			fmt.Fprintf(&text, "s%d: {service: 1, next: {s%d: 0.9}}, ", i, (i+1)%n)
		}
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				mustBuild(b, "customers: 9, sources: [{to: s0, interarrival: 2}], stations: {"+text.String()+"}")
			}
		})
	}
}
