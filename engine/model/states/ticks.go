package states

import (
	"math"
	"slices"

	"github.com/croupier-sim/croupier/engine/model/internal/ticks"
	"github.com/croupier-sim/croupier/engine/random"
)

// inTicks returns the machine to simulate: m, unless rounding could break a tie.
// Then it is a copy with scale or early set.
func (m *model) inTicks() *model {
	var lists [][]float64
	for i := range m.states {
		lists = append(lists, m.states[i].duration.fixed())
	}
	for i := range m.events {
		lists = append(lists, m.events[i].fixed())
	}
	scale := ticks.Find(lists, m.horizon)
	if !scale.Changes() && !ticks.Differ(lists...) {
		return m
	}
	t, carried := *m, m.carriedClocks()
	hang := ticks.Differ(lists...) && m.tiesInRaces(carried)
	switch {
	case hang && !scale.Changes():
		t.early = ticks.Early(lists, m.horizon)
		return &t
	case !hang && (!scale.Changes() || !ticks.Meet(lists, m.warmup, m.horizon) || !m.tiesAtEdges(scale, carried)):
		return m
	}
	t.scale, t.horizon, t.warmup = scale, scale.Ticks(m.horizon), scale.Ticks(m.warmup)
	t.states, t.events = slices.Clone(m.states), slices.Clone(m.events)
	for i := range t.states {
		t.states[i].duration.Distribution = scale.Draws(m.states[i].duration.Distribution)
	}
	for i := range t.events {
		t.events[i].Distribution = scale.Draws(m.events[i].Distribution)
	}
	return &t
}

// firstNear returns the first listed of a race's events that are due at a time, or
// only a rounding later, and makes it due then.
func (k *kernel) firstNear(at *place, due float64) (*clock, *place) {
	e := at.race[slices.IndexFunc(at.race, func(e entrant) bool { return k.clocks[e.event].due == due || ticks.Near(due, k.clocks[e.event].due) })]
	k.clocks[e.event].due = due
	return &k.clocks[e.event], &k.places[e.next]
}

func (t *timing) fixed() []float64 { return ticks.Fixed(t.Distribution) }

// carriedClocks returns which events have a fixed duration that can run on from
// one state into the next.
func (m *model) carriedClocks() []bool {
	carried, listedBy := make([]bool, len(m.events)), make([]int, len(m.events))
	for i := range m.states {
		// winners has, for each next state, the one event that leads to it, or -1 if several do.
		winners := map[int]int{}
		for _, e := range m.states[i].race {
			listedBy[e.event] = i + 1
			if _, several := winners[e.next]; several {
				e.event = -1
			}
			winners[e.next] = e.event
		}
		for next, winner := range winners {
			for _, e := range m.states[next].race {
				if listedBy[e.event] == i+1 && e.event != winner && m.events[e.event].fixed() != nil {
					carried[e.event] = true
				}
			}
		}
	}
	return carried
}

// tiesInRaces reports whether two fixed durations race that may have begun at
// different instants. Those that begin together are rounded alike.
func (m *model) tiesInRaces(carried []bool) bool {
	return slices.ContainsFunc(m.states, func(s state) bool {
		fixed, older := 0, false
		for _, e := range s.race {
			if m.events[e.event].fixed() != nil {
				fixed, older = fixed+1, older || carried[e.event]
			}
		}
		return fixed > 1 && older
	})
}

// tiesAtEdges reports whether fixed durations, added up from time 0, can fall on
// the end of the warm-up or on the horizon. It follows every such path, and if
// there are too many it supposes that one does.
func (m *model) tiesAtEdges(scale ticks.Scale, carried []bool) bool {
	// A path that must outlast exponentials for mostHazard of their means is never taken.
	const mostSteps, mostHazard = 10_000, 40
	// fires has the states that each carried clock leads to, wherever it fires.
	fires := make([][]int, len(m.events))
	for i := range m.states {
		for _, e := range m.states[i].race {
			if carried[e.event] {
				fires[e.event] = append(fires[e.event], e.next)
			}
		}
	}
	type entry struct {
		state        int
		time, hazard float64
	}
	warmup, horizon := scale.Ticks(m.warmup), scale.Ticks(m.horizon)
	last := horizon
	if math.IsInf(last, 1) {
		last = warmup
	}
	todo, seen, steps, ties := []entry{{state: m.start}}, map[entry]bool{}, 0, false
	follow := func(from entry, t *timing, rate float64, next ...int) {
		values := t.fixed()
		if values == nil {
			return
		}
		// A distribution of counts does not list its values.
		low, high := t.Support()
		steps += len(values) * len(next)
		ties = ties || steps > mostSteps || low != values[0] || high != values[len(values)-1]
		for i := 0; i < len(values) && !ties; i++ {
			for _, state := range next {
				e := entry{state, from.time + scale.Ticks(values[i]), math.FMA(rate, values[i], from.hazard)}
				if e.time <= last && e.hazard < mostHazard && !seen[e] {
					seen[e], todo = true, append(todo, e)
					ties = ties || from.time > 0 && (e.time == warmup || e.time == horizon)
				}
			}
		}
	}
	for ; len(todo) > 0 && !ties && last > 0; todo = todo[1:] {
		s, rate := &m.states[todo[0].state], 0.0
		follow(todo[0], &s.duration, 0, s.next...)
		for _, e := range s.race {
			if d := m.events[e.event].Distribution; random.IsExponential(d) {
				rate += 1 / d.Mean()
			}
		}
		for _, e := range s.race {
			if carried[e.event] {
				follow(todo[0], &m.events[e.event], 0, fires[e.event]...)
			} else {
				follow(todo[0], &m.events[e.event], rate, e.next)
			}
		}
	}
	return ties
}
