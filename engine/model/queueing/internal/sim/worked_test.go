package sim

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
)

type (
	sources  = []system.Source
	stations = []system.Station
)

func TestWorkedCases(t *testing.T) {
	lone := func(d system.Discipline, servers int) system.Station {
		return serves(d, queue(servers, constant(1), to()))
	}
	held := func(servers, capacity int, service float64, next ...int) system.Station {
		return blocking(queue(servers, constant(service), to(next...)), capacity)
	}
	three := sources{one(0, 0, 3, 0), one(0, 1, 2, 0), one(0, 2, 1, 1)}
	for _, c := range []struct {
		name     string
		sources  sources
		stations stations
		// ends is customer@time for each departure, and for each loss with a ! before it.
		ends, deadlock string
		want           metrics
	}{
		{name: "fcfs", sources: three, stations: stations{lone(system.FCFS, 1)}, ends: "1@3 2@5 3@6", want: metrics{"wait": 5.0 / 3, "s0.utilization": 1}},
		{name: "lcfs", sources: three, stations: stations{lone(system.LCFS, 1)}, ends: "1@3 3@4 2@6"},
		{name: "priority", sources: three, stations: stations{lone(system.Priority, 1)}, ends: "1@3 3@4 2@6"},
		{name: "preemptive", sources: three, stations: stations{lone(system.Preemptive, 1)}, ends: "3@3 1@4 2@6", want: metrics{"wait": 4.0 / 3}},
		{name: "sharing", sources: three, stations: stations{lone(system.Sharing, 1)}, ends: "3@5 1@6 2@6", want: metrics{"wait": 8.0 / 3}},
		{name: "sharing two", sources: three, stations: stations{lone(system.Sharing, 2)}, ends: "1@3.5 2@3.5 3@3.5"},
		{name: "round robin", sources: three, stations: stations{lone(system.RoundRobin, 1)}, ends: "1@4 3@5 2@6"},
		{name: "the latest of the lowest is preempted", sources: sources{one(0, 0, 5, -1), one(0, 1, 5, -1), one(0, 1, 9, 0), one(0, 2, 1, 1)},
			stations: stations{lone(system.Preemptive, 3)}, ends: "4@3 1@5 2@7 3@10"},
		{name: "two preempt as a service ends", sources: sources{one(1, 0, 2, 1), one(1, 0, 2, 1), one(0, 0, 9, 0), one(0, 1, 1, 0)},
			stations: stations{lone(system.Preemptive, 2), queue(2, constant(1), to(0))}, ends: "4@2 1@3 2@3 3@10"},
		{name: "an end goes before giving up", sources: sources{one(0, 0, 2, 0), one(0, 0, 1, 0), one(0, 0, 1, 0)},
			stations: stations{patient(2, lone(system.FCFS, 1))}, ends: "1@2 !3@2 2@3", want: metrics{"loss": 1.0 / 3, "s0.queue": 4.0 / 3}},
		{name: "giving up goes before an arrival", sources: sources{one(0, 0, 3, 0), one(0, 0, 1, 0), one(0, 2, 1, 0)},
			stations: stations{patient(2, held(1, 2, 1))}, ends: "!2@2 1@3 3@4"},
		{name: "blocking cascades", sources: sources{one(2, 0, 5, 0), one(1, 0, 1, 0), one(0, 0, 2, 0), one(0, 3, 1, 0)},
			stations: stations{held(1, 1, 1, 1), held(1, 1, 1, 2), held(1, 1, 1)}, ends: "!4@3 1@5 2@6 3@7",
			want: metrics{"wait": 7.0 / 3, "s0.utilization": 2.0 / 7, "s0.queue": 3.0 / 7}},
		{name: "part of a network deadlocks", sources: sources{one(0, 0, 1, 0), one(1, 0, 2, 0), one(2, 0, 9, 0)},
			stations: stations{held(1, 1, 1, 1), held(1, 1, 1, 0), held(1, 1, 1)}, deadlock: `time 2: the stations "s0", "s1" are`},
		{name: "no deadlock while a server works", sources: sources{one(0, 0, 1, 0), one(1, 0, 2, 0), one(1, 0, 7, 0)},
			stations: stations{held(1, 1, 1, 1), held(2, 2, 1, 0)}, deadlock: "time 7:"},
		{name: "no deadlock while someone may give up", sources: sources{one(0, 0, 1, 0), one(1, 0, 2, 0), one(1, 0, 1, 0)},
			stations: stations{held(1, 1, 1, 1), patient(5, held(1, 2, 1, 0))}, ends: "!3@5"},
		{name: "the preempted do not give up", sources: sources{one(0, 0, 3, 0), one(1, 0, 5, 0), one(1, 1, 1, 1)},
			stations: stations{held(1, 1, 1, 1), serves(system.Preemptive, patient(5, held(1, 2, 1, 0)))}, deadlock: "time 3:"},
		{name: "shortest", sources: sources{{To: system.Route{Stations: []int{1, 0}, Shortest: true}, Arrivals: []float64{0, 0, 0}}},
			stations: stations{held(1, 9, 2), held(1, 9, 3)}, ends: "2@2 1@3 3@6"},
		{name: "batch", sources: sources{{To: to(0), Interarrival: constant(30), Batch: constant(3)}}, stations: stations{held(1, 2, 1)}, ends: "!3@30 1@31 2@32"},
		{name: "finite", sources: sources{{To: to(0), Interarrival: constant(10), Population: 2}}, stations: stations{held(1, 9, 4)}, ends: "1@14 2@18 3@28 4@32"},
	} {
		t.Run(c.name, func(t *testing.T) {
			sys := network(40, c.sources, c.stations...)
			events, err := traced(t, sys)
			if (err != nil) != (c.deadlock != "") || err != nil && !strings.Contains(err.Error(), "deadlock at "+c.deadlock) {
				t.Fatalf("got error %v, want deadlock at %q", err, c.deadlock)
			}
			if got := ends(events); got != c.ends {
				t.Errorf("got %q, want %q", got, c.ends)
			}
			sys.Horizon = math.Inf(1)
			if c.want != nil {
				measured(t, sys).expect(t, c.want)
			}
		})
	}
}

func ends(events []event) string {
	var list []string
	for _, e := range events {
		if mark, ok := map[string]string{"depart": "", "drop": "!", "abandon": "!"}[e.what]; ok {
			list = append(list, fmt.Sprintf("%s%s@%.9g", mark, e.customer, e.time))
		}
	}
	return strings.Join(list, " ")
}

func TestRandomOrderIsFair(t *testing.T) {
	sys := network(30_009, sources{{To: to(0), Interarrival: constant(10), Batch: constant(4)}}, serves(system.Random, queue(1, constant(1), to())))
	events, err := traced(t, sys)
	if err != nil {
		t.Fatal(err)
	}
	var second [4]float64
	for _, e := range events {
		if number := 0; e.what == "start" && math.Mod(e.time, 10) == 1 {
			if _, err := fmt.Sscan(e.customer, &number); err != nil {
				t.Fatal(err)
			}
			second[(number-1)%4]++
		}
	}
	if slices.Min(second[1:]) < 900 || slices.Max(second[1:]) > 1100 {
		t.Errorf("served second, by place in the batch: %v", second)
	}
}

func TestPercentilesAreWithinOnePerCent(t *testing.T) {
	sys := network(2000, arriving(exponential(1)), queue(1, exponential(0.8), to()))
	sys.Percentiles = []float64{0.01, 1, 50, 90, 99, 100}
	events, err := traced(t, sys)
	if err != nil {
		t.Fatal(err)
	}
	var responses []float64
	came := map[string]float64{}
	for _, e := range events {
		switch e.what {
		case "arrive":
			came[e.customer] = e.time
		case "depart":
			responses = append(responses, e.time-came[e.customer])
		}
	}
	slices.Sort(responses)
	got := measured(t, sys)
	for _, p := range sys.Percentiles {
		want := responses[int(math.Ceil(p*float64(len(responses))/100))-1]
		if x := got[fmt.Sprint("response.p", p)]; math.Abs(x/want-1) > 0.01 {
			t.Errorf("p%v is %v, want %v", p, x, want)
		}
	}
}

func TestTwoDesignsSeeTheSameCustomers(t *testing.T) {
	// Where nobody waits, a customer's departure shows their arrival and service.
	departures := func(capacity int) []string {
		events, err := traced(t, network(500, arriving(exponential(1)), blocking(queue(capacity, exponential(2), to()), capacity)))
		if err != nil {
			t.Fatal(err)
		}
		return strings.Fields(ends(events))
	}
	roomy, tight, served := departures(system.Unlimited), departures(2), 0
	for _, end := range tight {
		if end[0] != '!' {
			served++
			if !slices.Contains(roomy, end) {
				t.Fatalf("only the tight design has %s", end)
			}
		}
	}
	if served == 0 || served == len(tight) {
		t.Errorf("the tight design served %d of %d", served, len(tight))
	}
}
