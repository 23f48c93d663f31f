package events

import (
	"fmt"
	"math"

	"github.com/croupier-sim/croupier/engine/model/events/internal/machine"
	"github.com/croupier-sim/croupier/engine/model/internal/draw"
	"github.com/croupier-sim/croupier/engine/random"
)

// unitExponential is valid, so there is no error.
var unitExponential, _ = random.Exponential(1)

// A clock is the working state of an event.
type clock struct {
	*machine.Event
	// stale says that it is among the kernel's staleEvents, and running that an After event is scheduled.
	stale, running bool
	// A Rate event has left of a unit exponential to use up, as of the last change of rate.
	rate, left   float64
	exponentials draw.Reader
	// instant is when a scheduled event is due.
	instant      machine.Instant
	delay, first *source
	draws        []*source
	joint        *joint
	// firings is counted only for joint.
	firings uint64
}

func (k *kernel) newClock(e *machine.Event, streams random.Streams) clock {
	c := clock{Event: e, delay: k.newSource(e.Delay, streams), first: k.newSource(e.First, streams), joint: k.newJoint(e, streams)}
	if e.Trigger == machine.Rate {
		c.exponentials = draw.NewReader(unitExponential, streams.Named("event", e.Name, "rate"), k.readAhead())
	}
	for i := range e.Draws {
		c.draws = append(c.draws, k.newSource(&e.Draws[i], streams))
	}
	return c
}

// startClocks gives each event its first due time, unless the replication has already stopped.
func (k *kernel) startClocks() (err error) {
	k.agenda.clear()
	for i := 0; i < len(k.clocks) && !k.stopped; i++ {
		c := &k.clocks[i]
		c.stale, c.running, c.firings = false, false, 0
		c.exponentials.Begin(k.replication)
		if c.first != nil {
			err = k.schedule(int32(i), c.first)
		} else {
			err = k.revise(int32(i), true)
		}
		if err != nil {
			return k.fail(err)
		}
	}
	return nil
}

// revise brings an event's due time up to date. It starts afresh if it has just come due.
func (k *kernel) revise(event int32, afresh bool) error {
	c := &k.clocks[event]
	switch c.Trigger {
	case machine.Rate:
		return k.reviseRate(event, afresh)
	case machine.When:
		due := math.Inf(1)
		if machine.Holds(k.evaluate(&c.Test)) && (!c.Guarded || machine.Holds(k.slots[k.Scratch+1])) {
			due = math.Inf(-1)
		}
		k.agenda.move(event, due)
	case machine.After:
		wasRunning := c.running && !afresh
		c.running = !c.Guarded || machine.Holds(k.evaluate(&c.Test))
		if !c.running {
			k.agenda.move(event, math.Inf(1))
		} else if !wasRunning {
			return k.schedule(event, c.delay)
		}
	case machine.Every:
		return k.schedule(event, c.delay)
	case machine.At:
		k.agenda.move(event, math.Inf(1))
	}
	return nil
}

func (k *kernel) reviseRate(event int32, afresh bool) error {
	c := &k.clocks[event]
	rate := k.evaluate(&c.Test)
	if c.Guarded && !machine.Holds(k.slots[k.Scratch+1]) {
		rate = 0
	}
	switch due := k.agenda.due(event); {
	case !(rate >= 0):
		return k.badRate(c, rate)
	case afresh:
		c.left = c.exponentials.Next()
	case rate == c.rate:
		return nil
	case k.now < due && due <= math.MaxFloat64:
		c.left = (due - k.now) * c.rate
	}
	c.rate = rate
	if rate == 0 {
		k.agenda.move(event, math.Inf(1))
	} else {
		k.agenda.move(event, k.now+c.left/rate)
	}
	return nil
}

func (k *kernel) badRate(c *clock, rate float64) error {
	if math.IsNaN(rate) {
		return fmt.Errorf("%s: the rate of the event %q is not a number (NaN) at time %.6g%s; look for 0/0 or the like, and guard the event with if", c.Where, c.Name, k.now, k.state())
	}
	return fmt.Errorf("%s: the rate of the event %q is negative, %.6g, at time %.6g%s; guard the event with if, or write max(…, 0)", c.Where, c.Name, rate, k.now, k.state())
}

// schedule makes an event due after the next value of a source.
func (k *kernel) schedule(event int32, s *source) error {
	c := &k.clocks[event]
	duration, err := k.next(s)
	switch {
	case err != nil:
		return fmt.Errorf("in the clock of the event %q at time %.6g: %w", c.Name, k.now, err)
	case math.IsNaN(duration):
		return fmt.Errorf("%s: the duration for the event %q is not a number (NaN) at time %.6g%s; look for 0/0 or the like", s.Where, c.Name, k.now, k.state())
	case duration < 0:
		return fmt.Errorf("%s: the event %q was given a negative duration, %.6g, at time %.6g; add low: 0 to a distribution, or write max(…, 0)", s.Where, c.Name, duration, k.now)
	}
	c.instant = k.Later(k.instant, s.Quantity, duration)
	k.agenda.move(event, k.Clock(c.instant))
	return nil
}
