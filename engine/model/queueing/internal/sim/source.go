package sim

import (
	"fmt"
	"math"

	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
)

// drawn stands for a service time that no trace gives.
const drawn = -1

// A source is the working state of a system.Source.
type source struct {
	*system.Source
	interarrival, batch reader
	to                  route
	// paced is nil unless its rate follows a schedule.
	paced *pacedSource
	// traits are those with which its customers enter.
	traits traits
	// sent counts the rows of its trace that have arrived.
	sent int
}

func (s *source) init(spec *system.Source, open *opener) {
	s.Source, s.traits = spec, traits{class: spec.Class, order: priorityOrder(spec.Priority)}
	open.reader(&s.interarrival, spec.Interarrival, interarrivalStream(spec)...)
	s.paced = newPacedSource(spec, open)
	open.reader(&s.batch, spec.Batch, "source", spec.Name, "batch")
	s.to.init(spec.To, open, "source", spec.Name, "to")
}

func interarrivalStream(s *system.Source) []string { return []string{"source", s.Name, "interarrival"} }

// priorityOrder returns a number that is less for a higher priority.
func priorityOrder(priority float64) uint64 {
	if priority < 0 {
		return math.Float64bits(priority)
	}
	return math.MaxInt64 - math.Float64bits(math.Abs(priority))
}

func (l *loop) newCustomer(source uint16) *customer {
	if l.crowd.present >= largeCrowd {
		l.growLarge()
	}
	c := l.crowd.get()
	c.source, c.before, c.state = source, stay{}, coming
	if !l.personal {
		c.traits = &l.sources[source].traits
	} else if c.traits == nil {
		c.traits = &traits{}
	}
	// Each source's next arrival is in the crowd too, though not yet present.
	if l.crowd.present > l.sys.MaxCustomers+int64(len(l.sys.Sources)) {
		l.fail(tooManyCustomers(l.sys, l.now))
	}
	return c
}

// expect schedules the arrival of a customer who is outside, if there is to be one.
func (l *loop) expect(c *customer) {
	switch s := &l.sources[c.source]; {
	case s.interarrival.given():
		l.calendar.schedule(c, l.now+l.checked(&s.interarrival, s.interarrival.Next()), arrivalRank)
	case s.paced != nil:
		l.expectPaced(c, s)
	case s.sent < len(s.Arrivals):
		l.calendar.schedule(c, l.sys.Scale.Ticks(math.Abs(s.Arrivals[s.sent])), arrivalRank)
	default:
		l.crowd.put(c)
	}
}

// arrive brings a customer in, with the rest of their batch.
func (l *loop) arrive(c *customer) {
	i, s := c.source, &l.sources[c.source]
	service := float64(drawn)
	if s.Services != nil {
		service = l.sys.Scale.Ticks(s.Services[s.sent])
	}
	s.sent++
	if s.Population == 0 {
		l.expect(l.newCustomer(i))
	}
	if !s.batch.given() {
		l.enter(c, s, service)
		return
	}
	l.crowd.put(c)
	size := s.batch.Next()
	if size < 0 || size != math.Floor(size) || size > float64(l.sys.MaxCustomers) {
		l.fail(fmt.Errorf("%s: a batch of %.6g was drawn at time %.6g; it must be a whole number, from 0 to --max-customers", s.Batch.Where, size, l.time()))
	}
	for ; size > 0 && !l.halted; size-- {
		l.unchecked++
		l.enter(l.newCustomer(i), s, service)
	}
}

func (l *loop) enter(c *customer, s *source, service float64) {
	if s.to.direct && l.sys.Features == 0 {
		// This is all that admit and send come to for most sources.
		l.books.whole.arrived++
		l.visit(c, &l.stations[s.to.choices[0]], service)
		return
	}
	l.admit(c, s)
	l.send(c, &s.to, nil, service)
}

// admit counts a customer who enters the system, and gives them their traits.
func (l *loop) admit(c *customer, s *source) {
	l.books.whole.arrived++
	c.state = away
	if l.personal {
		c.class, c.order, c.parent = s.traits.class, s.traits.order, nil
	}
	runHooks(l.onEnter, c)
}

// leave tells the extensions of one who leaves, and reports whether that is all,
// as it is for a copy.
func (l *loop) leave(c *customer, lost bool) (done bool) {
	for _, hook := range l.onLeave {
		hook(c, lost)
	}
	if c.parent == nil {
		return false
	}
	l.endCopy(c, lost)
	return true
}

// depart counts a customer who leaves after their last service. from may be nil.
func (l *loop) depart(c *customer, from *station) {
	l.note("depart", c, from)
	if l.sys.Features != 0 && l.leave(c, false) {
		return
	}
	l.books.whole.add(c.before)
	l.books.classes[c.class].add(c.before)
	if l.books.responses != nil {
		l.books.responses.add(c.before.waited + c.before.served)
	}
	if l.books.singles != nil {
		l.books.singles.depart(c.class, c.before)
	}
	l.quota--
	if l.quota == 0 {
		l.halted = true
	}
	l.exit(c)
}

// lose counts a customer who leaves unserved. at is nil if no station lost them.
func (l *loop) lose(c *customer, at *station, how string) {
	l.note(how, c, at)
	if at != nil {
		at.book.lost++
	}
	if l.sys.Features != 0 && l.leave(c, true) {
		return
	}
	l.books.whole.lost++
	l.exit(c)
}

func (l *loop) exit(c *customer) {
	if l.tracer != nil {
		delete(l.tracer.numbers, c)
	}
	if l.sources[c.source].Population == 0 {
		l.crowd.put(c)
		return
	}
	c.before, c.state = stay{}, coming
	l.expect(c)
}
