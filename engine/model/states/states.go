// Package states is the model kind for machines that move between named states:
// in sequence, by chance, or by a race of events whose clocks may run on from
// one state into the next.
//
// It is exported for Croupier's own use, and may change in any release.
package states

import (
	_ "embed"
	"fmt"
	"math"
	"slices"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/model/internal/observe"
	"github.com/croupier-sim/croupier/engine/model/internal/ticks"
	"github.com/croupier-sim/croupier/engine/random"
)

//go:embed starter.yaml
var starter string

//go:embed canary.yaml
var canary string

var guide = engine.Guide{
	Missing: "a cycle needs two entries after the warm-up, so a longer horizon may help",
	Sparse:  true, // A state that is never entered twice has no cycle, and nothing is amiss.
	Groups: []engine.Group{{
		Name: "state", Key: "share", Greater: "with a greater share",
		Measures: []engine.Measure{{Name: "share"}, {Name: "visits", Spare: 1}, {Name: "cycle", Spare: 2, UnlessZero: true}},
		Chart: &engine.Chart{
			Section: "States", Title: "Time in each state", Bar: "a state's mean share of the time", Axis: "share of the time",
		},
	}},
}

// Kind is the states kind.
var Kind = engine.Kind{Name: "states", Starter: starter, Build: build, Schema: schema, Places: places, Guide: guide, Canary: canary}

type model struct {
	// horizon is +Inf when there is none.
	horizon, warmup float64
	// steady is false for a period that really starts and ends as the run does.
	steady bool
	// auto says that horizon is only where a search for the window starts.
	auto      bool
	maxEvents int64
	start     int
	states    []state
	events    []timing
	warnings  []engine.Warning
	observed  observe.Plan
	// scale is set in the copy that a kernel runs, whose times are in ticks.
	scale ticks.Scale
	// early is set in its place, to ticks.Early, if ties can hang from a random instant.
	early float64
	// run is that copy, or the model itself.
	run *model
}

// A timing is a state's duration, or an event's.
type timing struct {
	name string
	random.Distribution
	// where is its place in the study.
	where string
}

// never reports whether the duration never ends, as with a rate of 0.
func (t *timing) never() bool {
	return t.Distribution != nil && random.IsConstant(t.Distribution) && math.IsInf(t.Mean(), 1)
}

// A state has a duration and a choice of next states, or a race, or is final.
type state struct {
	name     string
	duration timing
	// next is in byte order of name, and shares, all above 0, go with it.
	next   []int
	shares []float64
	// race is in the study's order, which settles ties.
	race []entrant
}

// An entrant is an event in a race, and the state that its winning leads to.
type entrant struct{ event, next int }

func (s *state) final() bool { return len(s.next) == 0 && len(s.race) == 0 }

// successors lists the states that can follow s.
func (s *state) successors() []int {
	next := slices.Clone(s.next)
	for _, e := range s.race {
		next = append(next, e.next)
	}
	return next
}

func (m *model) ends() bool {
	return slices.ContainsFunc(m.states, func(s state) bool { return s.final() })
}

func (m *model) Describe() engine.Description {
	d := engine.Description{Warnings: m.warnings, Facts: []string{fmt.Sprintf("states: %d", len(m.states)), fmt.Sprintf("events: %d", len(m.events))}}
	endless := math.IsInf(m.horizon, 1)
	d.Halves, d.Cut = m.steady && !m.ends() && m.observed.Len() == 0, m.steady && m.ends() && !endless
	exact := m.solve()
	if m.ends() {
		d.Metrics = append(d.Metrics, engine.Metric{Name: "time", Headline: endless, Exact: exact.time})
	}
	for i, s := range m.states {
		e := exact.states[i]
		d.Metrics = append(d.Metrics, engine.Metric{Name: s.name + ".share", Headline: !endless, Exact: e.share},
			engine.Metric{Name: s.name + ".visits", Exact: e.visits}, engine.Metric{Name: s.name + ".cycle", Exact: e.cycle})
		if s.final() {
			d.Metrics = append(d.Metrics, engine.Metric{Name: s.name + ".ended", Exact: e.visits})
		}
	}
	d.Metrics = append(d.Metrics, m.observed.Metrics()...)
	return d
}
