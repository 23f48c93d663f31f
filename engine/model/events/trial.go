package events

import (
	"math"
	"slices"

	"github.com/croupier-sim/croupier/engine/model/events/internal/machine"
	"github.com/croupier-sim/croupier/engine/random"
)

const (
	// A trial is trialPasses events long, unless they take more than trialWork formulas.
	trialPasses, trialWork = 2048, 1 << 22
	// A variable that moves one way wearMoves times, and never back, is being used up.
	wearMoves = 16
	// vast stands for a variable that has grown without bound.
	vast = 1e15
)

// A trial is the start of one replication, whatever the horizon and the seed. It shows
// what the formulas alone do not: the model's pace, and which of its values can settle.
type trial struct {
	// time is that of the last of its passes, and fewest how often the rarest event fired.
	time           float64
	passes, fewest int64
	// rests says that it left no event to fire.
	rests bool
	// habits has one for each tracked slot.
	habits []habit
}

// A habit is how a value behaved in a trial.
type habit struct {
	rises, falls int
	// These are known only for a variable. steers says that a rate, a condition or a
	// clock's guard depends on it, and checked that one would change if it grew further.
	steers, checked bool
}

func (h habit) oneWay() bool { return (h.rises == 0) != (h.falls == 0) }

// transient reports whether the model runs its course, and so is not meant to be steady.
func (t *trial) transient() bool {
	return t.rests || slices.ContainsFunc(t.habits, func(h habit) bool { return h.steers && h.oneWay() && h.rises+h.falls >= wearMoves })
}

// runTrial ends early at a fault, which it leaves for the real replications to report.
func (m *model) runTrial() *trial {
	fromStart := *m
	fromStart.Warmup = 0
	k, t := newKernel(&fromStart, random.NewStreams(0, "trial")), &trial{habits: make([]habit, len(m.Tracked))}
	if k.begin(0) != nil {
		return t
	}
	last := slices.Clone(k.tracked)
	for k.passes < trialPasses && k.work < trialWork {
		t.rests = math.IsInf(k.agenda.entries[0].due, 1)
		if t.rests || k.pass(k.agenda.entries[0]) != nil {
			break
		}
		for i, x := range k.tracked {
			if x > last[i] {
				t.habits[i].rises++
			} else if x < last[i] {
				t.habits[i].falls++
			}
		}
		copy(last, k.tracked)
	}
	t.time, t.passes, t.fewest = k.now, k.passes, slices.Min(k.whole.counts)
	k.whole.isOpen = false
	for slot := 0; slot < len(m.Initial) && k.work < 2*trialWork; slot++ {
		t.habits[slot].steers, t.habits[slot].checked = k.probe(slot)
	}
	return t
}

// probe compares the events' tests when a variable is just past its highest value so far, and when it is vast.
func (k *kernel) probe(slot int) (steers, checked bool) {
	for _, event := range k.staleEvents {
		k.clocks[event].stale = false
	}
	k.staleEvents = k.staleEvents[:0]
	was := k.slots[slot]
	k.suppose(slot, vast)
	k.suppose(slot, k.whole.accounts[slot].high+1)
	near := k.staleTests()
	k.suppose(slot, vast)
	far := k.staleTests()
	k.suppose(slot, was)
	return len(near) > 0, !slices.Equal(near, far)
}

// suppose changes a variable and the formulas that follow it, with no event.
func (k *kernel) suppose(slot int, value float64) {
	k.assign(slot, value)
	for len(k.staleFormulas.heap) > 0 {
		d := &k.Moving[k.staleFormulas.take()]
		k.assign(d.Slot, k.evaluate(&d.Formula))
	}
}

// staleTests returns the outputs of the tests of the events that are marked.
func (k *kernel) staleTests() (outputs []float64) {
	for _, event := range k.staleEvents {
		c := &k.clocks[event]
		outputs = append(outputs, k.evaluate(&c.Test))
		if c.Guarded && c.Trigger != machine.After {
			outputs = append(outputs, k.slots[k.Scratch+1])
		}
	}
	return outputs
}
