package queueing

import (
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/random"
)

// sampleOf returns each metric's values over some replications.
func sampleOf(t *testing.T, text string, replications int) map[string][]float64 {
	t.Helper()
	m := mustBuild(t, text)
	var columns [][]float64
	sample := map[string][]float64{}
	for _, metric := range m.Describe().Metrics {
		sample[metric.Name] = make([]float64, replications)
		columns = append(columns, sample[metric.Name])
	}
	if err := m.NewKernel(random.NewStreams(1, "")).Run(t.Context(), 0, columns); err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return sample
}

// checkMoments holds a sample's mean to four standard errors, and its variance to 15%.
func checkMoments(t *testing.T, name string, values []float64, mean, variance float64) {
	t.Helper()
	var sum, squares float64
	for _, x := range values {
		sum, squares = sum+x, squares+(x-mean)*(x-mean)
	}
	n := float64(len(values))
	if !(math.Abs(sum/n-mean) <= 4*math.Sqrt(variance/n) && math.Abs(squares/n-variance) <= 0.15*variance) {
		t.Errorf("%s has the mean %v and variance %v, not %v and %v", name, sum/n, squares/n, mean, variance)
	}
}

func TestScheduledArrivalsArePoissonWithTheRatesIntegral(t *testing.T) {
	// With endless servers, those present are those who came within the last service time.
	const rest = "}], stations: {s: {servers: inf, service: 1.1}}, horizon: 9, warmup: 1, observe: [0.5, 1.4, 2.8, 4.5]"
	for rate, means := range map[string][4]float64{
		"{every: 0.7, values: [4, 10, 0, 0]}":               {2, 8.6, 0, 7.4},
		"{at: [0, 1, 4], values: [0, 3*c, 2]}":              {0, 2.4, 6.6, 4.6},
		"{at: [0, 1], values: [6, 0]}":                      {3, 4.2, 0, 0},
		"{at: [0, 0.5], values: [8, 2], period: 2}":         {4, 3.4, 5.2, 5.2},
		"{every: 1e-7, values: [0, 0, 0, 20]}":              {2.5, 5.5, 5.5, 5.5},
		"{every: 1, file: gaps.csv, column: at, header: 1}": {0, 0.4, 1.1, 0.6},
	} {
		sample := sampleOf(t, "sources: [{to: s, rate: "+rate+rest, 3000)
		for i, at := range []string{"0.5", "1.4", "2.8", "4.5"} {
			checkMoments(t, rate+" at "+at, sample["in_system.at"+at], means[i], means[i])
		}
	}
}

func TestARateGivesBatchesAndEachMemberOfAPopulation(t *testing.T) {
	const source = "horizon: 5, observe: 5, sources: [{to: s, rate: {every: 1, values: [0.2, 0, 0.5]}, "
	batches := sampleOf(t, source+"batch: 3}], stations: {s: {service: 99}}", 3000)
	checkMoments(t, "batches", batches["s.in_system.at5"], 3*0.9, 9*0.9)

	// Each member is a chain of two states, which leaves the second at rate 1.
	in := 0.0
	for _, rate := range []float64{0.2, 0, 0.5, 0.2, 0} {
		steady := rate / (rate + 1)
		in = steady + (in-steady)*math.Exp(-rate-1)
	}
	members := sampleOf(t, source+"population: 30}], stations: {s: {servers: inf, service: {dist: exponential, rate: 1}}}", 3000)
	checkMoments(t, "members", members["in_system.at5"], 30*in, 30*in*(1-in))
}

func TestAConstantRateIsAnExponentialInterarrival(t *testing.T) {
	const rest = "}], stations: {s: {service: {dist: exponential, rate: 4}}}, horizon: 50"
	want := replay(t, "sources: [{to: s, interarrival: {dist: exponential, rate: 2}"+rest)
	for _, rate := range []string{"c", "{every: 3, values: [2, c]}"} {
		text := "sources: [{to: s, rate: " + rate + rest
		d := mustBuild(t, text).Describe()
		if !maps.Equal(replay(t, text), want) || !slices.Contains(d.Facts, "fast path") || d.Metrics[0].Exact == nil || *d.Metrics[0].Exact != 0.5 {
			t.Errorf("rate: %s differs: %+v", rate, d)
		}
	}
}

// Observing takes the event loop, so this also sets the recurrence against it.
func TestObservingChangesNoOtherMetric(t *testing.T) {
	const line = "}], stations: {a: {servers: 2, service: 0.3, next: b}, b: {service: {dist: exponential, rate: 7}}}, warmup: 3.3, horizon: 400"
	for _, text := range []string{
		"sources: [{to: a, rate: {every: 0.7, values: [2, 9, 0, 5]}" + line,
		"sources: [{to: a, rate: {at: [0, 50], values: [5, 0]}" + line,
		"sources: [{to: a, rate: {every: 2, values: [1, 6]}}], stations: {a: {service: 0.2}}, customers: 700",
	} {
		d := mustBuild(t, text).Describe()
		if !slices.Contains(d.Facts, "fast path") || d.Metrics[0].Exact != nil {
			t.Errorf("%s is described as %+v", text, d)
		}
		observed := replay(t, text+", observe: {to: 300, step: 0.9}")
		for name, want := range replay(t, text) {
			if observed[name] != want {
				t.Errorf("%s: %s is %v when observed, and else %v", text, name, observed[name], want)
			}
		}
	}
}

func TestAnObservationFollowsTheEventsDueAtItsTime(t *testing.T) {
	const traced = "sources: [{to: a, trace: {arrivals: [0, 1, 1, 2]}}], stations: {a: {service: 2, capacity: 2, next: b}, b: {service: 1}}, "
	for text, want := range map[string]map[string]float64{
		traced + "warmup: 1.5, observe: [0, 1, 2, 3, 50]": {
			"in_system.at0": 1, "in_system.at1": 2, "in_system.at2": 3, "a.in_system.at2": 2, "b.in_system.at2": 1, "in_system.at3": 2, "in_system.at50": 0,
		},
		traced + "customers: 1, observe: [3, 3.5]":                                                                       {"in_system.at3": 2, "in_system.at3.5": math.NaN()},
		"sources: [{to: a, interarrival: 0.1}], stations: {a: {service: 9}}, horizon: 0.75, observe: 0.3":                {"in_system.at0.3": 3},
		"population: {a: 2}, stations: {a: {service: 0.1, next: b}, b: {service: 9, next: a}}, horizon: 1, observe: 0.2": {"b.in_system.at0.2": 2, "in_system.at0.2": 2},
		"sources: [{to: a, rate: 1}], stations: {a: {service: 1, servers: {every: 0.1, values: [1, 2, 0]}}}, horizon: 1, observe: {step: 0.1}": {
			"a.on_duty.at0": 1, "a.on_duty.at0.2": 0, "a.on_duty.at0.3": 1, "a.on_duty.at0.7": 2,
		},
		"kendall: D/D/1, arrival_rate: 1, service_rate: 0.5, horizon: 9, observe: 5": {"queue.in_system.at5": 3, "queue.on_duty.at5": 1},
	} {
		got := replay(t, text)
		for name, value := range want {
			if x, ok := got[name]; !ok || x != value && !(math.IsNaN(x) && math.IsNaN(value)) {
				t.Errorf("%s: %s is %v, not %v", text, name, x, value)
			}
		}
	}
}

func TestOnlyTheLongRunLoadOfAScheduleIsUnstable(t *testing.T) {
	for _, c := range []struct{ rate, servers, load string }{
		{"{every: 5, values: [1.5, 0.3]}", "1", ""},
		{"{every: 5, values: [1.5, 0.7]}", "1", "1.1"},
		{"{at: [0, 50], values: [9, 0]}", "1", ""},
		{"{at: [0, 50], values: [0, 2]}", "1", "2"},
		{"{at: [0, 100], values: [0.5, 2]}", "1", ""},
		{"1.4", "{every: 5, values: [3, 0]}", ""},
		{"1.8", "{every: 5, values: [3, 0]}, at_shift_end: interrupt", "1.2"},
		// With overtime, each of the three serves six in a shift.
		{"1.7", "{every: 5.001, values: [3, 0]}", ""},
		{"2.7", "{every: 5.001, values: [3, 0]}", "1.5"},
		{"1", "{at: [0, 100], values: [2, 0]}", ""},
	} {
		d := mustBuild(t, "horizon: 100, sources: [{to: s, rate: "+c.rate+"}], stations: {s: {service: 1, servers: "+c.servers+"}}").Describe()
		i := slices.IndexFunc(d.Warnings, func(w engine.Warning) bool { return w.Code == engine.Unstable })
		if d.Halves || i >= 0 != (c.load != "") || i >= 0 && !strings.Contains(d.Warnings[i].Message, "load of "+c.load+",") {
			t.Errorf("%+v gives %+v, and halves: %v", c, d.Warnings, d.Halves)
		}
	}
}

func TestARushThatIsTurnedAwayOverloadsNothingDownstream(t *testing.T) {
	// The gate passes about one customer in ten units of time, and would pass five of an even flow.
	const text = "horizon: 100, sources: [{to: gate, rate: {at: [0, 0.1], values: [100, 0], period: 10}}], " +
		"stations: {gate: {capacity: 1, service: 1, next: desk}, desk: {service: 4}}"
	if warnings := mustBuild(t, text).Describe().Warnings; warnings != nil {
		t.Errorf("got %v", warnings)
	}
}

func TestASearchKeepsToThePeriodOfAllSchedules(t *testing.T) {
	for schedules, want := range map[[2]string]float64{
		{"{every: 0.2, values: [1, 2]}", "{every: 0.3, values: [3, 2]}"}:   1.2,
		{"{every: 60, values: [1, 2]}", "{at: [0, 5], values: [3, 2]}"}:    120,
		{"{every: 1, values: [1, 2]}", "{every: sqrt(2), values: [3, 2]}"}: 2 * math.Sqrt2,
	} {
		m := mustBuild(t, "warmup: auto, sources: [{to: s, rate: "+schedules[0]+"}], stations: {s: {service: 1, servers: "+schedules[1]+"}}")
		if got := m.(engine.Seeker).Search().Period; math.Abs(got-want) > 1e-12 {
			t.Errorf("%v has the period %v, not %v", schedules, got, want)
		}
	}
}
