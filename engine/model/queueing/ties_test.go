package queueing

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

func TestValuesWorkedByHand(t *testing.T) {
	const never = "{dist: exponential, rate: 0}"
	for _, c := range []struct {
		text, metric string
		want         float64
	}{
		{"horizon: 700000, sources: [{to: s, interarrival: 0.7}], stations: {s: {servers: 3, capacity: 3, service: 2.1}}", "loss", 0},
		{"horizon: 1000, kendall: D/D/3/3, arrival_rate: 3, service_rate: 1", "loss", 0},
		{"horizon: 0.9, warmup: 0.3, sources: [{to: s, interarrival: 0.1}], stations: {s: {service: 0.1}}", "throughput", 10},
		{"sources: [{to: s, trace: {arrivals: [0.1, 0.3], services: [0.2, 1]}}], stations: {s: {capacity: 1}}", "loss", 0},
		{"horizon: 10, population: {s: 10}, sources: [{to: s, interarrival: 6}], stations: {s: {service: 2, patience: 1}}", "loss", 9.0 / 11},
		{"horizon: 10, warmup: 0.5, population: {s: 10}, sources: [{to: s, interarrival: 6}], stations: {s: {service: 2, patience: 1}}", "loss", 1},
		{"horizon: 10, warmup: 0.5, population: {s: 10}, sources: [{to: s, interarrival: 6}], stations: {s: {service: 2, patience: 1}}", "s.loss", 1},
		{"horizon: 10, kendall: M/M/1, arrival_rate: 0, service_rate: 1", "throughput", 0},
		{"horizon: 10, kendall: D/M/1/1, arrival_rate: 1, service_rate: 0", "queue.utilization", 0.9},
		{"horizon: 10, kendall: D/M/1/2/inf/PS, arrival_rate: 1, service_rate: 0", "queue.utilization", 0.9},
		{"customers: 9, population: {s: 2}, sources: [{to: s, interarrival: " + never + "}], stations: {s: {service: 1, patience: " + never + "}}", "response", 1.5},
	} {
		if got := replay(t, c.text)[c.metric]; !(math.Abs(got-c.want) <= 1e-12*c.want) {
			t.Errorf("%s\n%s is %v, want %v", c.text, c.metric, got, c.want)
		}
	}
}

// Of four who come together, the last is served just as their patience ends. Later
// arrivals find the station full, or are served after them.
func TestTiesHangFromARandomInstant(t *testing.T) {
	const model = "customers: 4, sources: [{to: s, batch: 4, interarrival: {dist: exponential, mean: %v}}], " +
		"stations: {s: {capacity: 4, service: %v, patience: %v}}"
	for mean := 1.0; mean <= 200; mean++ {
		// The four wait for 0, 1, 2 and 3 services.
		for _, c := range [][3]float64{{7, 21, 10.5}, {0.7, 2.1, 1.05}} {
			text := fmt.Sprintf(model, mean/20, c[0], c[1])
			if got := replay(t, text)["wait"]; math.Abs(got-c[2]) > 1e-12 {
				t.Fatalf("%s\nthe wait is %v, want %v", text, got, c[2])
			}
		}
	}
}

func TestModelsWithoutTiesKeepTheirUnit(t *testing.T) {
	const poisson = "sources: [{to: a, interarrival: {dist: exponential, mean: 1}}], "
	for _, text := range []string{
		"kendall: M/D/1, arrival_rate: 1, service_rate: 3",
		"kendall: M/D/3/5, arrival_rate: 1, service_rate: 0.7",
		"kendall: D/M/1, arrival_rate: 10, service_rate: 11",
		"kendall: M/D/1/inf/inf/RR, arrival_rate: 1, service_rate: 3, quantum: 0.1",
		"kendall: D/D/3/3, arrival_rate: 4, service_rate: 1",
		"sources: [{to: a, interarrival: 0.7}], stations: {a: {service: 2.1, servers: 3}}",
		poisson + "stations: {a: {service: 0.7, patience: 2.1}}",
		poisson + "stations: {a: {service: {dist: discrete, values: [0.7, 1.4]}, servers: 2, capacity: 3}}",
		poisson + "stations: {a: {service: 0.7, next: b}, b: {service: 0.3}}",
	} {
		if mustBuild(t, "horizon: 100, "+text).(model).run.Scale.Changes() {
			t.Errorf("%s runs in ticks", text)
		}
	}
}

// generated returns a network whose times are whole numbers times 10^power. Unless
// chance is set, none of its durations is continuous.
func generated(seed uint64, power int, chance bool) string {
	r := rand.New(rand.NewPCG(seed, 1))
	pick := func(texts ...string) string { return texts[r.IntN(len(texts))] }
	time := func(n int) string { return fmt.Sprintf("%de%d", n, power) }
	short := func() string { return time([]int{1, 2, 3, 7, 14, 21}[r.IntN(6)]) }
	duration := func() string {
		if chance && r.IntN(3) == 0 {
			return "{dist: exponential, mean: " + short() + "}"
		}
		return pick(short(), short(), "{dist: discrete, values: ["+short()+", "+short()+"]}")
	}
	var sources, stations []string
	for range 1 + r.IntN(2) {
		gap := "interarrival: " + duration()
		trace := fmt.Sprintf("trace: {arrivals: [%s, %s, %s], services: [%s, %s, %s]}", time(1), time(3), time(24), short(), short(), short())
		sources = append(sources, fmt.Sprintf("{to: s0, priority: %d, %s}", r.IntN(2), pick(gap, gap, gap+", batch: 3", gap+", population: 3", trace)))
	}
	for i, n := 0, 1+r.IntN(3); i < n; i++ {
		keys := fmt.Sprintf("servers: %d, service: %s", 1+r.IntN(2), duration()) +
			pick("", ", capacity: 2", ", capacity: 3") + pick("", ", patience: "+duration()) +
			pick("", "", ", discipline: lcfs", ", discipline: preemptive", ", discipline: rr, quantum: "+short())
		if i < n-1 {
			keys += pick(fmt.Sprintf(", next: s%d", i+1), fmt.Sprintf(", next: {s0: 0.2, s%d: 0.8}", i+1))
		} else {
			keys += pick("", ", when_full: block")
		}
		stations = append(stations, fmt.Sprintf("s%d: {%s}", i, keys))
	}
	return fmt.Sprintf("warmup: %s, horizon: %s, sources: [%s], stations: {%s}", time(21*r.IntN(2)), time(840), strings.Join(sources, ", "), strings.Join(stations, ", "))
}

func TestTheUnitOfTimeChangesNoCount(t *testing.T) {
	for seed := range uint64(300) {
		chance, power := seed%2 == 0, -1-int(seed%3)
		text, unit := generated(seed, power, chance), math.Pow10(power)
		got := replay(t, text)
		for name, want := range replay(t, generated(seed, 0, chance)) {
			switch {
			case strings.HasSuffix(name, "response"), strings.HasSuffix(name, "wait"):
				got[name] /= unit
			case strings.HasSuffix(name, "throughput"):
				got[name] *= unit
			}
			if math.Abs(got[name]-want) > 1e-9*(1+want) || math.IsNaN(got[name]) != math.IsNaN(want) {
				t.Errorf("seed %d: %s\n%s scales to %v, want %v", seed, text, name, got[name], want)
				break
			}
		}
	}
}
