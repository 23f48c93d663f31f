// Package events is the model kind for machines whose state is a set of variables,
// which guarded events change: at a rate, after a delay, on time or on a condition.
// Package machine says exactly what a replication computes.
//
// It is exported for Croupier's own use, and may change in any release.
package events

import (
	_ "embed"
	"fmt"
	"math"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/model/events/internal/machine"
	"github.com/croupier-sim/croupier/engine/random"
)

//go:embed starter.yaml
var starter string

//go:embed canary.yaml
var canary string

var guide = engine.Guide{
	Missing: "a mean needs some time to pass between the warm-up and the stop, and a value that is a number throughout, which 0/0 is not",
	Groups: []engine.Group{
		{Name: "variable", Key: "mean", Greater: "greater", Measures: []engine.Measure{
			{Name: "mean"}, {Name: "final"}, {Name: "min", Spare: 2}, {Name: "max", Spare: 1},
		}},
		{Name: "event", Key: "count", Greater: "more frequent", Measures: []engine.Measure{{Name: "count"}}},
	},
}

// Kind is the events kind.
var Kind = engine.Kind{Name: "events", Starter: starter, Build: build, Schema: schema, Places: places, Guide: guide, Canary: canary}

type model struct {
	machine.Machine
	// steady is false for a period that really starts and ends as the run does.
	// auto says that Horizon is only where a search for the window starts.
	steady, auto bool
	// trial is run when it is first needed.
	trial func() *trial
}

func (m *model) NewKernel(streams random.Streams) engine.Kernel { return fastestKernel(m, streams) }

func (m *model) Describe() engine.Description {
	d := engine.Description{
		Facts:      []string{fmt.Sprintf("variables: %d", len(m.Initial)), fmt.Sprintf("events: %d", len(m.Events))},
		Dimensions: len(m.Inputs.Entries()),
		Warnings:   m.warnOfRest(), Halves: m.offersHalves(), Cut: m.offersCut(),
	}
	d.Metrics = make([]engine.Metric, 0, 4*len(m.Tracked)+len(m.Events)+2+m.Observed.Len())
	endless, measured := math.IsInf(m.Horizon, 1), len(m.Tracked) > len(m.Initial)
	for i, name := range m.Tracked {
		measure := i >= len(m.Initial)
		d.Metrics = append(d.Metrics, engine.Metric{Name: name + ".final"},
			engine.Metric{Name: name + ".mean", Headline: !endless && measure == measured, Defined: measure},
			engine.Metric{Name: name + ".min"}, engine.Metric{Name: name + ".max"})
	}
	for i := range m.Events {
		d.Metrics = append(d.Metrics, engine.Metric{Name: m.Events[i].Name + ".count", Headline: !endless && len(m.Tracked) == 0})
	}
	if m.Stop != nil {
		d.Metrics = append(d.Metrics, engine.Metric{Name: "time", Headline: endless}, engine.Metric{Name: "stopped"})
	}
	d.Metrics = append(d.Metrics, m.Observed.Metrics()...)
	return d
}
