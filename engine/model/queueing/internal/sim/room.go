package sim

import "github.com/croupier-sim/croupier/engine/model/queueing/internal/system"

// A room holds a station's waiting customers: in line if only their order of
// coming matters, and otherwise in heap. Under Sharing, heap holds everyone.
type room struct {
	line list
	// front goes before both. Under Sharing it holds those who cannot start yet.
	front list
	heap  heap
	// joined counts arrivals, to order those of one priority.
	joined uint64
}

func (s *station) inLine() bool {
	return s.Discipline == system.FCFS || s.Discipline == system.LCFS || s.Discipline == system.RoundRobin
}

// anyWaiting reports whether the room has someone who is not being served.
func (s *station) anyWaiting() bool {
	return s.line.first != nil || s.front.first != nil || len(s.heap.entries) > 0 && s.Discipline != system.Sharing
}

// wait puts a customer in the room.
func (s *station) wait(e entry) {
	e.who.state = waiting
	if s.inLine() {
		s.line.push(e.who)
	} else {
		s.heap.push(e)
	}
}

// lead puts a customer ahead of all who wait. It is not for Preemptive.
func (s *station) lead(c *customer) {
	c.state = leading
	s.front.pushFront(c)
}

// head returns the next to be served, of whom there must be one. Under Random,
// the one who is picked stays the head until they start.
func (s *station) head() *customer {
	switch {
	case s.front.first != nil:
	case s.Discipline == system.Random:
		s.lead(s.call().who)
	case s.Discipline == system.LCFS:
		return s.line.last
	case s.inLine():
		return s.line.first
	default:
		return s.heap.entries[0].who
	}
	return s.front.first
}

// call takes the next to be served out of the room.
func (s *station) call() entry {
	if c := s.front.first; c != nil {
		s.front.remove(c)
		return entry{who: c}
	}
	c := s.line.first
	switch s.Discipline {
	case system.Priority, system.Preemptive:
		return s.heap.remove(0)
	case system.Random:
		n := len(s.heap.entries)
		return s.heap.remove(min(int(s.picker.Next()*float64(n)), n-1))
	case system.LCFS:
		c = s.line.last
	}
	s.line.remove(c)
	return entry{who: c}
}

// desert takes any waiting customer out of the room.
func (s *station) desert(c *customer) {
	switch {
	case c.state == leading:
		s.front.remove(c)
	case s.inLine():
		s.line.remove(c)
	default:
		s.heap.remove(int(c.at[inStation]))
	}
}
