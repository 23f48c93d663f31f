package stats

import (
	"maps"
	"math/bits"
	"slices"
	"sync"
)

const (
	// tableRows is how many rows fill a table.
	tableRows = 4 * mostRows
	// golden is 2^64 over the golden ratio. It spreads neighbouring keys evenly over a table.
	golden = 0x9e3779b97f4a7c15
)

type slot struct {
	key   int64
	count uint32 // 0 for a free slot
	row   uint32 // where its row starts among the cells
}

// A tailsTable counts values at any shifts, by hashing their keys.
type tailsTable struct {
	shift, rowShift uint
	slots           []slot // a power of two, at most half of them used
	used            []int64
	rows            map[int64]uint32
	cells           []uint32
}

// idleTables holds empty ones, which are too large to make for each batch.
var idleTables = sync.Pool{New: func() any { return &tailsTable{rows: map[int64]uint32{}} }}

// newTailsTable has room for more buckets than the sketch may keep, so that each time it fills the shifts grow.
func newTailsTable(sketch *tails) *tailsTable {
	t := idleTables.Get().(*tailsTable)
	size := 4 << bits.Len(uint(sketch.limitAt(sketch.shift)-1))
	t.shift, t.rowShift, t.slots = sketch.shift, sketch.rowShift, slices.Grow(t.slots[:0], size)[:size]
	return t
}

func (t *tailsTable) full() bool { return len(t.used) >= len(t.slots)/2 || len(t.rows) >= tableRows }

// find returns a key's slot, or else a free one for it.
func find(slots []slot, key int64) *slot {
	i, _ := bits.Mul64(uint64(key)*golden, uint64(len(slots)))
	for slots[i].key != key && slots[i].count != 0 {
		i = (i + 1) & uint64(len(slots)-1)
	}
	return &slots[i]
}

// add counts values up to and including the first that takes a slot, and returns how many.
func (t *tailsTable) add(block []float64, section, step uint64) int {
	slots, cells, shift := t.slots, t.cells, t.shift
	for n, x := range block {
		s := find(slots, tailKey(x, shift))
		if s.count == 0 {
			t.open(s, x, section)
			return n + 1
		}
		s.count++
		cells[uint64(s.row)+section%Sections]++
		section += step
	}
	return len(block)
}

// open counts a value in a free slot.
func (t *tailsTable) open(free *slot, x float64, section uint64) {
	rowKey := tailKey(x, t.rowShift)
	row, ok := t.rows[rowKey]
	if !ok {
		row = uint32(len(t.cells))
		t.rows[rowKey], t.cells = row, append(t.cells, make([]uint32, Sections)...)
	}
	*free = slot{tailKey(x, t.shift), 1, row}
	t.used = append(t.used, free.key)
	t.cells[uint64(row)+section%Sections]++
}

// release returns the counts, with their shift. The table must not be used again.
func (t *tailsTable) release() (buckets, uint, *rows) {
	slices.Sort(t.used)
	all, shift := bucketWriter{list: make(buckets, 0, 8*len(t.used))}, t.shift
	for _, key := range t.used {
		all.write(key, uint64(find(t.slots, key).count))
	}
	r := &rows{shift: t.rowShift, counts: make([][Sections]uint64, 0, len(t.rows))}
	for _, key := range slices.Sorted(maps.Keys(t.rows)) {
		r.pushCells(key, t.cells[t.rows[key]:][:Sections])
	}
	clear(t.slots)
	clear(t.rows)
	t.used, t.cells = t.used[:0], t.cells[:0]
	idleTables.Put(t)
	return all.list, shift, r
}
