package queueing

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/random"
)

// visitor is a source of one class, with a trace.
func visitor(class, to string, priority int, arrivals string) string {
	return fmt.Sprintf("{class: %s, to: %s, priority: %d, trace: {arrivals: [%s]}}", class, to, priority, arrivals)
}

// withResources is a model with resources.
func withResources(resources, stations string, sources ...string) string {
	return fmt.Sprintf("resources: {%s}, stations: {%s}, sources: [%s]", resources, stations, strings.Join(sources, ", "))
}

// replicate returns each metric's values in some replications, which share a kernel.
func replicate(t *testing.T, text string, replications int) (map[string][]float64, error) {
	t.Helper()
	m := mustBuild(t, text)
	values, columns := map[string][]float64{}, [][]float64{}
	for _, metric := range m.Describe().Metrics {
		values[metric.Name] = make([]float64, replications)
		columns = append(columns, values[metric.Name])
	}
	return values, m.NewKernel(random.NewStreams(1, "")).Run(t.Context(), 0, columns)
}

type figures = map[string]float64

// checkFigures runs twice, since nothing may be left over from the first.
func checkFigures(t *testing.T, name, text string, want figures) {
	t.Helper()
	got, err := replicate(t, text, 2)
	if err != nil {
		t.Errorf("%s: %v", name, err)
		return
	}
	for metric, value := range want {
		if len(got[metric]) == 0 || slices.ContainsFunc(got[metric], func(x float64) bool { return !(math.Abs(x-value) < 1e-12) }) {
			t.Errorf("%s: %s is %v, want %v", name, metric, got[metric], value)
		}
	}
}

func TestResourcesWorkedByHand(t *testing.T) {
	const (
		one, two = "{servers: inf, needs: {r: 1}, service: 4}", "{servers: inf, needs: {r: 2}, service: 4}"
		bySize   = "servers: inf, needs: {r: {by_class: {x: 1, y: 2, z: 1}}}, service: 4"
	)
	x := func(to, arrivals string) string { return visitor("x", to, 0, arrivals) }
	y := func(to, arrivals string) string { return visitor("y", to, 0, arrivals) }
	z := func(to, arrivals string) string { return visitor("z", to, 0, arrivals) }
	urgent := func(to, arrivals string) string { return visitor("u", to, 1, arrivals) }
	for _, c := range []struct {
		name, text string
		want       figures
	}{
		{"a take lasts until leaving", withResources("bed: 2, r: 1", "a: {servers: inf, take: {bed: 1}, needs: {r: 1}, service: 2, next: b}, b: {servers: inf, service: 10}", x("a", "0, 0, 0")),
			figures{"response": 50.0 / 3, "bed.utilization": 36.0 / 48, "r.utilization": 6.0 / 24}},
		{"or until it is given", withResources("r: 1", "a: {take: {r: 1}, service: 1, next: b}, b: {give: {r: 1}, service: 2, next: d}, d: {servers: inf, service: 9}", x("a", "0, 0")),
			figures{"wait": 1.5}},
		{"the longest waiting goes first", withResources("r: 1", "a: "+one+", b: "+one, x("a", "0"), y("b", "1"), z("a", "2")), figures{"y.wait": 3, "z.wait": 6}},
		{"after the higher priority", withResources("r: 1", "a: "+one+", b: "+one, x("a", "0"), y("a", "1"), urgent("b", "2")), figures{"u.wait": 2, "y.wait": 7}},
		{"waiting counts from arrival, not from heading the line", withResources("r: 1", "a: "+one+", b: "+one, x("a", "0, 1"), y("a", "2"), z("b", "3")), figures{"y.wait": 6, "z.wait": 9}},
		{"a line is strict", withResources("r: 2", "a: {"+bySize+"}", x("a", "0"), y("a", "1"), z("a", "2")), figures{"y.wait": 3, "z.wait": 6}},
		{"a head holds up no other station", withResources("r: 2", "a: "+one+", b: "+two, x("a", "0"), urgent("b", "1"), z("a", "2")), figures{"z.wait": 0, "u.wait": 5}},
		{"a head who gives up lets the next start", withResources("r: 2", "a: {patience: 2, "+bySize+"}", x("a", "0"), y("a", "1"), z("a", "2")), figures{"z.wait": 1, "loss": 1.0 / 3}},
		{"under lcfs the newcomer is the head", withResources("r: 2", "a: {discipline: lcfs, "+bySize+"}", x("a", "0"), y("a", "1"), z("a", "2")), figures{"z.wait": 0, "y.wait": 5}},
		{"all comes back together", withResources("r: 1, bed: 1", "a: {needs: {r: 1}, take: {bed: 1}, service: 4}, b: "+one, x("a", "0"), y("b", "1"), urgent("a", "2")), figures{"u.wait": 2}},
		{"the blocked return their needs", withResources("r: 1", "a: {needs: {r: 1}, service: 1, next: b}, b: {capacity: 1, when_full: block, service: 9}, d: "+one, x("a", "0, 0"), y("d", "1.5")),
			figures{"y.wait": 0.5}},
		{"the dropped return what they took", withResources("r: 1", "a: {take: {r: 1}, service: 1, next: b}, b: {capacity: 1, service: 9}", y("b", "0"), x("a", "0, 0")),
			figures{"a.wait": 0.5, "r.utilization": 2.0 / 9}},
		{"the preempted return needs and keep takes", withResources("r: 1, bed: 2", "a: {discipline: preemptive, needs: {r: 1}, take: {bed: 1}, service: 4}", x("a", "0"), urgent("a", "1")),
			figures{"u.wait": 0, "x.wait": 4, "r.utilization": 1, "bed.utilization": 0.75}},
		{"nobody preempts in vain", withResources("bed: 1", "a: {discipline: preemptive, take: {bed: 1}, service: 4}", x("a", "0"), urgent("a", "1")), figures{"u.wait": 3, "x.wait": 0}},
		{"needs go back between turns", withResources("r: 1", "a: {discipline: rr, quantum: 1, needs: {r: 1}, service: 2}, b: "+one, y("a", "0"), urgent("b", "0.5")), figures{"u.wait": 0.5, "y.wait": 4}},
		{"a pool limits sharing", withResources("r: 2", "a: {discipline: ps, needs: {r: 1}, service: 1}", x("a", "0, 0"), y("a", "0.5")), figures{"x.response": 2, "y.response": 2.5, "y.wait": 1.5}},
		{"a falling capacity takes nothing back", withResources("r: {at: [0, 1, 6], values: [2, 0, 1]}", "a: "+one, x("a", "0"), y("a", "2")),
			figures{"x.wait": 0, "y.wait": 4, "r.utilization": 8.0 / 9}},
		{"a capacity falls after an end of service", withResources("r: {at: [0, 4, 9], values: [1, 0, 1]}", "a: "+one, x("a", "0"), y("a", "1")), figures{"y.wait": 3}},
		{"schedules change together", withResources("r: {at: [0, 1], values: [0, 1]}, s: {at: [0, 1, 5], values: [1, 0, 1]}", "a: {needs: {r: 1, s: 1}, service: 1}", x("a", "0")), figures{"wait": 5}},
		{"decimal times tie", withResources("r: {at: [0, 0.3, 9], values: [1, 0, 1]}", "a: {needs: {r: 1}, service: 0.1}", x("a", "0, 0, 0, 0")), figures{"wait": 0.15}},
		{"decimal amounts add up", withResources("r: 0.3, s: 1", "a: {servers: inf, needs: {r: 0.1}, service: 1}, b: {servers: inf, needs: {s: 1/6}, service: 1}", x("a", "0, 0, 0, 0"), y("b", "0, 0, 0, 0, 0, 0")),
			figures{"x.wait": 0.25, "y.wait": 0}},
		{"a tank spills", withResources("r: {capacity: 100, initial: 50, consumed: true}", "a: {take: {r: 40}, service: 1}, b: {give: {r: 500}, service: 5}", x("a", "0, 1"), y("b", "4")),
			figures{"x.wait": 4, "r.utilization": (9*0.9 + 0.4) / 10}},
		{"a tank lends", withResources("r: {capacity: 1, consumed: true}", "a: "+one, x("a", "0, 0")), figures{"wait": 2, "r.utilization": 1}},
		{"no limit", withResources("r: inf", "a: "+two, x("a", "0, 0")), figures{"wait": 0, "r.utilization": 0}},
		{"an amount may be an expression", withResources("r: 5", "a: {take: {r: size}, service: 1, next: b}, b: {servers: inf, service: 10 + r.free}", "{to: a, attributes: {size: 3}, trace: {arrivals: [0, 0]}}"),
			figures{"wait": 6.5, "b.response": 12}},
		{"a shift's end returns needs", withResources("r: 1", "a: {servers: {at: [0, 1, 9], values: [1, 0, 1]}, at_shift_end: interrupt, needs: {r: 1}, service: 4}, b: "+one, x("a", "0"), y("b", "0.5")),
			figures{"y.wait": 0.5, "x.response": 12}},
		{"as does a breakdown", withResources("r: 1", "a: {breakdowns: {after: 3, repair: 1}, needs: {r: 1}, service: 4}, b: {needs: {r: 1}, service: 2}", x("a", "0"), y("b", "1")),
			figures{"y.wait": 2, "x.response": 6}},
		{"shifts change with capacities", withResources("r: {at: [0, 1, 5], values: [1, 0, 1]}", "a: {servers: {at: [0, 1], values: [0, 1]}, needs: {r: 1}, service: 1}", x("a", "0")), figures{"wait": 5}},
		{"a cancelled copy returns all", withResources("r: 2", "a: {take: {r: 1}, needs: {r: 1}, service: 9}, b: {service: 1}, d: "+two, x("{fork: [a, a, b], wait_for: 1, cancel: true}", "0"), y("d", "0.5")),
			figures{"y.wait": 0.5, "r.utilization": 1}},
		{"a customer keeps theirs at a fork", withResources("r: 1", "a: {take: {r: 1}, service: 1, next: {fork: [b, b]}}, b: {service: 2}", x("a", "0, 0")), figures{"a.wait": 2.5, "r.utilization": 1}},
		{"the window", "warmup: 2, horizon: 10, " + withResources("r: 4", "a: "+two, x("a", "0, 9")), figures{"r.utilization": 6.0 / 32}},
	} {
		checkFigures(t, c.name, c.text, c.want)
	}
}

func TestDisplacingWorkedByHand(t *testing.T) {
	station := func(keys string) string { return "a: {when_full: displace, service: 4, " + keys + "}" }
	x, y, z := visitor("x", "a", 0, "0"), visitor("y", "a", 0, "1"), visitor("z", "a", 0, "2")
	urgent := visitor("u", "a", 1, "3")
	for _, c := range []struct {
		name, text string
		want       figures
	}{
		{"the latest goes", withResources("", station("capacity: 3"), x, y, z, urgent), figures{"y.wait": 3, "u.wait": 5, "loss": 0.25, "a.queue": 9.0 / 12}},
		{"of the lowest", withResources("", station("capacity: 3, discipline: priority"), x, visitor("y", "a", -1, "1"), z, urgent), figures{"z.wait": 6, "u.wait": 1}},
		{"an equal is dropped", withResources("", station("capacity: 2"), x, y, z), figures{"y.wait": 3, "loss": 1.0 / 3}},
		{"service is safe", withResources("", station("capacity: 1, discipline: priority"), x, urgent), figures{"x.response": 4, "loss": 0.5}},
		{"unless preemptive", withResources("", station("capacity: 1, discipline: preemptive"), x, urgent), figures{"u.response": 4, "loss": 0.5, "a.utilization": 1}},
		{"the arrival has a claim on what is returned", withResources("r: 1", station("capacity: 1, discipline: preemptive, take: {r: 1}")+", b: {needs: {r: 1}, service: 1}", x, visitor("y", "b", 0, "1"), urgent),
			figures{"u.wait": 0, "y.wait": 6}},
	} {
		checkFigures(t, c.name, c.text, c.want)
	}
}

func TestResourcesAgreeWithTheory(t *testing.T) {
	const exponential = "service: {dist: exponential, mean: 1}"
	desk := "{servers: inf, needs: {r: 1}, " + exponential + "}"
	for _, c := range []struct {
		name, text string
		want       figures
	}{
		// Erlang's C is 1/3 for a load of 1 on two servers, and Cobham's formula divides the wait.
		{"M/M/2", withResources("r: 2", "a: "+desk+", b: "+desk, "{to: a, rate: 0.7}", "{to: b, rate: 0.3}"), figures{"a.wait": 1.0 / 3, "b.wait": 1.0 / 3, "r.utilization": 0.5}},
		{"priorities", withResources("r: 2", "a: "+desk+", b: "+desk, "{to: a, rate: 0.5, priority: 1}", "{to: b, rate: 0.5}"), figures{"a.wait": 2.0 / 9, "b.wait": 4.0 / 9}},
		// By Kaufman and Roberts, 0 to 3 units are in use with weights of 6, 6, 9 and 7.
		{"two sizes of call", withResources("r: 3", "a: {servers: inf, patience: 0, needs: {r: 1}, service: 1}, b: {servers: inf, patience: 0, take: {r: 2}, "+exponential+"}", "{to: a, rate: 1}", "{to: b, rate: 1}"),
			figures{"a.loss": 7.0 / 28, "b.loss": 16.0 / 28, "r.utilization": 45.0 / 84}},
		{"limited sharing is M/M/1", withResources("r: 2", "a: {discipline: ps, needs: {r: 1}, "+exponential+"}", "{to: a, rate: 0.5}"), figures{"response": 2, "r.utilization": 0.375}},
		// The tank holds 0, 1 or 2 with weights of 4, 2 and 1.
		{"a token bucket is M/M/1/2", withResources("r: {capacity: 2, consumed: true}", "a: {take: {r: 1}, patience: 0, service: 0}, b: {give: {r: 1}, service: 0}", "{to: a, rate: 1}", "{to: b, rate: 0.5}"),
			figures{"a.loss": 4.0 / 7, "r.utilization": 5.0 / 7}},
		// The urgent see M/M/1/2 to themselves, and the number present is that of M/M/1/2 at a load of 1.
		{"displacing", withResources("", "a: {capacity: 2, when_full: displace, discipline: preemptive, "+exponential+"}", "{to: a, rate: 0.5, priority: 1, class: u}", "{to: a, rate: 0.5}"),
			figures{"u.response": 4.0 / 3, "loss": 1.0 / 3, "in_system": 1}},
	} {
		const replications = 40
		got, err := replicate(t, "warmup: 50, horizon: 2050, "+c.text, replications)
		if err != nil {
			t.Fatalf("%s: %v", c.name, err)
		}
		for metric, want := range c.want {
			mean, sd := stat.MeanStdDev(got[metric], nil)
			if se := sd / math.Sqrt(replications); !(math.Abs(mean-want) <= 4*se && se < 0.03*want) {
				t.Errorf("%s: %s is %v ± %v, want %v", c.name, metric, mean, se, want)
			}
		}
	}
}

// mixedLine is three stations with random rules, each of which needs its number of r.
// At the door before them a customer takes s, which nobody gives.
func mixedLine(seed uint64, resources string) string {
	rng := rand.New(rand.NewPCG(seed, 0))
	pick := func(options ...string) string { return options[rng.IntN(len(options))] }
	stations := []string{"door: {servers: inf, take: {s: 0.7}, service: 0, next: hall}, hall: {servers: inf, service: 0, next: n1}"}
	for i, next := range []string{"next: n2", "next: {n3: 0.8}", "next: {n3: 0.2}"} {
		stations = append(stations, fmt.Sprintf("n%d: {needs: {r: %d}, servers: %s, service: {dist: exponential, mean: 0.5}, %s%s%s%s}", i+1, i+1, pick("1", "2"),
			pick("", "discipline: lcfs, ", "discipline: random, ", "discipline: priority, ", "discipline: preemptive, ", "discipline: rr, quantum: 0.3, "),
			pick("", "capacity: 3, ", "capacity: 2, when_full: block, ", "capacity: 3, when_full: displace, "),
			pick("", "patience: {dist: exponential, mean: 2}, "), next))
	}
	return withResources(resources, strings.Join(stations, ", "), "{to: door, rate: 0.4}", "{to: door, rate: 0.3, priority: 1}")
}

func TestResourcesAreConserved(t *testing.T) {
	for seed := range uint64(60) {
		text := "warmup: 20, horizon: 200, " + mixedLine(seed, "r: 4, s: 3")
		got, err := replicate(t, text, 2)
		if err != nil {
			t.Fatalf("%s: %v", text, err)
		}
		needed, inside := 0.0, got["hall.in_system"][1]
		for i := 1; i <= 3; i++ {
			present, queue := got[fmt.Sprintf("n%d.in_system", i)][1], got[fmt.Sprintf("n%d.queue", i)][1]
			needed, inside = needed+float64(i)*(present-queue), inside+present
		}
		if r, s := got["r.utilization"][1], got["s.utilization"][1]; !(math.Abs(4*r-needed) < 1e-9 && math.Abs(3*s-0.7*inside) < 1e-9 && r > 0.1) {
			t.Errorf("%s: %v and %v are in use, want %v and %v", text, 4*r, 3*s, needed, 0.7*inside)
		}
	}
}

func TestAmpleResourcesChangeNothing(t *testing.T) {
	for seed := range uint64(40) {
		with := "horizon: 200, " + mixedLine(seed, "r: 99, s: 9999")
		without := strings.NewReplacer("resources: {r: 99, s: 9999}, ", "", "take: {s: 0.7}, ", "", "needs: {r: 1}, ", "", "needs: {r: 2}, ", "", "needs: {r: 3}, ", "").Replace(with)
		got := replay(t, with)
		for metric, want := range replay(t, without) {
			if !(math.Abs(got[metric]-want) < 1e-9) && !math.IsNaN(want) {
				t.Fatalf("%s: %s is %v, and without resources %v", with, metric, got[metric], want)
			}
		}
	}
}

func TestTheTraceShowsShortagesAndDisplacing(t *testing.T) {
	text := withResources("r: 1", "a: {servers: 2, capacity: 2, when_full: displace, needs: {r: 1}, service: 4}", visitor("x", "a", 0, "0, 1"), visitor("u", "a", 1, "2"))
	var events []string
	err := mustBuild(t, text).NewKernel(random.NewStreams(1, "")).(engine.Tracer).Trace(t.Context(), 0, func(row ...string) error {
		events = append(events, strings.Join(row[:3], " "))
		return nil
	})
	const want = "0 arrive 1, 0 start 1, 1 arrive 2, 1 short of r 2, 2 displace 2, 2 arrive 3, 2 short of r 3, 4 finish 1, 4 start 3, 4 depart 1, 8 finish 3, 8 depart 3"
	if got := strings.Join(events[1:], ", "); err != nil || got != want {
		t.Errorf("the trace is %s, with the error %v", got, err)
	}
}
