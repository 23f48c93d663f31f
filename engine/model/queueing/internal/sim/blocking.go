package sim

import (
	"fmt"
	"slices"
	"strings"
)

// block keeps a customer on their server until there is room at to.
func (l *loop) block(c *customer, s, to *station) {
	c.state, c.since, c.left, c.at[inStation] = blocked, l.now, 0, to.index
	to.blocked.push(c)
	s.held++
	if s.awaited == nil {
		s.awaited = map[int32]int{}
	}
	s.awaited[to.index]++
	l.note("block", c, s)
	// A new deadlock includes s, so someone must be waiting for it.
	if s.stalled() && s.blocked.first != nil && to.stalled() {
		l.findDeadlock(to)
	}
}

// unblock fills the places that have come free, longest blocked first. Each move
// frees a place further upstream.
func (l *loop) unblock() {
	for i := 0; i < len(l.vacated) && !l.halted; i++ {
		to := l.vacated[i]
		// One who balks leaves the place to the next.
		for present := to.present; to.blocked.first != nil && to.present == present && present < to.Capacity && !l.halted; {
			c := to.blocked.first
			from := &l.stations[c.station]
			l.endBlock(c, from)
			l.release(c, from)
			l.visit(c, to, drawn)
		}
	}
	l.vacated = l.vacated[:0]
}

// endBlock takes a customer out of the line of the blocked. They still hold their server.
func (l *loop) endBlock(c *customer, from *station) {
	to := &l.stations[c.at[inStation]]
	to.blocked.remove(c)
	from.held--
	from.awaited[to.index]--
	if from.awaited[to.index] == 0 {
		delete(from.awaited, to.index)
	}
	c.visit.waited += l.now - c.since
}

// stalled reports whether a full station can lose a customer only by unblocking.
func (s *station) stalled() bool {
	return s.held > 0 && s.held == s.busy && s.impatient == 0 && (s.held == s.present || s.held >= s.Servers)
}

// findDeadlock fails the replication if a station waits only for stalled
// stations, which in turn wait only for such. The rest of the network may be
// running well.
func (l *loop) findDeadlock(start *station) {
	l.searches++
	start.searched, l.stuck = l.searches, append(l.stuck[:0], start.index)
	for i := 0; i < len(l.stuck); i++ {
		for index := range l.stations[l.stuck[i]].awaited {
			next := &l.stations[index]
			if !next.stalled() {
				return
			}
			if next.searched != l.searches {
				next.searched, l.stuck = l.searches, append(l.stuck, index)
			}
		}
	}
	if l.mayCancel(func(c *customer) bool { return c.state != forked && l.stations[c.station].searched == l.searches }) {
		return
	}
	slices.Sort(l.stuck)
	names := make([]string, len(l.stuck))
	for i, index := range l.stuck {
		names[i] = fmt.Sprintf("%q", l.stations[index].Name)
	}
	l.fail(fmt.Errorf("deadlock at time %.6g: the stations %s are full and wait for each other; give one more capacity, or when_full: drop",
		l.time(), strings.Join(names, ", ")))
}
