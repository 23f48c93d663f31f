package ode

import (
	"strings"
)

const (
	// mostPiled is how many events may fire at one instant, beyond one of each.
	mostPiled = 1000
	// A condition that turns true mostCrowded times running, each within
	// crowding times the clock of the last, is closing in on an instant.
	mostCrowded, crowding = 2, 1e-9
	// Times within snap of each other, as a share, differ only by rounding and are one instant.
	snap = 1e-14
)

// An eventState is one event in one lane.
type eventState struct {
	// due is when a timed event next fires, and +Inf for any other.
	due float64
	// drawn counts a timed event's gaps so far, and firings any event's firings.
	drawn, firings uint64
	// from is the time from which fixed gaps are counted.
	from float64
	// held says whether a condition was true when last seen.
	held bool
	// owed marks an event whose condition held at the start, when it would have
	// changed a stock, and that has not fired since.
	owed bool
	// last is when a condition last turned true, and crowded counts as mostCrowded says.
	last    float64
	crowded int
}

// beginEvents fires what is due at time 0. A condition that is true from the
// start has not turned true, and does not fire.
func (k *kernel) beginEvents(row int) {
	l := k.lanes[row]
	for e := range k.events {
		l.events[e] = eventState{}
		k.schedule(row, e)
	}
	for w, e := range k.watched {
		l.events[e].held = isTrue(k.holds[w][row])
		l.events[e].owed = l.events[e].held && k.wouldChange(row, e)
	}
	if k.nextStop(row) == 0 {
		k.fire(row)
	}
}

// nextStop returns the time that a lane must not step past.
func (k *kernel) nextStop(row int) float64 {
	stop := k.horizon
	for _, e := range k.lanes[row].events {
		if e.due < stop {
			stop = e.due
		}
	}
	return stop
}

// fire runs every event of this instant. Each time it takes the first listed
// that is due or whose condition has turned true, so one may set off another.
func (k *kernel) fire(row int) {
	l, now := k.lanes[row], k.time[row]
	index := k.nextToFire(row)
	if index < 0 {
		return
	}
	if len(k.switches) > 0 {
		k.noteLevels(row, 1)
	}
	if k.events[index].trigger == when && now > l.lastFired {
		// The next may come as soon again, and must be seen false in between.
		l.step = min(l.step, (now-l.lastFired)/16)
	}
	if now != l.lastFired {
		l.lastFired, l.piled = now, 0
	}
	for ; index >= 0 && !k.moot(row); index = k.nextToFire(row) {
		k.count(row, index)
		k.apply(row, index)
		k.schedule(row, index)
	}
	for _, e := range k.watched {
		// A condition that has fired and still holds may be false only for a moment,
		// as in a feeble bounce. Steps that grow from the least will see it.
		if state := l.events[e]; state.held && state.last == now && now > 0 {
			l.step = 0
		}
	}
	for s := range l.measures {
		l.measures[s].calm = 0
	}
	k.settle(row)
}

func (k *kernel) nextToFire(row int) int {
	l := k.lanes[row]
	k.evaluate(k.watcher, k.state, k.holds, row, row+1)
	first, w := -1, 0
	for index := range k.events {
		state := &l.events[index]
		ready := state.due <= k.time[row]*(1+snap)
		if k.events[index].trigger == when {
			holds := isTrue(k.holds[w][row])
			ready, w = holds && !state.held, w+1
			state.held = holds && (state.held || first < 0)
		}
		if ready && first < 0 {
			first = index
		}
	}
	return first
}

// count fails a lane whose events are too many, or pile up.
func (k *kernel) count(row, index int) {
	l, e, now := k.lanes[row], &k.events[index], k.time[row]
	state := &l.events[index]
	if e.trigger == when && now != state.last {
		state.crowded++
		if now-state.last > crowding*now {
			state.crowded = 0
		}
		state.last = now
	}
	l.fired, l.piled, state.owed = l.fired+1, l.piled+1, false
	switch {
	case l.piled > mostPiled+int64(len(k.events)) || state.crowded >= mostCrowded:
		_, stocks, _ := strings.Cut(e.label, ": set ")
		k.fail(row, "%s: events pile up at time %.6g, setting %s again and again; make the event move the stock clear of its condition, or stop it once the changes are small", e.where, now, stocks)
	case l.fired > k.maxEvents:
		k.fail(row, "it passed the limit of %d events, at time %.6g; shorten the run, or raise --max-events", k.maxEvents, now)
	}
}

// runSetter puts in values what an event would set its targets to, unless a draw's parameters are invalid.
func (k *kernel) runSetter(row, index int) error {
	draws, err := k.drawFor(row, index)
	if err != nil {
		return err
	}
	k.in = append(window(k.in, k.state[:k.firstMode], row, row+1), draws...)
	k.setters[index].Run(k.in, k.values[:len(k.events[index].targets)])
	return nil
}

func (k *kernel) apply(row, index int) {
	e := &k.events[index]
	if err := k.runSetter(row, index); err != nil {
		k.fail(row, "at time %.6g, %w", k.time[row], err)
		return
	}
	k.lanes[row].events[index].firings++
	for i, s := range e.targets {
		value := k.values[i][0]
		if !finite(value) {
			k.fail(row, "%s: the event sets %q to %v at time %.6g; guard its square roots, logarithms and divisions", e.where, k.stocks[s].name, value, k.time[row])
		}
		k.y[s][row] = value
		k.lanes[row].measures[s].reach(value)
	}
	k.note(row, e.label)
}
