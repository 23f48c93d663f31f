package sim

import (
	"fmt"
	"math"
	"strconv"

	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
)

// mostInstantTries is how many tries a customer may make with no time passing.
const mostInstantTries = 100_000

// forkWeight is how many a customer who waits at a fork counts as against the limit on
// customers. It keeps the memory of a runaway fork near that of an overloaded station.
const forkWeight = 8

// inSystemIndex is the index of in_system among an open network's metrics.
const inSystemIndex = 2

// forking adds forks. Whatever follows from a try is an event of the customer's
// own, so no chain of copies or retries deepens the stack.
var forking = extension{
	when: system.Forks,
	sums: func(*system.System) int { return 1 },
	install: func(l *loop, first int) {
		l.surplus, l.endCopy = l.newLevel(first), l.reportCopy
		l.onBegin = append(l.onBegin, func() { l.atForks = 0 })
		l.onEnd = append(l.onEnd, l.recheckDeadlocks)
		if l.sys.Closed() {
			l.onLeave = append(l.onLeave, l.checkLeak)
		}
	},
	measure: func(b *books, first int, span float64, row []float64) []float64 {
		i := inSystemIndex
		if b.sys.Closed() {
			i = 0
		}
		row[i] = max(row[i]-b.sums[first]/span, 0)
		return row
	},
}

// A fork is the working state of a system.Fork.
type fork struct {
	*system.Fork
	branches         []route
	then             route
	timeout, backoff reader
}

func newFork(spec *system.Fork, open *opener, name ...string) *fork {
	f := &fork{Fork: spec, branches: make([]route, len(spec.Branches))}
	place := func(parts ...string) []string { return append(name[:len(name):len(name)], parts...) }
	for i, branch := range spec.Branches {
		f.branches[i].init(branch, open, place("fork", strconv.Itoa(i))...)
	}
	f.then.init(spec.Then, open, place("then")...)
	timeout, backoff := spec.Timeout, spec.Backoff
	timeout.Distribution, backoff.Distribution = open.scale.Draws(timeout.Distribution), open.scale.Draws(backoff.Distribution)
	open.reader(&f.timeout, timeout, place("timeout")...)
	open.reader(&f.backoff, backoff, place("backoff")...)
	return f
}

// A phase says what a forked customer's timer means.
type phase uint8

const (
	// trying customers wait for copies, and have a timer only if they may time out.
	trying phase = iota
	// joining and failing customers' try has just been decided by a copy.
	joining
	failing
	backingOff
)

// A fan is a customer's wait at a fork. It stays with their record, to be used again.
type fan struct {
	fork *fork
	// copies has the present try's, by branch, with nil for those that have ended.
	// Between tries, and at no fork, it is empty.
	copies []*customer
	// began is when the first try did. The customer's since is when the latest did.
	began float64
	// service is what a trace gives for the copies' first visits, or drawn.
	service float64
	// retries is how many are left, and instant counts those with no time between.
	retries, instant int
	// The try succeeds when needed falls to 0, and fails when spare falls below it.
	needed, spare int32
	phase         phase
	// timed is set while the customer is in the calendar.
	timed bool
}

// beginFork has a customer who is away wait at a fork.
func (l *loop) beginFork(c *customer, f *fork, service float64) {
	if c.fan == nil {
		c.fan = &fan{}
	}
	*c.fan = fan{fork: f, copies: c.fan.copies[:0], began: l.now, service: service, retries: f.Retries}
	c.state = forked
	l.atForks++
	if l.crowd.present+(forkWeight-1)*l.atForks > l.sys.MaxCustomers+int64(len(l.sys.Sources)) {
		l.fail(tooManyCustomers(l.sys, l.now))
	}
	l.addSurplus(-1)
	l.note("fork", c, nil)
	l.try(c)
}

// addSurplus follows the copies less those who wait at a fork. The stations hold
// that many more than there are customers.
func (l *loop) addSurplus(n int) { l.setLevel(l.surplus, l.surplus.value+float64(n)) }

// try sends out a set of copies.
func (l *loop) try(c *customer) {
	w, f := c.fan, c.fan.fork
	c.since, w.phase, w.needed, w.spare = l.now, trying, int32(f.WaitFor), int32(len(f.branches)-f.WaitFor)
	switch {
	case f.WaitFor == 0:
		c.visit = stay{}
		l.enterPhase(c, joining, 0, endRank)
	case f.timeout.given():
		l.enterPhase(c, trying, l.durationFor(&f.timeout, c), patienceRank)
	}
	l.addSurplus(len(f.branches))
	l.unchecked += int64(len(f.branches))
	for i := 0; i < len(f.branches) && !l.halted; i++ {
		one := l.newCustomer(c.source)
		one.state, one.parent, one.branch = away, c, int32(i)
		one.inherit(c.traits)
		w.copies = append(w.copies, one)
		l.note("copy", one, nil)
		l.send(one, &f.branches[i], nil, w.service)
	}
}

// inherit gives a copy its parent's traits, and nothing that the parent holds.
func (t *traits) inherit(parent *traits) {
	t.class, t.order = parent.class, parent.order
	t.attributes = append(t.attributes[:0], parent.attributes...)
}

// enterPhase replaces a forked customer's timer by one that rings after a delay.
func (l *loop) enterPhase(c *customer, p phase, delay float64, rank uint64) {
	l.stopFan(c)
	c.fan.phase = p
	if !math.IsInf(delay, 1) {
		c.fan.timed = true
		l.calendar.schedule(c, l.now+delay, rank)
	}
}

func (l *loop) stopFan(c *customer) {
	if c.fan.timed {
		c.fan.timed = false
		l.calendar.cancel(c)
	}
}

// awaited reports whether a copy is of its parent's present try. If not, the
// parent's record may be someone else's by now.
func (c *customer) awaited() bool {
	copies := c.parent.fan.copies
	return int(c.branch) < len(copies) && copies[c.branch] == c
}

// reportCopy tells the parent of a copy that is done or lost, and frees it.
func (l *loop) reportCopy(c *customer, lost bool) {
	if c.awaited() {
		parent, w := c.parent, c.parent.fan
		w.copies[c.branch] = nil
		switch {
		case w.phase != trying:
		case lost && w.spare > 0:
			w.spare--
		case lost:
			l.enterPhase(parent, failing, 0, endRank)
		case w.needed > 1:
			w.needed--
		default:
			parent.visit = c.before
			l.enterPhase(parent, joining, 0, endRank)
		}
	}
	l.freeCopy(c)
}

func (l *loop) freeCopy(c *customer) {
	if l.tracer != nil {
		delete(l.tracer.numbers, c)
	}
	l.addSurplus(-1)
	l.crowd.put(c)
}

// wake handles the timer of a forked customer.
func (l *loop) wake(c *customer) {
	w := c.fan
	w.timed = false
	switch w.phase {
	case joining:
		l.endTry(c, "join")
		// The copy's own stay stands for its try, so one who never waited has a wait of exactly 0.
		l.endFork(c, stay{c.since - w.began + c.visit.waited, c.visit.served})
		l.send(c, &w.fork.then, nil, drawn)
	case trying:
		l.failTry(c, "timeout")
	case failing:
		l.failTry(c, "fail")
	case backingOff:
		l.retry(c)
	}
}

// endTry cancels the copies that are left, or lets them run on.
func (l *loop) endTry(c *customer, how string) {
	l.note(how, c, nil)
	if c.fan.fork.Cancel {
		l.cancelCopies(c.fan)
	}
	c.fan.copies = c.fan.copies[:0]
}

// endFork leaves a customer away, with their time at the fork in before.
func (l *loop) endFork(c *customer, s stay) {
	c.before.waited += s.waited
	c.before.served += s.served
	c.state = away
	l.atForks--
	l.addSurplus(1)
}

func (l *loop) failTry(c *customer, how string) {
	l.endTry(c, how)
	w := c.fan
	if w.retries == 0 {
		l.endFork(c, stay{waited: l.now - w.began})
		l.lose(c, nil, "lost")
		return
	}
	w.retries--
	backoff := 0.0
	if w.fork.backoff.given() {
		backoff = l.durationFor(&w.fork.backoff, c)
	}
	l.enterPhase(c, backingOff, backoff, arrivalRank)
}

func (l *loop) retry(c *customer) {
	w := c.fan
	w.instant++
	if l.now > c.since {
		w.instant = 0
	}
	if w.instant >= mostInstantTries {
		l.fail(fmt.Errorf("%s: time has stopped advancing at %.6g, where a customer has tried the fork %d times; "+
			"give it a backoff above 0, or allow fewer retries", w.fork.Where, l.time(), w.instant))
		return
	}
	l.note("retry", c, nil)
	l.try(c)
}

// checkLeak fails a closed network that loses a customer, which only its forks can bring about.
func (l *loop) checkLeak(c *customer, _ bool) {
	if c.parent == nil {
		l.fail(fmt.Errorf("the closed network leaks: at time %.6g a customer ran out of tries at a fork, or was turned away by a station; "+
			"set retries: inf and leave room for the copies, or bring customers back through a source with a population", l.time()))
	}
}
