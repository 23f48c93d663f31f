package stats

import (
	"math/bits"
	"slices"
	"sync"

	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

const (
	// tableRows is how many rows a table takes before it is emptied.
	tableRows = 8 * mostRows
	// tableValues keeps a table's counts from overflowing.
	tableValues = 1 << 31
	// golden is 2^64 over the golden ratio. It spreads neighbouring keys evenly over a table.
	golden = 0x9e3779b97f4a7c15
)

// A tailsCounter counts values in a hash table, at the shifts that the values
// before them called for. When the table fills, it is emptied into the sketch.
type tailsCounter struct {
	sketch *tails
	table  *table // nil while it would be empty
	ends   ends
}

type slot struct {
	key   int64
	count uint32 // 0 for a free slot
	row   uint32 // where its row starts among the cells
}

type table struct {
	slots  []slot   // a power of two, at most half of them used
	used   []uint32 // indexes into slots
	rows   map[int64]uint32
	cells  []uint32
	values int
}

// tables holds empty ones, which are too large to make for each batch.
var tables = sync.Pool{New: func() any { return &table{rows: map[int64]uint32{}} }}

func newTailsCounter(limit int) *tailsCounter { return &tailsCounter{sketch: &tails{limit: limit}} }

// add counts values, of which the first is in the given section and each is step sections after the last.
func (c *tailsCounter) add(xs []float64, section, step uint64) {
	for len(xs) > 0 {
		block := xs[:min(len(xs), vec.SplitBlock)]
		if low, high, finite := vec.Extent(block); finite {
			c.addFinite(block, low, high, section, step)
		} else {
			for i, x := range block {
				if isFinite(x) {
					c.addFinite(block[i:i+1], x, x, section+uint64(i)*step, step)
				}
			}
		}
		xs, section = xs[len(block):], section+uint64(len(block))*step
	}
}

func (c *tailsCounter) addFinite(block []float64, low, high float64, section, step uint64) {
	c.countEnds(block, unsignedZero(low), unsignedZero(high))
	for len(block) > 0 {
		if c.table == nil {
			c.table = tables.Get().(*table)
			size := 2 << bits.Len(uint(c.sketch.limit-1))
			c.table.slots = slices.Grow(c.table.slots[:0], size)[:size]
		}
		t := c.table
		done, free := t.count(block, c.sketch.shift, section, step)
		if done < len(block) {
			t.open(free, block[done], c.sketch, section+uint64(done)*step)
			done++
		}
		block, section, t.values = block[done:], section+uint64(done)*step, t.values+done
		if len(t.used) >= min(2*c.sketch.limitAt(c.sketch.shift), len(t.slots)/2) || len(t.rows) >= tableRows || t.values >= tableValues {
			c.empty()
		}
	}
}

// countEnds looks through a block only if it reaches an extreme.
func (c *tailsCounter) countEnds(block []float64, low, high float64) {
	e := ends{min: low, max: high, atMin: 1, atMax: 1}
	if c.ends.atMin == 0 || low <= c.ends.min {
		e.atMin = countEqual(block, low)
	}
	if c.ends.atMax == 0 || high >= c.ends.max {
		e.atMax = countEqual(block, high)
	}
	c.ends.merge(e)
}

func countEqual(block []float64, value float64) (n uint64) {
	for _, x := range block {
		var one uint64 // written so that it compiles to no branch
		if x == value {
			one = 1
		}
		n += one
	}
	return n
}

// count takes values up to the first whose bucket has no slot. It returns how
// many, and the slot that is free for that one. It makes no call, so that its loop stays in registers.
func (t *table) count(block []float64, shift uint, section, step uint64) (done int, free uint64) {
	slots, cells := t.slots, t.cells
	mask := uint64(len(slots) - 1)
	drop := uint(bits.LeadingZeros64(mask))
	for n, x := range block {
		key := tailKey(x, shift)
		i := uint64(key) * golden >> (drop & 63)
		for slots[i].key != key && slots[i].count != 0 {
			i = (i + 1) & mask
		}
		s := &slots[i]
		if s.count == 0 {
			return n, i
		}
		s.count++
		cells[uint64(s.row)+section%Sections]++
		section += step
	}
	return len(block), 0
}

// open counts a value in a free slot.
func (t *table) open(free uint64, x float64, sketch *tails, section uint64) {
	rowKey := tailKey(x, sketch.rowShift)
	row, ok := t.rows[rowKey]
	if !ok {
		row = uint32(len(t.cells))
		t.rows[rowKey], t.cells = row, append(t.cells, make([]uint32, Sections)...)
	}
	t.slots[free], t.used = slot{tailKey(x, sketch.shift), 1, row}, append(t.used, uint32(free))
	t.cells[uint64(row)+section%Sections]++
}

// empty moves the table's counts into the sketch.
func (c *tailsCounter) empty() {
	t := c.table
	all := &grid{shift: c.sketch.shift, width: 1, keys: make([]int64, len(t.used)), counts: make([]uint64, len(t.used))}
	for n, i := range t.used {
		all.keys[n] = t.slots[i].key
	}
	slices.Sort(all.keys)
	mask := uint64(len(t.slots) - 1)
	for n, key := range all.keys {
		i := uint64(key) * golden >> bits.LeadingZeros64(mask)
		for t.slots[i].key != key {
			i = (i + 1) & mask
		}
		all.counts[n] = uint64(t.slots[i].count)
	}
	rows := &grid{shift: c.sketch.rowShift, width: Sections, counts: make([]uint64, 0, len(t.cells))}
	for key := range t.rows {
		rows.keys = append(rows.keys, key)
	}
	slices.Sort(rows.keys)
	for _, key := range rows.keys {
		for _, count := range t.cells[t.rows[key]:][:Sections] {
			rows.counts = append(rows.counts, uint64(count))
		}
	}
	c.sketch = c.sketch.plus(all, rows, ends{})

	for _, i := range t.used {
		t.slots[i] = slot{}
	}
	clear(t.rows)
	t.used, t.cells, t.values = t.used[:0], t.cells[:0], 0
	tables.Put(t)
	c.table = nil
}

// take returns the sketch and empties the counter, which may be nil.
func (c *tailsCounter) take() *tails {
	if c == nil {
		return nil
	}
	if c.table != nil {
		c.empty()
	}
	sketch := c.sketch
	sketch.ends = c.ends
	*c = *newTailsCounter(sketch.limit)
	return sketch
}
