package lanes

import (
	"math"

	"github.com/croupier-sim/croupier/engine/model/events/internal/machine"
)

// admit gives the free lanes the next replications. Their clocks stand still until they are revised.
func (k *Kernel) admit() {
	from := k.live
	for k.live < width && k.begun < k.end {
		lane, replication := k.live, k.block.First+uint64(k.begun)
		slots, stopped := k.start(replication)
		if slots == nil {
			k.end = k.begun
			break
		}
		for i, column := range k.slots {
			column[lane] = slots[i]
		}
		k.replications[lane], k.admitted[lane], k.which[lane] = replication, k.steps, -1
		k.passed[lane], k.nextMark[lane] = 0, k.marks[0].time
		clear(k.firingsOf(lane))
		k.whole.isOpen[lane] = false
		if k.Warmup == 0 {
			k.open(&k.whole, lane, 0)
		}
		k.begun++
		if stopped {
			k.finish(lane, 0, true)
		} else {
			k.live++
		}
	}
	for i := range k.events {
		e := &k.events[i]
		for lane := from; lane < k.live; lane++ {
			k.picks.Set(lane-from, &k.streams[i], 0)
			e.rate[lane], e.due[lane] = 0, math.Inf(1)
		}
		k.picks.Exponentials(e.left[from:k.live], k.replications[from:])
	}
}

func (k *Kernel) firingsOf(lane int) []uint64 { return k.firings[lane*len(k.events):][:len(k.events)] }

// free moves the last live lane into this one. Callers therefore go through the lanes backwards.
func (k *Kernel) free(lane int) {
	k.live--
	last := k.live
	k.replications[lane], k.admitted[lane], k.passed[lane] = k.replications[last], k.admitted[last], k.passed[last]
	k.soonest[lane], k.fresh[lane] = k.soonest[last], k.fresh[last]
	copy(k.firingsOf(lane), k.firingsOf(last))
	moveRow(k.slots, lane, last)
	moveRow(k.carried, lane, last)
	k.whole.move(lane, last)
	if k.block.Early != nil {
		k.late.move(lane, last)
	}
}

func moveRow(columns [][]float64, to, from int) {
	for _, column := range columns {
		column[to] = column[from]
	}
}

func (k *Kernel) row(lane int) int { return int(k.replications[lane] - k.block.First) }

// giveUp leaves a lane's replication undone, and all those above it.
func (k *Kernel) giveUp(lane int) { k.end = min(k.end, k.row(lane)) }

// dropUndone frees the lanes of the replications that were given up.
func (k *Kernel) dropUndone() {
	if k.begun <= k.end {
		return
	}
	k.begun = k.end
	for lane := k.live - 1; lane >= 0; lane-- {
		if k.row(lane) >= k.end {
			k.free(lane)
		}
	}
}

// dropLong gives up the replications whose next event could pass MaxEvents or make a Stall.
func (k *Kernel) dropLong() {
	most := min(k.MaxEvents, machine.Stall-1)
	for lane := 0; k.steps >= most && lane < k.live; lane++ {
		if k.steps-k.admitted[lane] >= most {
			k.giveUp(lane)
		}
	}
	k.dropUndone()
}
