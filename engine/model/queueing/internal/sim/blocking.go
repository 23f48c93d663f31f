package sim

import (
	"fmt"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
)

// block keeps a customer on their server until there is room at to.
func (l *loop) block(c *customer, s, to *station) {
	c.state, c.since, c.left = blocked, l.now, 0
	to.blocked.push(c)
	if s.held++; s.awaited == nil {
		s.awaited = map[int32]int{}
	}
	s.awaited[to.index]++
	l.note("block", c, s)
	if to.stalled() {
		l.findDeadlock(to)
	}
}

// unblock fills the places that have come free, longest blocked first. Each move
// frees a place further upstream.
func (l *loop) unblock() {
	for i := 0; i < len(l.vacated) && !l.halted; i++ {
		to := l.vacated[i]
		c := to.blocked.first
		if c == nil || to.present >= to.Capacity {
			continue
		}
		to.blocked.remove(c)
		from := &l.stations[c.station]
		from.held--
		if from.awaited[to.index]--; from.awaited[to.index] == 0 {
			delete(from.awaited, to.index)
		}
		c.visit.waited += l.now - c.since
		l.release(c, from)
		l.visit(c, to, drawn)
	}
	l.vacated = l.vacated[:0]
}

// stalled reports whether a full station can lose a customer only by unblocking.
func (s *station) stalled() bool {
	leaving := s.patience.given() && s.Discipline != system.Sharing && s.present > s.busy
	return s.held > 0 && s.held == s.busy && !leaving
}

// findDeadlock fails the replication if a station waits only for stalled
// stations, which in turn wait only for such. The rest of the network may be
// running well.
func (l *loop) findDeadlock(start *station) {
	// Most searches end at once, so the list rarely outgrows the stack.
	stuck := append(make([]int32, 0, 16), start.index)
	for i := 0; i < len(stuck); i++ {
		for next := range l.stations[stuck[i]].awaited {
			if !l.stations[next].stalled() {
				return
			}
			if !slices.Contains(stuck, next) {
				stuck = append(stuck, next)
			}
		}
	}
	slices.Sort(stuck)
	names := make([]string, len(stuck))
	for i, index := range stuck {
		names[i] = fmt.Sprintf("%q", l.stations[index].Name)
	}
	l.fail(fmt.Errorf("deadlock at time %.6g: the stations %s are full and wait for each other; give one more capacity, or when_full: drop",
		l.now, strings.Join(names, ", ")))
}
