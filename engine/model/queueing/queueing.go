// Package queueing is the model kind for networks of queues: open, closed or
// driven by a trace, and written in full or in Kendall's notation.
//
// It reads a study, and refuses the mistakes that show without running it. What
// depends on the draws, such as a deadlock, fails the replication instead.
//
// It is exported for Croupier's own use, and may change in any release.
package queueing

import (
	_ "embed"
	"fmt"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/model/queueing/internal/exact"
	"github.com/croupier-sim/croupier/engine/model/queueing/internal/sim"
	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/text/words"
)

//go:embed starter.yaml
var starter string

//go:embed canary.yaml
var canary string

// Kind is the queueing kind.
var Kind = engine.Kind{Name: "queueing", Starter: starter, Build: build, Schema: schema, Places: places, Guide: guide, Canary: canary}

// A model has the system as the study gives it, and as it is run.
type model struct{ sys, run *system.System }

func build(node *spec.Node, scope *spec.Scope) (engine.Model, error) {
	sys, err := read(node, scope)
	if err != nil {
		return nil, err
	}
	return model{sys, sys.Finite().InTicks()}, nil
}

func (m model) NewKernel(streams random.Streams) engine.Kernel { return sim.NewKernel(m.run, streams) }

func (m model) Describe() engine.Description {
	traced := slices.ContainsFunc(m.sys.Sources, func(s system.Source) bool { return s.Arrivals != nil })
	changes := traced || len(m.sys.Schedules) > 0 || m.sys.Features.Any(system.Observing)
	d := engine.Description{Facts: m.facts(), Halves: m.sys.Steady && !changes, Cut: m.sys.Steady, Estimates: pooledPercentiles(m.sys)}
	values := exact.Values(m.sys)
	d.Quantile = exactQuantile(m.sys, values)
	replaced := replacedClasses(m.sys)
	for _, name := range sim.Metrics(m.sys) {
		measure, headline := m.sys.MeasureIndex(name) >= 0, name == "response" || m.sys.Closed() && strings.HasSuffix(name, ".throughput")
		metric := engine.Metric{Name: name, Each: sim.IsAverage(name) || measure, Defined: measure, Headline: headline, Sparse: replaced[name]}
		if value, ok := values[name]; ok {
			metric.Exact = &value
		}
		d.Metrics = append(d.Metrics, metric)
	}
	markObserved(d.Metrics, m.sys.Observe)
	for _, over := range exact.Overloaded(m.sys.AtMeanRates().Flows(false).WithoutResources()) {
		name := m.sys.Stations[over.Station].Name
		d.Warnings = append(d.Warnings, engine.Warning{Code: "unstable", Metric: name + ".response", Message: fmt.Sprintf(
			"station %q is offered a load of %.4g, so its queue grows without bound and the results depend on the length of the run; "+
				"bring the load below 1 with more servers or faster service, or give it a capacity", name, over.Load)})
	}
	d.Warnings = append(d.Warnings, scarcities(m.sys.AtMeanRates())...)
	d.Warnings = append(d.Warnings, storms(m.sys.AtMeanRates())...)
	d.Warnings = append(d.Warnings, closures(m.sys)...)
	return d
}

// replacedClasses marks the metrics of the classes that set always replaces before a customer leaves.
func replacedClasses(sys *system.System) map[string]bool {
	if !sys.Features.Any(system.Setting) {
		return nil
	}
	metrics := map[string]bool{}
	for i, leaves := range sys.LeavingClasses() {
		metrics[sys.Classes[i]+".response"], metrics[sys.Classes[i]+".wait"] = !leaves, !leaves
	}
	return metrics
}

func (m model) facts() []string {
	facts := []string{words.Count(len(m.sys.Stations), "station")}
	if !m.sys.Closed() {
		facts = append(facts, words.Count(len(m.sys.Sources), "source"))
	}
	if n := population(m.sys); n > 0 {
		facts = append(facts, words.Count(n, "customer")+" at the start")
	}
	if sim.Fast(m.run) {
		facts = append(facts, "fast path")
	}
	return facts
}

// population returns how many customers are at the stations at time 0.
func population(sys *system.System) (n int) {
	for i := range sys.Stations {
		n += sys.Stations[i].Population
	}
	return n
}
