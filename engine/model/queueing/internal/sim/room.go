package sim

import "github.com/croupier-sim/croupier/engine/model/queueing/internal/system"

// A room holds a station's waiting customers: in line if only their order of
// coming matters, and otherwise in heap. Under Sharing, heap holds everyone.
type room struct {
	line list
	heap heap
	// joined counts arrivals, to order those of one priority.
	joined uint64
}

func (s *station) inLine() bool {
	return s.Discipline == system.FCFS || s.Discipline == system.LCFS || s.Discipline == system.RoundRobin
}

// wait puts a customer in the room.
func (s *station) wait(e entry) {
	if e.who.state = waiting; s.inLine() {
		s.line.push(e.who)
	} else {
		s.heap.push(e)
	}
}

// call takes the next to be served out of the room.
func (s *station) call() entry {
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

// desert takes out a customer who has given up.
func (s *station) desert(c *customer) {
	if s.inLine() {
		s.line.remove(c)
	} else {
		s.heap.remove(int(c.at[inStation]))
	}
}
