package sim

import (
	"fmt"
	"runtime/debug"
	"unsafe"

	"github.com/croupier-sim/croupier/internal/memory"
)

const (
	// weighEvery is how many customers a large crowd gains between looks at memory.
	weighEvery = 1 << 16
	// spareBytes is left for those customers, the other threads and the program's code.
	spareBytes = 64 << 20
)

// memoryCap is the limit of the process's container, or 0 if it has none.
var memoryCap = memory.Container

// weigh fails a replication whose growth would get the process killed, and with
// it every other point's work.
func (l *loop) weigh() {
	most := memoryCap()
	if most == 0 {
		return
	}
	needed := spareBytes + l.calendar.nextGrowth()
	for i := range l.stations {
		needed += l.stations[i].heap.nextGrowth()
	}
	if memory.Held()+needed <= most {
		return
	}
	debug.FreeOSMemory()
	if memory.Held()+needed > most {
		l.fail(fmt.Errorf("%d customers at once, by time %.6g, fill the %d MiB that this process may use, short of --max-customers; "+
			"look for an overloaded station, or allow more memory", l.crowd.present, l.time(), most>>20))
	}
}

// nextGrowth is the bytes that the heap may allocate before the next weighing.
// append lengthens a long slice by a quarter, and copies it.
func (h *heap) nextGrowth() uint64 {
	if len(h.entries)+weighEvery <= cap(h.entries) {
		return 0
	}
	return uint64(cap(h.entries)) * uint64(unsafe.Sizeof(entry{})) * 5 / 4
}
