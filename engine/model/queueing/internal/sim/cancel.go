package sim

import "slices"

// noStation is the station of a cancelled copy that was waiting at a fork.
const noStation = -1

// cancelCopies removes a try's copies, and those that they wait for in turn. All
// are withdrawn before anything is handed on, so none starts only to be stopped.
func (l *loop) cancelCopies(w *fan) {
	cancelling := w.takeCopies(l.cancelling[:0])
	for i := 0; i < len(cancelling); i++ {
		c := cancelling[i]
		if c.state != forked {
			l.withdraw(c)
			l.note("cancel", c, &l.stations[c.station])
			continue
		}
		l.stopFan(c)
		l.endFork(c, stay{})
		c.station, cancelling = noStation, c.fan.takeCopies(cancelling)
		l.note("cancel", c, nil)
	}
	l.pauseDispatch(true)
	for _, c := range cancelling {
		for _, hook := range l.onLeave {
			hook(c, true)
		}
		if c.station != noStation {
			l.fill(&l.stations[c.station])
		}
		l.freeCopy(c)
	}
	l.cancelling = cancelling
	l.pauseDispatch(false)
	if l.allocator != nil {
		l.allocator.dispatch()
	}
}

// takeCopies moves the copies that have not ended to a list.
func (w *fan) takeCopies(list []*customer) []*customer {
	for _, c := range w.copies {
		if c != nil {
			list = append(list, c)
		}
	}
	w.copies = w.copies[:0]
	return list
}

// mayCancel reports whether a fork may yet cancel one of those who are stuck. That
// takes a timer, or a copy that is not stuck.
func (l *loop) mayCancel(stuck func(*customer) bool) bool {
	if l.surplus == nil {
		return false
	}
	moves := func(c *customer) bool { return c != nil && !stuck(c) }
	// seen keeps a deep chain of forks from being climbed more than once.
	seen := map[*customer]bool{}
	for i := range l.crowd.used {
		c := l.crowd.at(i)
		if c.state == absent || c.state == coming || !stuck(c) {
			continue
		}
		for ; c.parent != nil && c.awaited() && !seen[c.parent]; c = c.parent {
			seen[c.parent] = true
			w := c.parent.fan
			if w.fork.Cancel && (w.timed || slices.ContainsFunc(w.copies, func(other *customer) bool { return other != c && moves(other) })) {
				return true
			}
		}
	}
	return false
}

// recheckDeadlocks looks, at the end of a run, for one that a fork did not break after all.
func (l *loop) recheckDeadlocks() {
	for i := range l.stations {
		if s := &l.stations[i]; s.stalled() && len(l.vacated) == 0 {
			l.findDeadlock(s)
		}
	}
}
