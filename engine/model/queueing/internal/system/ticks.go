package system

import (
	"slices"

	"github.com/croupier-sim/croupier/engine/model/internal/ticks"
)

// tickFeatures are those whose durations InTicks converts, or that have none.
const tickFeatures = Attributes | Expressions | Setting | Balking | Rules | Measures | tieFeatures | Shifts | Breakdowns | Displacing | Resources | Forks

// tieFeatures are those for which it is worked out which ties matter. With any other, all do.
const tieFeatures = RateSchedules | Observing

// InTicks returns the system to simulate: s, unless rounding could break a tie
// that matters. Then it is a copy with Scale or Early set.
func (s *System) InTicks() *System {
	if !s.Features.Within(tickFeatures) {
		return s
	}
	t := s.clone()
	var lists [][]float64
	for i := range t.Sources {
		source := &t.Sources[i]
		if n := len(source.Arrivals); n > 0 {
			source.Services = ticks.Decimals(source.Services, source.Arrivals[n-1])
		}
		lists = append(lists, ticks.Fixed(source.Interarrival.Distribution), source.Arrivals, source.Services)
	}
	timers := make([][][]float64, len(t.Stations))
	for i := range t.Stations {
		timers[i] = t.Stations[i].timers()
		lists = append(lists, timers[i]...)
	}
	lists = append(lists, s.attributeTimes()...)
	lists = append(lists, s.forkTimers()...)
	for _, r := range s.Resources {
		lists = append(lists, r.Capacity.Fixed())
	}
	t.Scale = ticks.Find(lists, s.Horizon)
	allMatter := !s.Features.Within(tieFeatures)
	hang := ticks.Differ(lists...) && (allMatter || t.tiesFromEvents(timers))
	switch {
	case hang && !t.Scale.Changes():
		t = s.clone()
		t.Early = ticks.Early(lists, s.Horizon)
		return t
	case !hang && (!t.Scale.Changes() || !allMatter && !t.tiesFromStart(timers, lists)):
		return s
	}
	t.Horizon, t.Warmup = t.Scale.Ticks(s.Horizon), t.Scale.Ticks(s.Warmup)
	t.Resources = slices.Clone(s.Resources)
	for i, r := range s.Resources {
		t.Resources[i].Capacity = r.Capacity.InTicks(t.Scale)
	}
	convert := func(d *Draw) { d.Distribution = t.Scale.Draws(d.Distribution) }
	for i := range t.Sources {
		convert(&t.Sources[i].Interarrival)
	}
	for i := range t.Stations {
		station := &t.Stations[i]
		station.Quantum = t.Scale.Ticks(station.Quantum)
		convert(&station.Patience)
		convert(&station.Uptime)
		convert(&station.Repair)
		station.Shifts = station.Shifts.InTicks(t.Scale)
		for class := range station.Service {
			convert(&station.Service[class])
		}
	}
	return t
}

// serving returns the values of the fixed durations that can hold a server.
func (s *Station) serving() (lists [][]float64) {
	for _, d := range s.Service {
		if values := ticks.Fixed(d.Distribution); values != nil {
			lists = append(lists, values)
		}
	}
	if s.Discipline == RoundRobin {
		lists = append(lists, []float64{s.Quantum})
	}
	return lists
}

// timers returns the values of all of a station's fixed durations.
func (s *Station) timers() [][]float64 {
	lists := s.serving()
	others := [][]float64{ticks.Fixed(s.Patience.Distribution), s.Shifts.Fixed(), ticks.Fixed(s.Uptime.Distribution), ticks.Fixed(s.Repair.Distribution)}
	for _, values := range others {
		if values != nil {
			lists = append(lists, values)
		}
	}
	return lists
}

func (s *Station) loses() bool { return s.Capacity != Unlimited || s.Patience.Distribution != nil }

// timed reports whether any of some stations has a fixed duration.
func timed(timers [][][]float64, stations []int) bool {
	return slices.ContainsFunc(stations, func(i int) bool { return timers[i] != nil })
}

// tiesFromStart reports whether fixed durations, added up from time 0, can meet
// each other, an observation or an end of the window. A trace's arrivals are not sums.
func (s *System) tiesFromStart(timers [][][]float64, all [][]float64) bool {
	var gaps [][]float64
	scheduled, sums := 0, false
	for i := range s.Sources {
		source := &s.Sources[i]
		gap := ticks.Fixed(source.Interarrival.Distribution)
		if gap != nil || source.Arrivals != nil {
			scheduled, gaps = scheduled+1, append(gaps, gap)
			sums = sums || source.Services != nil || timed(timers, source.To.Stations)
		}
	}
	for i := range s.Stations {
		sums = sums || s.Stations[i].Population > 0 && timers[i] != nil
	}
	if (sums || scheduled > 0) && s.Features.Any(Observing) {
		return true
	}
	if sums || scheduled > 1 && slices.ContainsFunc(gaps, func(gap []float64) bool { return gap != nil }) {
		if ticks.Differ(all...) && !s.keepsOrder() || sums && ticks.Meet(all, s.Warmup, s.Horizon) {
			return true
		}
	}
	// An arrival at an end of the window counts only towards the share lost.
	return slices.ContainsFunc(s.Stations, func(s Station) bool { return s.loses() }) && ticks.Meet(gaps, s.Warmup, s.Horizon)
}

// keepsOrder reports whether each station takes one stream of customers in the
// order that they come, and loses none. Which of two events goes first then
// changes nothing.
func (s *System) keepsOrder() bool {
	if len(s.Sources) != 1 || s.Sources[0].Population > 0 {
		return false
	}
	routes := []Route{s.Sources[0].To}
	for i := range s.Stations {
		station := &s.Stations[i]
		overtakes := station.Servers > 1 || station.Discipline == Sharing
		onward := slices.ContainsFunc(station.Next, func(r Route) bool { return len(r.Stations) > 0 })
		if station.Discipline != FCFS && station.Discipline != Sharing || station.loses() || station.Population > 0 ||
			overtakes && (onward || s.Customers > 0) {
			return false
		}
		routes = append(routes, *ForClass(station.Next, s.Sources[0].Class))
	}
	fed := make([]bool, len(s.Stations))
	for _, r := range routes {
		for _, i := range r.Stations {
			if fed[i] || r.Shortest {
				return false
			}
			fed[i] = true
		}
	}
	return true
}

// tiesFromEvents reports whether an event at a random instant can start two runs
// of fixed durations whose meeting matters. A lone arrival starts only one.
func (s *System) tiesFromEvents(timers [][][]float64) bool {
	returns := false
	for i := range s.Sources {
		source := &s.Sources[i]
		if source.Batch.Distribution != nil && timed(timers, source.To.Stations) {
			return true
		}
		returns = returns || source.Population > 0 && ticks.Fixed(source.Interarrival.Distribution) != nil
	}
	// fed counts the servers' fixed durations that lead to each station, up to two.
	fed, blocks := make([]int, len(s.Stations)), false
	for i := range s.Stations {
		station := &s.Stations[i]
		blocks = blocks || station.Blocks && station.Capacity != Unlimited
		serving := station.serving()
		if serving == nil {
			continue
		}
		var next []int
		for _, r := range station.Next {
			if r.Shortest {
				return true
			}
			next = append(next, r.Stations...)
		}
		for _, j := range slices.Compact(slices.Sorted(slices.Values(next))) {
			fed[j]++
			if station.Servers > 1 && ticks.Differ(serving...) {
				fed[j]++
			}
		}
	}
	for i := range s.Stations {
		station := &s.Stations[i]
		// At a first-come station that loses nobody, only the order of arrivals matters.
		indifferent := station.Discipline == FCFS && !station.loses() && (station.Servers == 1 || !ticks.Differ(timers[i]...))
		if fed[i] > 1 || timers[i] != nil && (returns || blocks || fed[i] > 0 && !indifferent) {
			return true
		}
	}
	return false
}
