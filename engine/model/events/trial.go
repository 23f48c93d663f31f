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
	// steers marks a variable that a rate, a condition or a clock's guard depends on.
	steers bool
	// unbounded marks a variable whose further growth would change none of those, and a measure that would grow with it.
	unbounded bool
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
	first, last := slices.Clone(k.tracked), slices.Clone(k.tracked)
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
		t.probe(k, slot, first[slot])
	}
	return t
}

// probe compares the events' tests when a variable is just past its furthest value
// so far, and when it is vast. It looks in the direction that the variable has taken.
func (t *trial) probe(k *kernel, slot int, first float64) {
	for _, event := range k.staleEvents {
		k.clocks[event].stale = false
	}
	k.staleEvents = k.staleEvents[:0]
	was, near, far := k.slots[slot], k.whole.accounts[slot].high+1, vast
	if was < min(first, 0) {
		near, far = k.whole.accounts[slot].low-1, -vast
	}
	k.suppose(slot, far)
	k.suppose(slot, near)
	tests := k.staleTests()
	k.suppose(slot, far)
	h := &t.habits[slot]
	h.steers, h.unbounded = len(tests) > 0, slices.Equal(tests, k.staleTests())
	for i := len(k.Initial); h.unbounded && i < len(t.habits); i++ {
		k.work++
		if math.Abs(k.slots[i]) > math.Sqrt(vast) {
			t.habits[i].unbounded = true
		}
	}
	k.suppose(slot, was)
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
