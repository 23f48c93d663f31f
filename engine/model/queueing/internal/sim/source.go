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
	// order is its priority, as a heap's key.
	order uint64
	// sent counts the rows of its trace that have arrived.
	sent int
}

func (s *source) init(spec *system.Source, open *opener) {
	s.Source, s.order = spec, priorityOrder(spec.Priority)
	open.reader(&s.interarrival, spec.Interarrival, interarrivalStream(spec)...)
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
		l.calendar.schedule(c, l.now+l.duration(&s.interarrival), arrivalRank)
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
	if s.sent++; s.Population == 0 {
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
	l.books.whole.arrived++
	l.visit(c, &l.stations[l.choose(&s.to)], service)
}

// depart counts a customer who leaves after their last service.
func (l *loop) depart(c *customer, from *station) {
	l.note("depart", c, from)
	l.books.whole.add(c.before)
	l.books.classes[l.sources[c.source].Class].add(c.before)
	if l.books.responses != nil {
		l.books.responses.add(c.before.waited + c.before.served)
	}
	if l.books.singles != nil {
		l.books.singles.depart(l.sources[c.source].Class, c.before)
	}
	if l.quota--; l.quota == 0 {
		l.halted = true
	}
	l.exit(c)
}

// lose counts a customer who is dropped, or gives up.
func (l *loop) lose(c *customer, at *station, how string) {
	l.note(how, c, at)
	at.book.lost++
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
