package stats

import (
	"bytes"
	"errors"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

func (t *tails) proto() *pb.Tails {
	if t == nil {
		return nil
	}
	return &pb.Tails{
		Limit: uint32(t.limit), Shift: uint32(t.shift), Buckets: bytes.Clone(t.buckets),
		RowShift: uint32(t.rowShift), Rows: bytes.Clone(t.rows), AtMin: t.atMin, AtMax: t.atMax,
	}
}

func (s *Summary) decodeTails(p *pb.Tails) (t *tails, err error) {
	if p == nil {
		return t, nil
	}
	t = &tails{
		limit: int(p.GetLimit()), shift: uint(p.GetShift()), buckets: bytes.Clone(p.GetBuckets()),
		rowShift: uint(p.GetRowShift()), rows: bytes.Clone(p.GetRows()), ends: ends{s.min, s.max, p.GetAtMin(), p.GetAtMax()},
	}
	if t.limit < leastLimit || t.limit > FineTails || t.shift > t.rowShift || t.rowShift > mostShift {
		return nil, errors.New("its tails have a limit or a shift out of range")
	}
	if !t.holds(s.n) {
		return nil, errors.New("its tails do not count its values from min to max")
	}
	return t, nil
}

// holds reports whether the buckets, the rows and the ends agree on n values. It fills in rowKeys.
func (t *tails) holds(n uint64) bool {
	if n == 0 {
		return len(t.buckets)+len(t.rows) == 0 && t.rowShift == 0 && t.atMin == 0 && t.atMax == 0
	}
	r, cells := bucketReader{rest: t.buckets}, bucketReader{rest: t.rows}
	first, last := tailKey(t.min, t.shift), tailKey(t.max, t.shift)
	previous, occupied := first-1, 0
	var inRow uint64 // what the present row counts beyond its buckets so far
	for r.next() {
		if r.key <= previous || r.key > last || r.count == 0 || occupied == 0 && (r.key != first || r.count < t.atMin) {
			return false
		}
		if by := t.rowShift - t.shift; occupied == 0 || widen(r.key, by) != widen(previous, by) {
			if inRow > 0 {
				return false
			}
			for range Sections {
				count := cells.uvarint()
				if count > n {
					return false
				}
				n, inRow = n-count, inRow+count
			}
			t.rowKeys = append(t.rowKeys, widen(r.key, by))
		}
		if r.count > inRow {
			return false
		}
		inRow, previous, occupied = inRow-r.count, r.key, occupied+1
	}
	whole := !r.malformed && !cells.malformed && len(cells.rest) == 0 && n == 0 && inRow == 0 && previous == last
	if !whole || occupied > t.limitAt(t.shift) || len(t.rowKeys) > mostRows || t.atMin == 0 || t.atMax == 0 || t.atMax > r.count {
		return false
	}
	if t.min == t.max {
		return t.atMin == r.count && t.atMax == r.count
	}
	return first != last || t.atMin <= r.count-t.atMax
}
