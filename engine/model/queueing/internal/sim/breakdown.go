package sim

import (
	"math/bits"
	"slices"
)

// A machine is one server that can fail. Its clock runs on duty and off.
type machine struct {
	// timer rings when it fails, or is repaired.
	timer  *timer
	broken bool
	// holder is who is served or blocked on it, or nil.
	holder *customer
}

// A fleet is the servers of a station with breakdowns. The first onDuty of them are
// on duty, and a customer takes the first that is idle.
//
// Invariant: while someone holds a machine that is off duty, none on duty is idle.
type fleet struct {
	*crew
	uptime, repair reader
	machines       []machine
	// opening rings at time 0.
	opening *timer
	// idle has a bit for each machine that is neither broken nor held.
	idle []uint64
	// broken counts the broken machines on duty, and brokenHeld those of them that a
	// blocked customer still holds. Those count as busy, and so also as working.
	broken, brokenHeld int
	// overtime lists, ascending, the machines that were held when they went off duty.
	overtime []int
}

func newFleet(w *crew) *fleet {
	l, s := w.l, w.s
	f := &fleet{crew: w, machines: make([]machine, s.Servers), idle: make([]uint64, (s.Servers+63)/64)}
	l.opener.reader(&f.uptime, s.Uptime, "station", s.Name, "breakdowns", "after")
	l.opener.reader(&f.repair, s.Repair, "station", s.Name, "breakdowns", "repair")
	f.opening = l.newTimer(f.open)
	for i := range f.machines {
		f.machines[i].timer = l.newTimer(func() { f.toggle(i) })
	}
	s.onStart = append(s.onStart, func(c *customer) { f.hand(f.firstIdle(), c) })
	s.onFree = append(s.onFree, func(c *customer) {
		f.hand(c.machine, nil)
		f.relieve()
	})
	return f
}

func (f *fleet) begin() {
	f.broken, f.brokenHeld, f.overtime = 0, 0, f.overtime[:0]
	for i := range f.machines {
		m := &f.machines[i]
		m.broken, m.holder = false, nil
		f.count(i, 1)
	}
	// An expression may read the state, which is not all there yet.
	f.l.setTimer(f.opening, 0, scheduleRank)
}

// open draws each machine's first time to failure.
func (f *fleet) open() {
	for i := range f.machines {
		f.l.setTimer(f.machines[i].timer, f.l.durationFor(&f.uptime, nil), outageRank)
	}
}

// count adds a machine to the tallies with a sign of 1, or takes it out with -1.
func (f *fleet) count(i, sign int) {
	m := &f.machines[i]
	f.idle[i/64] &^= 1 << (i % 64)
	switch {
	case !m.broken && m.holder == nil:
		f.idle[i/64] |= 1 << (i % 64)
	case m.broken && i < f.onDuty:
		f.broken += sign
		if m.holder != nil {
			f.brokenHeld += sign
		}
	}
}

// firstIdle returns the first idle machine, or else their number.
func (f *fleet) firstIdle() int {
	for i, word := range f.idle {
		if word != 0 {
			return 64*i + bits.TrailingZeros64(word)
		}
	}
	return len(f.machines)
}

// hand gives a machine to a customer, or to nobody.
func (f *fleet) hand(i int, c *customer) {
	f.count(i, -1)
	f.machines[i].holder = c
	f.count(i, 1)
	if c != nil {
		c.machine = i
	}
}

// relieve moves customers from machines that are off duty to idle ones on duty.
func (f *fleet) relieve() {
	for n := len(f.overtime); n > 0; n-- {
		from := f.overtime[n-1]
		if c := f.machines[from].holder; c != nil {
			to := f.firstIdle()
			if to >= f.onDuty {
				return
			}
			f.hand(from, nil)
			f.hand(to, c)
		}
		f.overtime = f.overtime[:n-1]
	}
}

// reshuffle follows a change in how many are on duty.
func (f *fleet) reshuffle() {
	f.broken, f.brokenHeld, f.overtime = 0, 0, f.overtime[:0]
	for i := range f.machines {
		f.count(i, 1)
		if i >= f.onDuty && f.machines[i].holder != nil {
			f.overtime = append(f.overtime, i)
		}
	}
	f.relieve()
	// So much work counts towards the limit on events.
	f.l.unchecked += int64(len(f.machines) / 64)
}

// toggle breaks a machine, or ends its repair.
func (f *fleet) toggle(i int) {
	l, s, m := f.l, f.s, &f.machines[i]
	f.count(i, -1)
	m.broken = !m.broken
	f.count(i, 1)
	event, next := "repair", &f.uptime
	if m.broken {
		event, next = "breakdown", &f.repair
	}
	l.setTimer(m.timer, l.now+l.durationFor(next, nil), outageRank)
	l.note(event, nil, s)
	if m.broken && m.holder != nil && m.holder.state == serving {
		l.interrupt(m.holder, s, "interrupt")
	}
	f.relieve()
	f.recount()
	l.fill(s)
}

// beyondRepair reports whether every machine that may yet be on duty is broken for good.
func (f *fleet) beyondRepair() bool {
	return !slices.ContainsFunc(f.machines[:f.s.Servers], func(m machine) bool { return !m.broken || m.timer.pending })
}
