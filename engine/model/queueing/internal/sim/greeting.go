package sim

import (
	"math"
	"slices"

	"github.com/croupier-sim/croupier/engine/model/internal/draw"
	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
)

// chanceSlack is how far rounding may take a probability past 0 or 1.
const chanceSlack = 1e-9

// greetings works out service, patience and balking for each arrival, at the stations where they vary.
var greetings = extension{when: system.Expressions | system.Balking, install: func(l *loop, _ int) {
	for i := range l.stations {
		s := &l.stations[i]
		if s.Balk != nil || s.Patience.Varying != nil || slices.ContainsFunc(s.Service, func(d system.Draw) bool { return d.Varying != nil }) {
			s.extended, s.greet = true, newGreeter(l, s).greet
		}
	}
}}

// A greeter meets the arrivals at one station.
type greeter struct {
	loop    *loop
	station *station
	// balk is empty if nobody does.
	balk   []reader
	chance draw.Reader
}

func newGreeter(l *loop, s *station) *greeter {
	g, open := &greeter{loop: l, station: s, balk: make([]reader, len(s.Balk))}, &l.opener
	for i, d := range s.Balk {
		// A probability is an expression, and so draws nothing from this stream.
		open.reader(&g.balk[i], d, "station", s.Name, "balk")
	}
	if s.Balk != nil {
		g.chance = draw.NewUniforms(open.streams.Named("station", s.Name, "balk"), open.size)
		open.opened = append(open.opened, &g.chance)
	}
	return g
}

func (g *greeter) greet(c *customer, given float64) (service, patience float64, stays bool) {
	l, s := g.loop, g.station
	service, patience = given, math.Inf(1)
	if given < 0 {
		r := system.ForClass(s.service, c.class)
		service = l.durationFor(r, c)
		if math.IsInf(service, 1) {
			service = l.endless(r)
		}
	}
	if s.patience.given() {
		patience = l.durationFor(&s.patience, c)
	}
	return service, patience, len(g.balk) == 0 || !g.balks(c)
}

// endless returns what stands for a service that never ends: one that lasts well beyond the horizon.
func (l *loop) endless(r *reader) float64 {
	if math.IsInf(l.sys.Horizon, 1) {
		return l.refuse(r, math.Inf(1), "a service that never ends needs a horizon")
	}
	return min(4*l.sys.Horizon, math.MaxFloat64)
}

func (g *greeter) balks(c *customer) bool {
	u, r := g.chance.Next(), system.ForClass(g.balk, c.class)
	return r.given() && u < g.loop.probability(r, c)
}

// probability is value for a reader that must give one.
func (l *loop) probability(r *reader, c *customer) float64 {
	p := l.value(r, c)
	if p < -chanceSlack || p > 1+chanceSlack {
		return l.refuse(r, p, "it must be a probability; keep it from 0 to 1, as in clamp(…, 0, 1)")
	}
	return p
}
