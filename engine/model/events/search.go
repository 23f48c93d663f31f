package events

import (
	"fmt"
	"math"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/model/events/internal/machine"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

const (
	// The first horizon holds firstPasses events, and firstDurations of the longest duration.
	firstPasses, firstDurations = 100, 16
	// A rare event lengthens it by at most rareFactor, and a long clock by longFactor.
	rareFactor, longFactor = 16, 1024
	// A period is the common multiple of the others, if that is at most mostCycles of the longest.
	mostCycles = 16
)

// leaveLength readies the model for warmup: auto. Within sets the times that count.
func (r *reader) leaveLength(f spec.Fields) error {
	switch {
	case !r.auto:
		return nil
	case f.Has("observe"):
		return f.Key("observe").Errorf("observe cannot go with warmup: auto, which chooses the length of the run").
			Hint("remove observe, or give a horizon in place of warmup: auto")
	}
	// Any horizon will do for the trial, which ignores it.
	r.Horizon = 1
	r.findScale()
	r.Horizon = r.firstHorizon()
	if t := r.trial(); t.time > 0 && !t.rests && max(r.Horizon, 8*r.period())/t.time*float64(t.passes) > float64(r.MaxEvents) {
		return f.Get("warmup").Errorf("to outlast the model's slowest event, warmup: auto would pass the limit of %d events in a replication", r.MaxEvents).
			Hint("look for an every, from or at that is far too long, or give warmup and horizon as times")
	}
	return nil
}

func (m *model) firstHorizon() float64 {
	t, horizon := m.trial(), 1.0
	if t.time > 0 {
		horizon = t.time / float64(t.passes) * float64(max(firstPasses, len(m.Events)))
	}
	longest := min(t.time/float64(max(t.fewest, 1)), rareFactor*horizon)
	for i := range m.Events {
		e := &m.Events[i]
		// The warm-up must outlast whatever begins late.
		longest = max(longest, 8*typical(e.First), min(firstDurations*typical(e.Delay), longFactor*horizon))
	}
	return max(horizon, longest)
}

// typical returns a duration's mean, or 0 if that varies, or is infinite, or there is no duration.
func typical(q *machine.Quantity) float64 {
	if q == nil || q.Fixed == nil || !(q.Fixed.Mean() <= math.MaxFloat64) {
		return 0
	}
	return q.Fixed.Mean()
}

// period returns the time after which the events with a constant every repeat, or 0 if there are none.
func (m *model) period() float64 {
	var gaps []float64
	var longest float64
	for i := range m.Events {
		if e := &m.Events[i]; e.Trigger == machine.Every && typical(e.Delay) > 0 && random.IsConstant(e.Delay.Fixed) {
			gaps, longest = append(gaps, typical(e.Delay)), max(longest, typical(e.Delay))
		}
	}
	for cycles := 1.0; cycles <= mostCycles; cycles++ {
		period, common := float64(cycles*longest), true
		for _, gap := range gaps {
			common = common && math.Abs(period/gap-math.Round(period/gap)) < 1e-9
		}
		if common {
			return period
		}
	}
	return longest
}

// warnOfRest returns the warning that a search would be in vain, if it would.
func (m *model) warnOfRest() []engine.Warning {
	if !m.auto || !m.trial().rests {
		return nil
	}
	return []engine.Warning{{Code: engine.Unstable, Message: fmt.Sprintf(
		"the model can come to rest, with no event left to fire, as it did at time %.6g in a trial, so it has no steady state to find and the results "+
			"depend on the length of the run; add an event that starts it again, or give a horizon or stop in place of warmup: auto", m.trial().time)}}
}

// Search implements engine.Seeker.
func (m *model) Search() *engine.Search {
	if !m.auto {
		return nil
	}
	search := &engine.Search{Horizon: m.Horizon, Period: m.period()}
	for slot, h := range m.trial().habits {
		name := m.Tracked[slot]
		search.Totals = append(search.Totals, name+".min", name+".max")
		if h.oneWay() {
			search.Totals = append(search.Totals, name+".final")
		}
		level := h.steers && h.rises > 0 && h.falls > 0
		if level {
			search.Levels = append(search.Levels, name+".mean")
		}
		switch {
		case !h.unbounded:
		case level:
			search.Backlogs = append(search.Backlogs, name+".mean")
		default:
			search.Tallies = append(search.Tallies, name+".mean")
		}
	}
	for i := range m.Events {
		search.Totals = append(search.Totals, m.Events[i].Name+".count")
	}
	return search
}

// Within implements engine.Seeker.
func (m *model) Within(warmup, horizon float64) engine.Model {
	within := *m
	within.Warmup, within.Horizon = warmup, horizon
	within.findScale()
	return &within
}
