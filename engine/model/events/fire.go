package events

import (
	"context"
	"fmt"
	"math"

	"github.com/croupier-sim/croupier/engine/model/events/internal/machine"
)

// advance makes every pass that is due by a time, unless the replication stops first.
func (k *kernel) advance(ctx context.Context, until float64) error {
	until = min(until, math.MaxFloat64)
	for !k.stopped && k.agenda.entries[0].due <= until {
		if k.work >= k.nextCheck {
			k.nextCheck = k.work + strideWork
			if err := ctx.Err(); err != nil {
				return err
			}
		}
		if err := k.pass(k.agenda.entries[0]); err != nil {
			return err
		}
	}
	return nil
}

// pass moves to the time of the next event, and fires it if its guard allows.
func (k *kernel) pass(next entry) error {
	c := &k.clocks[next.event]
	if next.due > k.now {
		k.now, k.slots[k.Time], k.still = next.due, next.due, 0
	}
	if c.Trigger == machine.Rate {
		k.instant = machine.Instant{Base: next.due}
	} else if c.Trigger != machine.When {
		k.instant = c.instant
	}
	k.passes, k.still, k.work = k.passes+1, k.still+1, k.work+1
	if k.passes > k.MaxEvents || k.still >= machine.Stall {
		return k.fail(k.overrun(c))
	}
	k.markStale(next.event)
	if c.Trigger < machine.Every || !c.Guarded || machine.Holds(k.evaluate(&c.Test)) {
		if err := k.fire(c, next.event); err != nil || k.stopped {
			return err
		}
	}
	return k.reviseStale(next.event)
}

func (k *kernel) overrun(c *clock) error {
	switch {
	case k.still >= machine.Stall && c.Trigger == machine.When:
		return fmt.Errorf("%s: a million events came at time %.6g, the last of them %q%s; when fires again while its condition holds, so let its set make that false", c.Where, k.now, c.Name, k.state())
	case k.still >= machine.Stall:
		return fmt.Errorf("%s: a million events came at time %.6g, the last of them %q%s; look for a delay that is zero or too small to add to that time, or a rate that has no bound", c.Where, k.now, c.Name, k.state())
	case math.IsInf(k.Horizon, 1):
		return fmt.Errorf("it passed the limit of %d events without stopping, at time %.6g in the event %q%s; see that stop can come to hold, give a horizon, or raise --max-events", k.MaxEvents, k.now, c.Name, k.state())
	}
	return fmt.Errorf("it passed the limit of %d events, at time %.6g in the event %q%s; shorten the run, or raise --max-events", k.MaxEvents, k.now, c.Name, k.state())
}

// fire changes the variables, and what follows from them but for the events.
func (k *kernel) fire(c *clock, event int32) error {
	if k.whole.isOpen {
		k.whole.counts[event]++
	}
	if k.late.isOpen {
		k.late.counts[event]++
	}
	if c.draws != nil || c.joint != nil {
		if err := k.draw(c); err != nil {
			return k.fail(err)
		}
	}
	c.Set.Code.Run(k.slots)
	for i, slot := range c.Targets {
		k.assign(slot, k.slots[k.Scratch+i])
	}
	for len(k.staleFormulas.heap) > 0 {
		d := &k.Moving[k.staleFormulas.take()]
		k.assign(d.Slot, k.evaluate(&d.Formula))
	}
	if k.staleStop {
		k.staleStop, k.stopped = false, machine.Holds(k.evaluate(k.Stop))
	}
	if k.show != nil {
		return k.show(c.Name)
	}
	return nil
}

// evaluate returns the first output of a formula.
func (k *kernel) evaluate(f *machine.Formula) float64 {
	k.work += int64(1 + len(f.In))
	f.Code.Run(k.slots)
	return k.slots[k.Scratch]
}

// assign gives a slot a value. If that is a change, it tells the books and the slot's readers.
func (k *kernel) assign(slot int, value float64) {
	old := k.slots[slot]
	k.work++
	if math.Float64bits(old) == math.Float64bits(value) {
		return
	}
	k.slots[slot] = value
	if slot < len(k.tracked) && old != value {
		if k.whole.isOpen {
			k.whole.accounts[slot].change(old, value, k.now)
		}
		if k.late.isOpen {
			k.late.accounts[slot].change(old, value, k.now)
		}
	}
	readers := &k.Readers[slot]
	for _, i := range readers.Moving {
		k.staleFormulas.add(i)
	}
	for _, event := range readers.Events {
		k.markStale(event)
	}
	k.staleStop = k.staleStop || readers.Stop
}

func (k *kernel) markStale(event int32) {
	if c := &k.clocks[event]; !c.stale {
		c.stale, k.staleEvents = true, append(k.staleEvents, event)
	}
}

// reviseStale revises the events that are marked, one of which has just come due.
func (k *kernel) reviseStale(came int32) error {
	var fault error
	var faulty int32
	for _, event := range k.staleEvents {
		k.clocks[event].stale = false
		if err := k.revise(event, event == came); err != nil && (fault == nil || event < faulty) {
			fault, faulty = err, event
		}
	}
	k.staleEvents = k.staleEvents[:0]
	if fault != nil {
		return k.fail(fault)
	}
	return nil
}
