package queueing

import (
	"math"
	"slices"
	"strings"
	"testing"
)

// Each case is a place where two features meet.
func TestMixedFeaturesWorkedByHand(t *testing.T) {
	for _, c := range []struct {
		name, text, metric string
		want               float64
	}{
		// At 6 the second balks, and the third moves up at once, to leave at 11.
		{"a blocked customer balks", `sources: [{to: a, trace: {arrivals: [0, 1, 2]}, attributes: {born: t}}],
		  stations: {a: {servers: 3, service: 1, next: b}, b: {capacity: 1, when_full: block, service: 5, balk: born == 1}}`, "response", (6 + 9) / 2.0},
	} {
		if got := replay(t, strings.ReplaceAll(c.text, "\t", ""))[c.metric]; !(math.Abs(got-c.want) <= 1e-12*c.want) {
			t.Errorf("%s: %s is %v, want %v", c.name, c.metric, got, c.want)
		}
	}
}

// Of four who come together at a random instant, the last waits for exactly three services.
func TestAMeasuresLimitTiesWithAWholeWait(t *testing.T) {
	got, err := runColumns(t, "customers: 4, sources: [{to: s, batch: 4, interarrival: {dist: exponential, mean: 5}}], "+
		"stations: {s: {capacity: 4, service: 7}}, measures: {within: wait <= 21 and response <= 28}", 200)
	if err != nil {
		t.Fatal(err)
	}
	if least := slices.Min(got["within"]); least != 1 {
		t.Errorf("in one replication only a share of %v is within the limits", least)
	}
}
