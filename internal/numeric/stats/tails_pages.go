package stats

import (
	"cmp"
	"math"
	"slices"
	"sync"
)

const (
	// A page has the buckets of one sign and power of two at wideShift, and its rows at pageRowShift.
	pageRowShift = 47
	pageKeys     = 1 << (52 - wideShift)
	pageRows     = 1 << (52 - pageRowShift)
	// mostPages bounds their memory, at 12 KiB each.
	mostPages = 128
)

type tailsPage struct {
	counts [pageKeys]uint32
	cells  [pageRows][Sections]uint32
}

// tailsPages counts values with no search. A value is placed by its bits less one,
// which rounds its key up, and puts each zero on a page that only NaNs would use.
type tailsPages struct {
	pages [2 * signedPages]*tailsPage // by the top 12 of those bits
	used  []uint64                    // the indexes of the pages that are not nil
	spare []*tailsPage                // all zero
}

var idlePages = sync.Pool{New: func() any { return new(tailsPages) }}

// add counts finite values up to the first for whose page there is no room, and returns how many.
func (t *tailsPages) add(block []float64, section, step uint64) (done int) {
	for {
		done += t.addWhilePaged(block[done:], section+uint64(done)*step, step)
		if done == len(block) || len(t.used) == mostPages {
			return done
		}
		if len(t.spare) == 0 {
			t.spare = append(t.spare, new(tailsPage))
		}
		index, last := (math.Float64bits(block[done])-1)>>52, len(t.spare)-1
		t.pages[index], t.spare, t.used = t.spare[last], t.spare[:last], append(t.used, index)
	}
}

// addWhilePaged makes no call, so that its loop stays in registers. It finds four
// pages before it counts in any, since a load may wait for the address of each earlier store.
func (t *tailsPages) addWhilePaged(block []float64, section, step uint64) int {
	rest := block
	for ; len(rest) >= 4; rest = rest[4:] {
		a, b, c, d := math.Float64bits(rest[0])-1, math.Float64bits(rest[1])-1, math.Float64bits(rest[2])-1, math.Float64bits(rest[3])-1
		pa, pb, pc, pd := t.pages[a>>52], t.pages[b>>52], t.pages[c>>52], t.pages[d>>52]
		if pa == nil || pb == nil || pc == nil || pd == nil {
			break
		}
		pa.count(a, section)
		pb.count(b, section+step)
		pc.count(c, section+2*step)
		pd.count(d, section+3*step)
		section += 4 * step
	}
	for i, x := range rest {
		b := math.Float64bits(x) - 1
		p := t.pages[b>>52]
		if p == nil {
			return len(block) - len(rest) + i
		}
		p.count(b, section)
		section += step
	}
	return len(block)
}

func (p *tailsPage) count(b, section uint64) {
	p.counts[b>>wideShift%pageKeys]++
	p.cells[b>>pageRowShift%pageRows][section%Sections]++
}

// placed gives the greatest in size of the values at place i of a page, at a shift.
func placed(page uint64, i int, shift uint) float64 {
	return math.Float64frombits(page<<52 + uint64(i+1)<<shift)
}

// release returns the counts, with their shift. The pages must not be used again.
func (t *tailsPages) release() (buckets, uint, *rows) {
	slices.SortFunc(t.used, func(a, b uint64) int { return cmp.Compare(placed(a, 0, 52), placed(b, 0, 52)) })
	all := widener{bucketWriter: bucketWriter{list: make(buckets, 0, 2*pageKeys*len(t.used))}}
	r := &rows{shift: pageRowShift, counts: make([][Sections]uint64, 0, pageRows*len(t.used))}
	for _, index := range t.used {
		p := t.pages[index]
		flip := 0 // negative values ascend as their places descend
		if index >= signedPages {
			flip = -1
		}
		for n := range pageKeys {
			if i := (n ^ flip) & (pageKeys - 1); p.counts[i] > 0 {
				all.add(tailKey(placed(index, i, wideShift), wideShift), uint64(p.counts[i]))
			}
		}
		for n := range pageRows {
			i := (n ^ flip) & (pageRows - 1)
			r.pushCells(tailKey(placed(index, i, pageRowShift), pageRowShift), p.cells[i][:])
		}
		*p = tailsPage{}
		t.spare, t.pages[index] = append(t.spare, p), nil
	}
	t.used = t.used[:0]
	idlePages.Put(t)
	return all.flush(), wideShift, r
}
