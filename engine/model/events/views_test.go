package events_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/model/events"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/limit"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// viewText returns the metrics by name, and some views of them.
func viewText(t *testing.T, text string, rows int, wanted ...engine.View) (metrics map[string][]float64, seen [engine.ViewCount]map[string][]float64) {
	t.Helper()
	model := buildText(t, text)
	metrics, out := blockFor(model, rows)
	var views engine.Views
	for _, view := range wanted {
		seen[view], views[view] = blockFor(model, rows)
	}
	if err := model.NewKernel(random.NewStreams(1, "")).(engine.Viewer).RunViews(t.Context(), 0, out, &views); err != nil {
		t.Fatal(err)
	}
	return metrics, seen
}

const (
	countedQueue = `
variables: {n: 0, served: 0}
events:
  come: {rate: 0.9, set: {n: n + 1}}
  go: {if: n > 0, rate: 1, set: {n: n - 1, served: served + 1}}
`
	epidemic = `
variables: {s: PEOPLE, i: 20}
events:
  infect: {rate: 3*s*i/PEOPLE, set: {s: s - 1, i: i + 1}}
  recover: {rate: i, set: {i: i - 1}}
`
)

func TestEachHalfIsARunOverThatHalf(t *testing.T) {
	const rows = 40
	whole, views := viewText(t, countedQueue+"warmup: 20\nhorizon: 120", rows, engine.Early, engine.Late)
	for name, want := range simulateText(t, countedQueue+"warmup: 20\nhorizon: 120", rows) {
		if !slices.Equal(whole[name], want) {
			t.Errorf("viewing changed %s", name)
		}
	}
	for view, window := range map[engine.View]string{engine.Early: "warmup: 20\nhorizon: 70", engine.Late: "warmup: 70\nhorizon: 120"} {
		alone := simulateText(t, countedQueue+window, rows)
		for row := range rows {
			for name, want := range map[string]float64{
				"n.mean": alone["n.mean"][row], "go.count": 2 * alone["go.count"][row],
				"n.max": whole["n.max"][row], "served.mean": whole["served.mean"][row], "served.final": whole["served.final"][row],
			} {
				if got := views[view][name][row]; !(math.Abs(got-want) < 1e-9) {
					t.Fatalf("%q: %s is %v in replication %d, want %v", window, name, got, row, want)
				}
			}
		}
	}
}

func TestAnEpidemicDoesNotDrift(t *testing.T) {
	// The small one ends within the trial, and the large one does not.
	for _, people := range []string{"50", "1e5"} {
		_, views := viewText(t, strings.ReplaceAll(epidemic, "PEOPLE", people)+"horizon: 1", 4, engine.Early, engine.Late)
		if early, late := views[engine.Early]["i.mean"], views[engine.Late]["i.mean"]; early[0] == 0 || !slices.Equal(early, late) {
			t.Errorf("among %s people the halves are %v and %v", people, early, late)
		}
	}
}

func TestWhichWindowsAreChecked(t *testing.T) {
	for more, want := range map[string][2]bool{
		"horizon: 50":                                   {true, false},
		"warmup: auto":                                  {true, false},
		"horizon: 50\nsteady_state: false":              {false, false},
		"horizon: 50\nobserve: [1]":                     {false, false},
		"horizon: 50\nstop: n > 9":                      {false, true},
		"horizon: 50\nstop: n > 9\nsteady_state: false": {false, false},
		"stop: n > 9":                                   {false, false},
		"  rush: {at: 9}\nhorizon: 50":                  {false, false},
		"  rush: {at: 9}\nhorizon: 50\nwarmup: 10":      {true, false},
		"  rush: {every: 30}\nhorizon: 50":              {false, false},
		"  rush: {every: 10, from: 5}\nhorizon: 50":     {true, false},
	} {
		if d := buildText(t, countedQueue+more).Describe(); [2]bool{d.Halves, d.Cut} != want {
			t.Errorf("%q: halves %v and cut %v, want %v", more, d.Halves, d.Cut, want)
		}
	}
}

func TestTheUncutViewFollowsARunPastItsHorizon(t *testing.T) {
	for life, want := range map[string]float64{"4": 4, "30": 30, "1e9": 100} {
		metrics, views := viewText(t, "{horizon: 10, stop: x, variables: {x: 0}, events: {end: {after: "+life+", set: {x: 1}}}}", 1, engine.Uncut)
		if time, uncut := metrics["time"][0], views[engine.Uncut]["time"][0]; time != min(want, 10) || uncut != want {
			t.Errorf("a life of %s: the time is %v, and uncut %v; want %v", life, time, uncut, want)
		}
	}
}

func TestOnlyWhatNothingChecksIsABacklog(t *testing.T) {
	for text, backlog := range map[string]bool{
		countedQueue: true,
		strings.Replace(countedQueue, "rate: 0.9", "rate: 2, if: n < 1e6", 1): false,
		strings.Replace(countedQueue, "rate: 1,", "rate: 0.001*n,", 1):        false,
	} {
		s := buildText(t, text+"warmup: auto").(engine.Seeker).Search()
		if !slices.Equal(s.Levels, []string{"n.mean"}) || !slices.Equal(s.Tallies, []string{"served.mean"}) || slices.Equal(s.Backlogs, s.Levels) != backlog {
			t.Errorf("the search is %+v for%s", s, text)
		}
	}
}

func TestAMeasureOfADebtThatGrowsIsATally(t *testing.T) {
	const text = `{warmup: auto, variables: {x: 0}, measures: {owed: "max(-x, 0)", short: x < 0},
  events: {make: {rate: 1, set: {x: x + 1}}, sell: {rate: 2, set: {x: x - 1}}}}`
	if s := buildText(t, text).(engine.Seeker).Search(); !slices.Equal(s.Tallies, []string{"x.mean", "owed.mean"}) {
		t.Errorf("the search is %+v", s)
	}
}

func TestASearchThatMustPassTheLimitIsRefused(t *testing.T) {
	node, err := spec.Parse("m.yaml", []byte(countedQueue+"  tick: {every: 1e12}\nwarmup: auto"), limit.Default())
	if err == nil {
		_, err = events.Kind.Build(node, spec.NewScope(nil, limit.Default()))
	}
	if err == nil || !strings.Contains(err.Error(), "the limit of 10000000000 events") {
		t.Errorf("the error is %v", err)
	}
}

func TestASearchKnowsOfPeriodsAndOfRest(t *testing.T) {
	s := buildText(t, countedQueue+"  a: {every: 0.4}\n  b: {every: 0.6}\n  c: {at: 500}\nwarmup: auto").(engine.Seeker).Search()
	if s.Period != 1.2 || s.Horizon/4 <= 500 {
		t.Errorf("the period is %v and the first horizon %v; want 1.2, and a warm-up past 500", s.Period, s.Horizon)
	}
	warnings := buildText(t, strings.ReplaceAll(epidemic, "PEOPLE", "50")+"warmup: auto").Describe().Warnings
	if len(warnings) != 1 || warnings[0].Code != engine.Unstable {
		t.Errorf("an epidemic has the warnings %v", warnings)
	}
}
