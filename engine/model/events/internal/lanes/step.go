package lanes

import (
	"github.com/croupier-sim/croupier/engine/model/events/internal/machine"
	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// evaluate returns a formula's outputs for the live lanes. The next call overwrites them.
func (k *Kernel) evaluate(f formula) [][]float64 {
	k.in, k.out = k.in[:0], k.out[:0]
	for _, slot := range f.In {
		k.in = append(k.in, k.slots[slot])
	}
	for _, column := range k.outputs[:f.Program.Outputs()] {
		k.out = append(k.out, column[:k.live])
	}
	f.evaluator.Run(k.in, k.out)
	return k.out
}

// revise brings every event's due time up to date.
func (k *Kernel) revise() {
	least := k.scratch[:k.live]
	clear(least)
	for i := range k.events {
		e := &k.events[i]
		test := k.evaluate(e.test)
		rate := test[0]
		if e.Guarded {
			guard := test[1]
			vec.Equal(guard, guard, k.zeros) // It is now 0 where it held, and otherwise 1 or NaN.
			vec.Choose(rate, guard, 0, rate, k.zeros)
		}
		vec.Min(least, least, rate)
		vec.Retime(e.due[:k.live], e.left, e.rate, rate, k.slots[k.Time], k.fresh, k.which, float64(i))
	}
	if low, _, _ := vec.Extent(least); low >= 0 {
		return
	}
	for lane, rate := range least {
		if !(rate >= 0) {
			k.giveUp(lane)
		}
	}
	k.dropUndone()
}

// findNext sets which and soonest.
func (k *Kernel) findNext() {
	copy(k.soonest, k.events[0].due[:k.live])
	clear(k.which[:k.live])
	for i := 1; i < len(k.events); i++ {
		vec.Lower(k.soonest, k.which, k.events[i].due[:k.live], float64(i))
	}
}

// fire makes each lane's next event, and ends the replications that stop at it.
func (k *Kernel) fire() {
	k.passes += int64(k.live)
	k.slots[k.Time], k.soonest = k.soonest, k.slots[k.Time]
	k.drawAfresh()
	for i := range k.events {
		e := &k.events[i]
		for j, values := range k.evaluate(e.set) {
			vec.Choose(k.spare[e.Targets[j]][:k.live], k.which, float64(i), values, *e.kept[j])
		}
	}
	for _, slot := range k.written {
		k.assign(slot, &k.spare[slot])
	}
	for i, f := range k.moving {
		k.evaluate(f)
		k.assign(k.Moving[i].Slot, &k.outputs[0])
	}
	if k.Stop == nil {
		return
	}
	stop := k.evaluate(k.stop)[0]
	if low, high, _ := vec.Extent(stop); low == 0 && high == 0 {
		return
	}
	for lane := k.live - 1; lane >= 0; lane-- {
		if machine.Holds(stop[lane]) {
			k.finish(lane, k.slots[k.Time][lane], true)
			k.free(lane)
		}
	}
}

// drawAfresh counts each lane's event, and draws the exponential that leads to its next firing.
func (k *Kernel) drawAfresh() {
	streams, firings, picks := k.streams, k.firings, k.picks
	for lane, which := range k.which[:k.live] {
		e := int(which)
		count := firings[lane*len(streams)+e] + 1
		firings[lane*len(streams)+e] = count
		picks.Set(lane, &streams[e], count)
	}
	picks.Exponentials(k.fresh[:(k.live+drawnTogether-1)/drawnTogether*drawnTogether], k.replications)
}

// assign tells the books of a slot's new values, and exchanges their column with the slot's.
func (k *Kernel) assign(slot int, values *[]float64) {
	if slot < len(k.Tracked) {
		k.accrue(&k.whole, slot, *values)
		if k.block.Early != nil {
			k.accrue(&k.late, slot, *values)
		}
	}
	k.slots[slot], *values = *values, k.slots[slot]
}
