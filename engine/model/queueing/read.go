package queueing

import (
	"math"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/engine/model/internal/window"
	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
	"github.com/croupier-sim/croupier/internal/input/distspec"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

var (
	networkKeys = []string{"sources", "stations", "population", "resources"}
	modelKeys   = slices.Concat([]string{"kind", "horizon", "customers", "warmup", "steady_state", "percentiles", "measures", "observe", "kendall"}, networkKeys, kendallKeys)
)

// A reader turns a study's model into a system.
type reader struct {
	sys   *system.System
	scope *spec.Scope
	model spec.Fields
	// stations has each station's place in the study, in the system's order.
	stations []spec.Entry
	// names has the stations' names, in the same order.
	names []string
	// resourceNames has the resources' names, in the system's order.
	resourceNames []string
	// used marks the variables that the expressions read so far use.
	used map[system.Variable]bool
	// forks has each fork's place in the study.
	forks map[*system.Fork]spec.Fields
	// seats counts the customers of all populations so far.
	seats int64
	// fallible counts the servers so far that break down.
	fallible int
	// traces has those read from files so far.
	traces []fileTrace
}

func read(node *spec.Node, scope *spec.Scope) (*system.System, error) {
	f, err := fields(node, modelGuesses, modelKeys...)
	if err != nil {
		return nil, err
	}
	sys := &system.System{Horizon: math.Inf(1), MaxCustomers: scope.Limits.Customers, MaxEvents: scope.Limits.Events}
	r := &reader{sys: sys, scope: scope, model: f, used: map[system.Variable]bool{}, forks: map[*system.Fork]spec.Fields{}}
	steps := []func() error{r.readKendall, r.readLength, r.readPercentiles}
	if !f.Has("kendall") {
		steps = []func() error{r.nameStations, r.nameResources, r.readResources, r.nameAttributes, r.readPopulation, r.readSources, r.joinTraces, r.readStations, r.readLength, r.readPercentiles, r.checkPaths}
	}
	for _, step := range append(steps, r.readMeasures, r.readObserve, r.checkSets) {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return sys, nil
}

// readLength reads when a replication starts counting, and when it ends.
func (r *reader) readLength() error {
	f, sys := r.model, r.sys
	auto, err := window.Auto(f, r.scope, "horizon", "customers")
	if err != nil {
		return err
	}
	if auto {
		return r.leaveLength()
	}
	end, err := f.OneOf("horizon", "customers")
	if err != nil {
		return err
	}
	switch {
	case end == "horizon":
		sys.Horizon, err = f.Get(end).Positive(r.scope)
	case sys.Closed():
		err = f.Key("customers").Errorf("a closed network needs a horizon, since its customers can never leave").
			Hint("end the run by time, as in horizon: 1000")
	case end == "customers":
		sys.Customers, err = f.Get(end).Whole(r.scope, 1)
	case slices.ContainsFunc(sys.Sources, func(s system.Source) bool { return s.Arrivals == nil }):
		err = f.Errorf("nothing ends the run").Hint("add horizon (a time) or customers (a count of departures), or warmup: auto for a steady state")
	}
	if err != nil {
		return err
	}
	if sys.Steady, err = f.Get("steady_state").Or(1).Bool(r.scope); err != nil {
		return err
	}
	if sys.Warmup, err = f.Get("warmup").Or(0).NonNegative(r.scope); err == nil && sys.Warmup >= sys.Horizon {
		return f.Get("warmup").Errorf("warmup is %v and horizon %v, so nothing is measured", sys.Warmup, sys.Horizon).
			Hint("the horizon includes the warm-up: make it the greater")
	}
	return err
}

func (r *reader) readPercentiles() error {
	items, err := r.model.Get("percentiles").Items()
	if err != nil {
		return err
	}
	if len(items) > 0 && r.sys.Closed() {
		return r.model.Key("percentiles").Errorf("a closed network has no response to take percentiles of").Hint("remove percentiles")
	}
	seen := map[float64]bool{}
	for _, item := range items {
		if strings.HasSuffix(item.Raw(), "%") {
			return item.Errorf("a percentile takes no percent sign").Hint("write it as in percentiles: [50, 99]")
		}
		p, err := item.Checked(r.scope, spec.Plain, "above 0 and at most 100", func(p float64) bool { return p > 0 && p <= 100 })
		if err != nil {
			return err
		}
		if seen[p] {
			return item.Errorf("the percentile %v is listed twice", p).Hint("remove one")
		}
		seen[p], r.sys.Percentiles = true, append(r.sys.Percentiles, p)
	}
	return nil
}

// duration reads a random length of time.
func (r *reader) duration(n *spec.Node) (system.Draw, error) {
	d, err := distspec.ParseDuration(n, r.scope)
	return system.Draw{Distribution: d, Where: n.Where()}, err
}

// infinities are the ways to write that a count or a time has no bound.
var infinities = []string{"inf", ".inf", "infinity", "∞"}

// spells reports whether n is one of some words, or a parameter that holds one.
func (r *reader) spells(n *spec.Node, words ...string) bool {
	text, err := n.Text(r.scope)
	if value, ok := r.scope.Param(text); ok {
		text = value.String()
	}
	return err == nil && slices.Contains(words, strings.ToLower(text))
}

// bound reads a count from 1, or inf. A parameter may hold either.
func (r *reader) bound(n *spec.Node) (int, error) {
	if r.spells(n, infinities...) {
		return system.Unlimited, nil
	}
	whole, err := n.Whole(r.scope, 1)
	return int(min(whole, system.Unlimited-1)), err
}

// seat counts a population against the limit on customers.
func (r *reader) seat(n *spec.Node, customers int64) error {
	if r.seats += customers; r.seats > r.sys.MaxCustomers {
		return n.Errorf("a population of %d passes the limit of %d customers at once", r.seats, r.sys.MaxCustomers).
			Hint("make it smaller, or raise --max-customers")
	}
	return nil
}
