package queueing

import (
	"math"
	"slices"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
)

// The first horizon holds firstCustomers, and firstDurations of the longest mean duration.
const firstCustomers, firstDurations = 100, 8

// leaveLength readies the system for warmup: auto. Within sets the times that count.
func (r *reader) leaveLength() error {
	if slices.ContainsFunc(r.sys.Sources, func(s system.Source) bool { return s.Arrivals != nil }) {
		return r.model.Get("warmup").Errorf("warmup: auto cannot go with a trace, which cannot be made longer").
			Hint("give warmup a time, or draw the arrivals from the data, with interarrival")
	}
	if !r.sys.Closed() && !slices.ContainsFunc(r.sys.Sources, func(s system.Source) bool { return s.Rate == nil || s.Rate.Mean() > 0 }) {
		return r.model.Get("warmup").Errorf("warmup: auto seeks a steady state, but the arrivals end").
			Hint("give the rate's schedule a period, or replace warmup by a horizon")
	}
	r.sys.Auto, r.sys.Steady = true, true
	r.sys.Horizon = firstHorizon(r.sys.AtMeanRates())
	for _, s := range r.sys.Schedules {
		// The first half of the first warm-up outlasts a schedule that does not repeat.
		r.sys.Horizon = max(r.sys.Horizon, 8*s.Settles())
	}
	return nil
}

// Search implements engine.Seeker.
func (m model) Search() *engine.Search {
	if !m.sys.Auto {
		return nil
	}
	search := &engine.Search{Horizon: m.sys.Horizon, Period: m.sys.Period(), Totals: []string{"response.p100"}}
	endless := slices.ContainsFunc(m.sys.Sources, func(s system.Source) bool { return s.Population == 0 })
	for _, s := range m.sys.Stations {
		level := s.Name + ".in_system"
		search.Levels = append(search.Levels, level)
		if endless && s.Capacity == system.Unlimited && (s.Patience.Distribution == nil || s.Patience.Never()) {
			search.Backlogs = append(search.Backlogs, level)
		}
	}
	return search
}

// Within implements engine.Seeker.
func (m model) Within(warmup, horizon float64) engine.Model {
	sys := *m.sys
	sys.Warmup, sys.Horizon = warmup, horizon
	return model{&sys, sys.Finite().InTicks()}
}

func firstHorizon(sys *system.System) float64 {
	var rate, longest float64
	for _, s := range sys.Sources {
		if gap := typical(s.Interarrival); gap > 0 {
			longest = max(longest, gap)
			if s.Population == 0 {
				rate += 1 / gap
			}
		}
	}
	for _, s := range sys.Stations {
		longest = max(longest, typical(s.Uptime)+typical(s.Repair))
		for _, service := range s.Service {
			longest = max(longest, typical(service))
		}
	}
	switch {
	case longest == 0:
		return 1 // Nothing ever happens, so any time will do.
	case rate == 0:
		// A fixed number of customers go round, and each takes about the longest time.
		return 4 * firstDurations * longest
	}
	return max(float64(firstCustomers+population(sys))/rate, firstDurations*longest)
}

// typical returns a duration's mean, or its least value if it has no mean. It is
// 0 for one that is absent, never ends or depends on the customer.
func typical(d system.Draw) float64 {
	if d.Distribution == nil || d.Never() || d.Varying != nil {
		return 0
	}
	if mean := d.Mean(); !math.IsInf(mean, 1) {
		return mean
	}
	low, _ := d.Support()
	return low
}
