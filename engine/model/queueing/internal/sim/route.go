package sim

import (
	"slices"

	"github.com/croupier-sim/croupier/engine/model/internal/draw"
	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
)

// A route is the working state of a system.Route.
type route struct {
	// choices ends with system.Leave if a customer may leave.
	choices  []int
	shortest bool
	choice   draw.Choice
	// tournament is nil unless the shortest is to be found among many.
	tournament *tournament
}

func (r *route) init(spec system.Route, open *opener, name ...string) {
	r.choices, r.shortest = slices.Clone(spec.Stations), spec.Shortest
	if r.shortest && len(r.choices) > mostScanned {
		r.tournament = open.tournament(r.choices)
	}
	shares := slices.Clone(spec.Shares)
	if spec.Leaves > 0 || len(r.choices) == 0 {
		r.choices, shares = append(r.choices, system.Leave), append(shares, spec.Leaves)
	}
	if len(r.choices) > 1 && !r.shortest {
		r.choice = draw.NewChoice(shares, open.streams.Named(name...), open.size)
		open.opened = append(open.opened, &r.choice)
	}
}

// choose returns the index of the next station, or system.Leave.
func (l *loop) choose(r *route) int {
	best := r.choices[0]
	if len(r.choices) > 1 && !r.shortest {
		return r.choices[r.choice.Next()]
	}
	if r.tournament != nil {
		return r.choices[r.tournament.winner()]
	}
	for _, i := range r.choices[1:] {
		if l.stations[i].present < l.stations[best].present {
			best = i
		}
	}
	return best
}
