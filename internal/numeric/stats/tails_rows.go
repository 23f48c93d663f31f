package stats

import (
	"encoding/binary"
	"slices"
)

// rows lists the occupied rows of some tails, unpacked.
type rows struct {
	shift  uint
	keys   []int64 // ascending
	counts [][Sections]uint64
}

// push adds counts to the last row, or to one after it.
func (r *rows) push(key int64, counts *[Sections]uint64) {
	last := len(r.keys) - 1
	if last < 0 || r.keys[last] != key {
		r.keys, r.counts = append(r.keys, key), append(r.counts, *counts)
		return
	}
	for i, count := range counts {
		r.counts[last][i] += count
	}
}

// pushCells is push for 32-bit counts, which it leaves out if all are 0.
func (r *rows) pushCells(key int64, cells []uint32) {
	var counts [Sections]uint64
	for i, count := range cells {
		counts[i] = uint64(count)
	}
	if counts != [Sections]uint64{} {
		r.push(key, &counts)
	}
}

// keysAt returns the key of each row at a shift that is no less than theirs.
func (r *rows) keysAt(shift uint) []int64 {
	keys := make([]int64, len(r.keys))
	for i, key := range r.keys {
		keys[i] = widen(key, shift-r.shift)
	}
	return keys
}

// plus joins two lists, and widens the rows as little as leaves mostRows.
func (r *rows) plus(other *rows) *rows {
	shift := max(r.shift, other.shift)
	keys := slices.Concat(r.keysAt(shift), other.keysAt(shift))
	slices.Sort(keys)
	for keys = slices.Compact(keys); len(keys) > mostRows; shift++ {
		for i, key := range keys {
			keys[i] = widen(key, 1)
		}
		keys = slices.Compact(keys)
	}
	sum := &rows{shift: shift, keys: slices.Clone(keys), counts: make([][Sections]uint64, len(keys))}
	for _, part := range []*rows{r, other} {
		for row, key := range part.keysAt(shift) {
			at, _ := slices.BinarySearch(keys, key)
			for i, count := range &part.counts[row] {
				sum.counts[at][i] += count
			}
		}
	}
	return sum
}

func (t *tails) packRows(r *rows) {
	t.rowShift, t.rowKeys, t.rows = r.shift, r.keys, make([]byte, 0, len(r.keys)*Sections)
	for row := range r.counts {
		for _, count := range &r.counts[row] {
			t.rows = binary.AppendUvarint(t.rows, count)
		}
	}
}

func (t *tails) unpackRows() *rows {
	r := &rows{shift: t.rowShift, keys: t.rowKeys, counts: make([][Sections]uint64, len(t.rowKeys))}
	packed := bucketReader{rest: t.rows}
	for row := range r.counts {
		for i := range Sections {
			r.counts[row][i] = packed.uvarint()
		}
	}
	return r
}
