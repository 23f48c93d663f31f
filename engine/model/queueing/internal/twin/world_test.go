package twin

import (
	"math"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/engine/random"
)

// instant is how close two times are if they tie on paper.
const instant = 2e-8

// Events at one instant go in this order.
const (
	serviceEnds = iota
	scheduleChanges
	serverFails
	patienceEnds
	customerArrives
	observerLooks
)

// A world is one replication of the naive simulator.
type world struct {
	model
	streams     random.Streams
	replication uint64
	// drawn counts the draws from each stream.
	drawn map[string]uint64

	now float64
	// timers is in the order scheduled.
	timers []*timer
	// people is the customers and the copies, in the order made.
	people []*customer
	places []*station
	// vacated has a station for each place that this event has freed.
	vacated []*station
	// stock is each pool's capacity now, and each tank's contents.
	stock map[string]float64
	// stamps counts the happenings whose order matters later, and numbered those who have been in the trace.
	stamps, numbered int

	trace []row
	// told is the trace of the real simulator. Only the random discipline looks at it.
	told []row
	// sums holds what the metrics are made of, and seen what was observed.
	sums, seen map[string]float64
	// ended is set by the last departure that the run waits for, and misgiven by a gift of what is not held.
	ended, misgiven bool
	// changing is set while a schedule changes.
	changing bool
}

type timer struct {
	at   float64
	rank int
	ring func()
}

// A row is a line of a trace. Where there is no customer or no station, its number is 0.
type row struct {
	time           float64
	event          string
	customer       int
	class, station string
	present        int
}

func newWorld(m model, streams random.Streams, replication uint64, told []row) *world {
	w := &world{model: m, streams: streams, replication: replication, told: told,
		drawn: map[string]uint64{}, stock: map[string]float64{}, sums: map[string]float64{}, seen: map[string]float64{}}
	for _, spec := range m.stations {
		w.open(spec)
	}
	for _, spec := range m.resources {
		w.supply(spec)
	}
	for i := range m.sources {
		for range max(m.sources[i].population, 1) {
			w.expect(&m.sources[i], 0)
		}
	}
	for _, at := range m.observe {
		w.after(at, observerLooks, func() { w.look(at) })
	}
	return w
}

func (w *world) after(delay float64, rank int, ring func()) *timer {
	t := &timer{w.now + delay, rank, ring}
	w.timers = append(w.timers, t)
	return t
}

func (w *world) stop(t *timer) { w.timers = without(w.timers, t) }

func without[T comparable](items []T, item T) []T {
	return slices.DeleteFunc(items, func(other T) bool { return other == item })
}

func (w *world) stamp() int {
	w.stamps++
	return w.stamps
}

// due reports whether a timer rings at this very instant.
func (w *world) due(t *timer) bool { return t.at < w.now+instant }

// runUntil handles the events up to a time and at it, unless the run ends before.
func (w *world) runUntil(end float64) {
	for !w.ended && !w.misgiven {
		next := &timer{at: math.Inf(1)}
		for _, t := range w.timers {
			if t.at < next.at-instant || t.at < next.at+instant && t.rank < next.rank {
				next = t
			}
		}
		if next.at > end+instant {
			w.pass(end)
			return
		}
		w.pass(next.at)
		w.stop(next)
		next.ring()
		w.unblock()
		w.retimeShares()
		if w.horizon == 0 && w.customers == 0 && len(w.people) == 0 {
			w.ended = !slices.ContainsFunc(w.timers, func(t *timer) bool { return t.rank == customerArrives })
		}
	}
}

// value works out a quantity for a customer. Its draws come from the stream of that name.
func (w *world) value(q *quantity, c *customer, stream ...string) float64 {
	x := 1.0
	if q.draw != nil {
		x = w.draw(q.draw, stream...)
	}
	if q.formula != nil {
		x *= q.formula(w, c)
	}
	return x
}

func (w *world) draw(d random.Distribution, stream ...string) float64 {
	x, name := []float64{0}, strings.Join(stream, "/")
	d.Fill(x, w.streams.Named(stream...).Along(w.replication, w.drawn[name]))
	w.drawn[name]++
	return x[0]
}

func (w *world) uniform(stream ...string) float64 {
	return w.draw(must(random.Uniform(0, 1)), stream...)
}

// note adds a row to the trace. The customer and the station may be nil.
func (w *world) note(event string, c *customer, s *station) {
	r := row{time: w.now, event: event}
	if c != nil {
		if c.number == 0 {
			w.numbered++
			c.number = w.numbered
		}
		r.customer, r.class = c.number, c.class
	}
	if s != nil {
		r.station, r.present = s.name, len(s.present)
	}
	w.trace = append(w.trace, r)
}

// step returns when a schedule's nth step begins, and its value. The time is +Inf if there is no such step.
func (s *schedule) step(n int) (at, value float64) {
	round, i := n/len(s.at), n%len(s.at)
	if round > 0 && s.period == 0 {
		return math.Inf(1), 0
	}
	return float64(round)*s.period + s.at[i], s.values[i]
}

// follow calls change whenever a schedule takes another value, after its nth step.
func (w *world) follow(s *schedule, n int, change func(value float64)) {
	_, before := s.step(n)
	for next := n + 1; next <= n+len(s.at); next++ {
		if at, value := s.step(next); value != before {
			w.after(at-w.now, scheduleChanges, func() {
				w.follow(s, next, change)
				w.changing = true
				change(value)
				w.changing = false
			})
			return
		}
	}
}
