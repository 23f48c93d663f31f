package stats

import (
	"bytes"
	"math"
	"math/bits"
)

// The limits that a Carry may set on the buckets of its tails.
const (
	// FineTails places a quantile to within about 0.025%.
	FineTails = 1 << 16
	// LightTails places it to within about 0.2%, in a tenth of the room.
	LightTails = 1 << 12
	leastLimit = LightTails
)

const (
	// Buckets under wideShift, which is 2,048 to a power of two, are for values that are
	// few or close together. Only one in narrowShare of the limit may then be occupied.
	wideShift   = 41
	narrowShare = 16
	// mostRows limits the buckets in which sections are counted apart.
	mostRows = 128
	// mostShift leaves fewer keys than any limit.
	mostShift = 58
)

// tails is the sketch behind quantiles and tail means: narrow buckets for all the
// values, and wide ones, called rows, for each section. Both are as narrow as their
// limits allow. More values can only widen them, so the sketch depends on the
// values alone and not on their order. With a shift of 0 it holds them exactly.
// It is immutable.
type tails struct {
	limit           int
	shift, rowShift uint
	buckets         buckets
	rowKeys         []int64
	rows            []byte // Sections varints for each row
	ends
}

// ends counts the values that equal the extremes, where a floor or a cap piles them up.
type ends struct {
	min, max     float64
	atMin, atMax uint64 // 0 while there are no values
}

func (e *ends) merge(other ends) {
	if other.atMin == 0 {
		return
	}
	if e.atMin == 0 || other.min < e.min {
		e.min, e.atMin = other.min, 0
	}
	if e.atMax == 0 || other.max > e.max {
		e.max, e.atMax = other.max, 0
	}
	if other.min == e.min {
		e.atMin += other.atMin
	}
	if other.max == e.max {
		e.atMax += other.atMax
	}
}

// tailKey ascends with x, and gives zero a bucket to itself.
func tailKey(x float64, shift uint) int64 {
	b := math.Float64bits(x)
	sign := int64(b) >> 63
	return int64((b&math.MaxInt64+(1<<(shift&63)-1))>>(shift&63)) ^ sign - sign
}

// widen gives the key that a key has at a shift greater by so much.
func widen(key int64, by uint) int64 {
	sign := key >> 63
	return int64((uint64(key^sign-sign)+(1<<by-1))>>by) ^ sign - sign
}

// tailEdges gives the least and the greatest float with a key.
func tailEdges(key int64, shift uint) (low, high float64) {
	switch {
	case key > 0:
		top := min(uint64(key)<<shift, math.Float64bits(math.MaxFloat64))
		return math.Float64frombits(uint64(key-1)<<shift + 1), math.Float64frombits(top)
	case key < 0:
		low, high = tailEdges(-key, shift)
		return -high, -low
	}
	return 0, 0
}

// A widener writes buckets whose keys do not descend, and joins those with the same key.
type widener struct {
	bucketWriter
	pending int64
	count   uint64
}

func (w *widener) add(key int64, count uint64) {
	if key != w.pending {
		w.flush()
	}
	w.pending, w.count = key, w.count+count
}

func (w *widener) flush() buckets {
	if w.count > 0 {
		w.write(w.pending, w.count)
	}
	w.count = 0
	return w.list
}

// widened returns the buckets at a shift greater by so much.
func (b buckets) widened(by uint) buckets {
	if by == 0 {
		return b
	}
	w := widener{bucketWriter: bucketWriter{list: make(buckets, 0, len(b))}}
	for r := (bucketReader{rest: b}); r.next(); {
		w.add(widen(r.key, by), r.count)
	}
	return bytes.Clone(w.flush())
}

// leastWidening returns how much the shift of some buckets must grow for them to be within the limit.
func (t *tails) leastWidening(b buckets, shift uint) (by uint) {
	if len(b) <= 2*t.limitAt(shift) { // a bucket takes two bytes at least
		return 0
	}
	// joined[i] counts the buckets that join the one before when the shift has grown by i.
	var joined [65]int
	var last int64
	occupied := 0
	for r := (bucketReader{rest: b}); r.next(); last = r.key {
		occupied++
		if last > 0 {
			joined[bits.Len64(uint64((last-1)^(r.key-1)))]++
		} else if last < 0 && r.key < 0 {
			joined[bits.Len64(uint64((-last-1)^(-r.key-1)))]++
		}
	}
	for by < mostShift && occupied > t.limitAt(shift+by) {
		by++
		occupied -= joined[by]
	}
	return by
}

func (t *tails) limitAt(shift uint) int {
	if shift < wideShift {
		return t.limit / narrowShare
	}
	return t.limit
}

// plus returns the sketch with more values, which are counted at shifts no greater than they need.
func (t *tails) plus(more buckets, shift uint, moreRows *rows) *tails {
	sum := &tails{limit: t.limit, shift: max(t.shift, shift), ends: t.ends}
	all := mergeBuckets(t.buckets.widened(sum.shift-t.shift), more.widened(sum.shift-shift))
	by := t.leastWidening(all, sum.shift)
	sum.shift, sum.buckets = sum.shift+by, all.widened(by)
	sum.packRows(t.unpackRows().plus(moreRows))
	return sum
}

func mergeTails(a, b *tails) *tails {
	if a == nil || b == nil || a.limit != b.limit {
		return nil
	}
	sum := a.plus(b.buckets, b.shift, b.unpackRows())
	sum.merge(b.ends)
	return sum
}
