package sim

import "math"

// A timer is an event that is no customer's own. It must not be moved once made.
type timer struct {
	// standIn takes its place in the calendar.
	standIn customer
	traits  traits
	ring    func()
	// pending is set while it is in the calendar.
	pending bool
}

// init says what the timer does. A timer left pending by the last replication
// must be given init again, or be made by newTimer.
func (t *timer) init(ring func()) {
	t.standIn.state, t.standIn.traits = ringing, &t.traits
	t.traits.timer, t.ring, t.pending = t, ring, false
}

// newTimer returns a timer that lasts as long as the loop. It is not pending when
// a replication begins.
func (l *loop) newTimer(ring func()) *timer {
	t := &timer{}
	t.init(ring)
	l.timers = append(l.timers, t)
	return t
}

// setTimer has a timer ring at a time, and no longer at any other. At +Inf it never does.
func (l *loop) setTimer(t *timer, time float64, rank uint64) {
	l.stopTimer(t)
	if !math.IsInf(time, 1) {
		t.pending = true
		l.calendar.schedule(&t.standIn, time, rank)
	}
}

// stopTimer takes a timer out of the calendar, if it is there.
func (l *loop) stopTimer(t *timer) {
	if t.pending {
		t.pending = false
		l.calendar.cancel(&t.standIn)
	}
}

// ring handles a timer that is due. Timers alone do not prolong a run with no
// horizon: once nobody is present or to come, the clock stays at the time before.
func (l *loop) ring(t *timer, before float64) {
	t.pending = false
	if l.crowd.present == 0 && math.IsInf(l.sys.Horizon, 1) {
		l.now = before
		return
	}
	rank := l.calendar.entries[0].minor
	l.changing = scheduleRank <= rank && rank < outageRank
	t.ring()
	l.changing = false
}
