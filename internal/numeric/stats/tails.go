package stats

import (
	"bytes"
	"encoding/binary"
	"math"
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

// A grid is a list of occupied buckets, unpacked, with the same number of counts for each.
type grid struct {
	shift  uint
	width  int
	keys   []int64 // ascending
	counts []uint64
}

func (g *grid) at(i int) []uint64 { return g.counts[i*g.width : (i+1)*g.width] }

// push adds counts to the last bucket, or to one after it.
func (g *grid) push(key int64, counts ...uint64) {
	last := len(g.keys) - 1
	if last < 0 || g.keys[last] != key {
		g.keys, g.counts = append(g.keys, key), append(g.counts, counts...)
		return
	}
	for i, count := range counts {
		g.counts[last*g.width+i] += count
	}
}

// plus joins two grids at the greater of their shifts and the one given.
func (g *grid) plus(h *grid, shift uint) *grid {
	size := max(len(g.keys), len(h.keys))
	sum := &grid{shift: max(g.shift, h.shift, shift), width: g.width, keys: make([]int64, 0, size), counts: make([]uint64, 0, size*g.width)}
	j := 0
	for i, key := range g.keys {
		key = widen(key, sum.shift-g.shift)
		for ; j < len(h.keys) && widen(h.keys[j], sum.shift-h.shift) < key; j++ {
			sum.push(widen(h.keys[j], sum.shift-h.shift), h.at(j)...)
		}
		sum.push(key, g.at(i)...)
	}
	for ; j < len(h.keys); j++ {
		sum.push(widen(h.keys[j], sum.shift-h.shift), h.at(j)...)
	}
	return sum
}

// fits reports whether at most so many buckets would be occupied at a shift.
func (g *grid) fits(shift uint, most int) bool {
	var last int64
	for i, key := range g.keys {
		key = widen(key, shift-g.shift)
		if i == 0 || key != last {
			last = key
			most--
		}
		if most < 0 {
			return false
		}
	}
	return true
}

// within widens the buckets as little as the limit at each shift allows.
func (g *grid) within(limit func(shift uint) int) *grid {
	shift := g.shift
	for !g.fits(shift, limit(shift)) {
		shift++
	}
	if shift == g.shift {
		return g
	}
	return g.plus(&grid{}, shift)
}

func (t *tails) limitAt(shift uint) int {
	if shift < wideShift {
		return t.limit / narrowShare
	}
	return t.limit
}

// unpack returns the buckets and the rows. The rows' keys follow from the buckets'.
func (t *tails) unpack() (all, rows *grid) {
	most := len(t.buckets) / 2
	all = &grid{shift: t.shift, width: 1, keys: make([]int64, 0, most), counts: make([]uint64, 0, most)}
	rows = &grid{shift: t.rowShift, width: Sections}
	for r := (bucketReader{rest: t.buckets}); r.next(); {
		all.keys, all.counts = append(all.keys, r.key), append(all.counts, r.count)
		if key := widen(r.key, t.rowShift-t.shift); len(rows.keys) == 0 || key != rows.keys[len(rows.keys)-1] {
			rows.keys = append(rows.keys, key)
		}
	}
	for r := (bucketReader{rest: t.rows}); len(r.rest) > 0 && !r.malformed; {
		rows.counts = append(rows.counts, r.uvarint())
	}
	return all, rows
}

// plus returns the sketch with more values, which are counted at shifts no greater than they need.
func (t *tails) plus(all, rows *grid, e ends) *tails {
	ownAll, ownRows := t.unpack()
	all = ownAll.plus(all, 0).within(t.limitAt)
	rows = ownRows.plus(rows, 0).within(func(uint) int { return mostRows })
	w := bucketWriter{list: make(buckets, 0, 3*len(all.keys))}
	for i, key := range all.keys {
		w.write(key, all.counts[i])
	}
	sum := &tails{limit: t.limit, shift: all.shift, rowShift: rows.shift, buckets: bytes.Clone(w.list), rows: packCounts(rows.counts), ends: t.ends}
	sum.merge(e)
	return sum
}

func packCounts(counts []uint64) []byte {
	packed := make([]byte, 0, len(counts))
	for _, count := range counts {
		packed = binary.AppendUvarint(packed, count)
	}
	return packed
}

func mergeTails(a, b *tails) *tails {
	if a == nil || b == nil || a.limit != b.limit {
		return nil
	}
	all, rows := b.unpack()
	return a.plus(all, rows, b.ends)
}
