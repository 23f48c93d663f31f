package sim

import (
	"math"
	"math/bits"
)

// Which of a customer's two indexes a heap keeps.
const (
	inCalendar = 0
	inStation  = 1
)

// A key orders by major, then by minor.
type key struct{ major, minor uint64 }

// before is 1 if k comes before other, else 0. It does not branch.
func (k key) before(other key) uint64 {
	_, borrow := bits.Sub64(k.minor, other.minor, 0)
	_, borrow = bits.Sub64(k.major, other.major, borrow)
	return borrow
}

// reversed returns the key that puts the same customers in the opposite order.
func (k key) reversed() key { return key{^k.major, ^k.minor} }

// timeKey orders by a time, whose bits sort as it does since it is not negative.
func timeKey(time float64, minor uint64) key { return key{math.Float64bits(time), minor} }

func (k key) time() float64 { return math.Float64frombits(k.major) }

type entry struct {
	key
	who *customer
}

// A heap gives up its least entry first, and lets any customer leave it.
type heap struct {
	entries []entry
	index   uint8
}

func (h *heap) put(i int, e entry) {
	h.entries[i] = e
	e.who.at[h.index&1] = int32(i)
}

func (h *heap) push(e entry) {
	h.entries = append(h.entries, e)
	h.rise(len(h.entries)-1, e)
}

// remove takes out the entry at i, and returns it.
func (h *heap) remove(i int) entry {
	n := len(h.entries) - 1
	removed, last := h.entries[i], h.entries[n]
	h.entries = h.entries[:n]
	if i < n {
		if i > 0 && last.before(h.entries[(i-1)/2].key) == 1 {
			h.rise(i, last)
		} else {
			h.sink(i, last)
		}
	}
	return removed
}

func (h *heap) rise(i int, e entry) {
	for ; i > 0 && e.before(h.entries[(i-1)/2].key) == 1; i = (i - 1) / 2 {
		h.put(i, h.entries[(i-1)/2])
	}
	h.put(i, e)
}

func (h *heap) sink(i int, e entry) {
	for child := 2*i + 1; child < len(h.entries); i, child = child, 2*child+1 {
		if child+1 < len(h.entries) {
			child += int(h.entries[child+1].before(h.entries[child].key))
		}
		if h.entries[child].before(e.key) == 0 {
			break
		}
		h.put(i, h.entries[child])
	}
	h.put(i, e)
}

// Events at one instant go by rank, and within a rank in the order scheduled.
const (
	endRank uint64 = iota << 61
	// scheduleRank is for a change in a schedule.
	scheduleRank
	// outageRank is for a breakdown or a repair.
	outageRank
	// patienceRank is for giving up, and for any other timeout.
	patienceRank
	arrivalRank
	// observeRank sees what an instant has left.
	observeRank
)

// A calendar holds the timers.
type calendar struct {
	heap
	scheduled uint64
	// spent is set while the root is the event being handled. Most events
	// schedule another, which takes its place for the cost of one sinking.
	spent bool
}

func (c *calendar) clear() { c.entries, c.scheduled, c.spent = c.entries[:0], 0, false }

func (c *calendar) schedule(who *customer, time float64, rank uint64) {
	c.scheduled++
	e := entry{timeKey(time, rank|c.scheduled), who}
	if c.spent {
		c.spent = false
		c.sink(0, e)
	} else {
		c.push(e)
	}
}

func (c *calendar) cancel(who *customer) {
	c.tidy()
	c.remove(int(who.at[inCalendar]))
}

// tidy removes the spent root, if nothing has taken its place.
func (c *calendar) tidy() {
	if c.spent {
		c.spent = false
		c.remove(0)
	}
}
