package queueing

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"
)

func exactValues(t *testing.T, text string) map[string]float64 {
	t.Helper()
	values := map[string]float64{}
	for _, metric := range mustBuild(t, text).Describe().Metrics {
		if metric.Exact != nil {
			values[metric.Name] = *metric.Exact
		}
	}
	return values
}

// measuredDesk is one station of exponential service, with further keys, and the measure m.
func measuredDesk(arrivals, mean, keys, measure string) string {
	return fmt.Sprintf(`warmup: 100, horizon: 60000, sources: [{to: desk, interarrival: {dist: exponential, rate: %s}}],
		stations: {desk: {service: {dist: exponential, mean: %s}, %s}}, measures: {m: "%s"}`, arrivals, mean, keys, measure)
}

const patient = "patience: {dist: exponential, mean: 2}"

// The values come from the matrix exponential of one customer's place in line, started from the steady state.
func TestServiceLevelsAgreeWithATaggedCustomersChain(t *testing.T) {
	for _, c := range []struct {
		arrivals, mean, keys, limit string
		served, any                 float64
	}{
		{"10/3", "3", "servers: 13", "20/60", 0.795594788418, 0.795594788418},
		{"10/3", "3", "servers: 10, capacity: 14", "1/3", 0.5501550464, 0.665625611678},
		{"10/3", "3", "servers: 10, " + patient, "1/3", 0.639941307036, 0.70498234443},
		{"10/3", "3", "servers: 10, capacity: 14, " + patient, "c/6", 0.669344643198, 0.765375582218},
		{"5000", "1", "servers: 5020", "0.02", 0.537336072673, 0.537336072673},
		{"5000", "1", "servers: 5020, capacity: 15000", "0.02", 0.537336072673, 0.537336072673},
		{"5000", "1", "servers: 5020, patience: {dist: exponential, mean: 1e12}", "0.02", 0.537336072673, 0.537336072673},
		{"5000", "1", "servers: 4950, " + patient, "0.02", 0.481070279795, 0.488091236629},
		{"6000", "1", "servers: 5000, " + patient, "0.36", 0.342302682225, 0.504584516422},
		{"5", "1", "servers: inf", "0", 1, 1},
	} {
		for form, want := range map[string]float64{
			"wait <= %s": c.any, "60 * wait - 60 * %s <= 0": c.any, "%s < wait": 1 - c.any,
			"not lost and wait <= %s": c.served, "100 * (1 - (wait > %s or lost == 1))": 100 * c.served,
		} {
			text := measuredDesk(c.arrivals, c.mean, c.keys, fmt.Sprintf(form, c.limit))
			if got, ok := exactValues(t, text)["m"]; !ok || math.Abs(got-want) > 1e-9*max(want, 1) {
				t.Errorf("%s: m is %v (given: %v), want %v", text, got, ok, want)
			}
		}
	}
}

func TestExactMeasuresAgreeWithTheSimulation(t *testing.T) {
	for _, c := range [][2]string{
		{"servers: 2, capacity: 4, " + patient, "wait < 0.4"},
		{"servers: 2, capacity: 4, " + patient, "lost and wait > 0 and wait <= 0.5"},
		{"servers: 2, capacity: 3, discipline: lcfs, " + patient, "wait == 0"},
		{"servers: 2, capacity: 4, " + patient, "where(lost, wait > 0, 0/0)"},
		{"servers: 2, capacity: 2", "not wait and not lost"},
		{"servers: 2, capacity: 3, discipline: ps", "lost"},
		{"servers: 4, discipline: random", "wait > 0"},
	} {
		text := measuredDesk("2", "1", c[0], c[1])
		if want, got := exactValues(t, text)["m"], replay(t, text)["m"]; want < 0.05 || !(math.Abs(got-want) < 0.01) {
			t.Errorf("%s: the run gives %v, and theory %v", text, got, want)
		}
	}
}

func TestAMeasureThatTheoryDoesNotCoverHasNoExactValue(t *testing.T) {
	for _, c := range [][2]string{
		{"servers: 3", "wait * wait < response"},
		{"servers: 3", "response <= 1"},
		{"servers: 3", "wait <= t"},
		{"servers: 3", "min(wait, 1)"},
		{"servers: 3, discipline: lcfs", "wait <= 1"},
		{"servers: 3, discipline: ps", "wait == 0"},
		{"servers: 3, discipline: rr, quantum: 0.1", "wait == 0"},
		{"servers: 3, next: {desk: 0.1}", "wait <= 1"},
	} {
		values := exactValues(t, measuredDesk("2", "1", c[0], c[1]))
		if x, ok := values["m"]; ok || values["response"] == 0 {
			t.Errorf("%s with %s: m is %v (given: %v), and the response %v", c[0], c[1], x, ok, values["response"])
		}
	}
}

func TestAMeasureDoesNotBorrowTheQuantilesOfWait(t *testing.T) {
	d := mustBuild(t, variant{model: "measures: {long_wait: wait > 1}"}.text()).Describe()
	if d.Quantile("wait", 0.9) == nil || d.Quantile("long_wait", 0.9) != nil {
		t.Errorf("the quantiles are %v and %v, want only the first", d.Quantile("wait", 0.9), d.Quantile("long_wait", 0.9))
	}
}

// A variant adds keys to the model, the source and the station of an M/M/2 queue.
type variant struct{ model, source, station string }

func (v variant) text() string {
	keys := func(given string, defaults ...string) (added string) {
		for i := 0; i < len(defaults); i += 2 {
			if !strings.HasPrefix(given, defaults[i]+":") {
				added += defaults[i] + ": " + defaults[i+1] + ", "
			}
		}
		return added + given
	}
	return fmt.Sprintf("horizon: 100, sources: [{%s}], stations: {a: {%s}}, %s",
		keys(v.source, "to", "a", "rate", "1"), keys(v.station, "servers", "2", "service", "{dist: exponential, mean: 1}"), v.model)
}

func (v variant) fast(t *testing.T) bool {
	t.Helper()
	return slices.Contains(mustBuild(t, v.text()).Describe().Facts, "fast path")
}

func TestOnlyLookingOnKeepsTheClosedForms(t *testing.T) {
	plain := exactValues(t, variant{}.text())
	if math.Abs(plain["response"]-4.0/3) > 1e-12 || !(variant{}).fast(t) {
		t.Fatalf("a constant rate gives the values %v, and the fast path %v", plain, variant{}.fast(t))
	}
	for _, v := range []variant{
		{model: "measures: {m: response > 1}"},
		{source: "attributes: {start: t, seen: a.queue}"},
		{model: "observe: [1, 2]"},
		{source: "attributes: {size: {dist: exponential, mean: 1}}"},
		{source: "attributes: {size: {dist: exponential, mean: 1}}", model: "measures: {m: wait < size}"},
	} {
		if got := exactValues(t, v.text()); !maps.Equal(got, plain) {
			t.Errorf("%+v has the values %v, want %v", v, got, plain)
		}
	}
}

func TestWhatChangesAQueueTurnsItsShortcutsOff(t *testing.T) {
	// The recurrence takes any arrivals, but the closed forms do not.
	if values := exactValues(t, variant{source: "rate: {every: 5, values: [1, 0.5]}"}.text()); len(values) > 0 {
		t.Errorf("a rate that changes has the values %v", values)
	}
	for _, v := range []variant{
		{source: "to: {a: 0.5}"},
		{source: "to: {fork: [a, a]}"},
		{source: "to: [{if: t < 5, to: a}]"},
		{source: "attributes: {size: 1}", station: "service: {dist: exponential, mean: size}"},
		{source: "attributes: {priority: {dist: uniform, min: 0, max: 1}}"},
		{station: "service: {dist: exponential, mean: 1 / (1 + a.queue)}"},
		{station: "patience: {dist: exponential, mean: 1 + t}"},
		{station: "servers: {every: 5, values: [2, 3]}"},
		{station: "breakdowns: {after: {dist: exponential, mean: 9}, repair: 1}"},
		{station: "balk: 0.1"},
		{station: "capacity: 3, when_full: displace"},
		{station: "set: {class: done}"},
		{station: "next: [{if: a.queue > 3, to: a}]"},
		{station: "needs: {r: 1}", model: "resources: {r: 1}"},
		{station: "take: {r: 1}", model: "resources: {r: {capacity: 500, consumed: true}}"},
	} {
		if values := exactValues(t, v.text()); len(values) > 0 || v.fast(t) {
			t.Errorf("%+v has the values %v, and the fast path %v", v, values, v.fast(t))
		}
	}
}
