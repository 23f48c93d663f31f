package stats

import (
	"bytes"
	"math"
	"slices"
	"sync"

	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

const (
	pageBuckets = 1 << bucketBits
	signedPages = 1 << 11 // one for each exponent
)

// page counts the buckets of one sign and exponent.
type page [pageBuckets]uint64

// tally counts values by bucket. Pages are made when first needed, 1 KiB for
// each power of two that the values touch: 4 MiB if they touch them all.
type tally struct {
	pages   [2 * signedPages]*page // by a float's top 12 bits
	used    []int                  // the indexes of the pages that are not nil
	spare   []*page                // all zero
	zeros   uint64
	nonzero [vec.SplitBlock]float64 // scratch for addBlock
	encoded buckets                 // scratch for take
}

// tallies holds empty tallies. They are too large to make for each batch, or to
// leave with an idle accumulator.
var tallies = sync.Pool{New: func() any { return new(tally) }}

// addBlock counts at most vec.SplitBlock finite values from low to high.
func (t *tally) addBlock(block []float64, low, high float64) {
	// Zeros that come at random, as in an option's payoff, would defeat the
	// branch predictor in addEach. A metric that has had one is sieved first.
	if t.zeros > 0 && low <= 0 && high >= 0 && low != high {
		if block = t.sieve(block); len(block) == 0 {
			return
		}
		low, high, _ = vec.Extent(block)
	}
	// Counting one bucket value by value would make each wait for the last.
	switch b := math.Float64bits(low); {
	case keyOf(low) != keyOf(high):
		t.addEach(block)
	case low == 0:
		t.zeros += uint64(len(block))
	default:
		*t.counter(b) += uint64(len(block))
	}
}

// sieve counts the zeros and returns the other values.
func (t *tally) sieve(block []float64) []float64 {
	n := vec.Nonzero(t.nonzero[:], block)
	t.zeros += uint64(len(block) - n)
	return t.nonzero[:n]
}

func (t *tally) addEach(block []float64) {
	for len(block) > 0 {
		block = block[t.addWhilePaged(block):]
		if len(block) > 0 {
			*t.counter(math.Float64bits(block[0]))++
			block = block[1:]
		}
	}
}

// addWhilePaged counts values up to the first that needs a new page, and
// returns how many. It makes no call, so that its loop stays in registers.
func (t *tally) addWhilePaged(block []float64) int {
	for i, x := range block {
		b := math.Float64bits(x)
		if b<<1 == 0 {
			t.zeros++
			continue
		}
		p := t.pages[b>>52]
		if p == nil {
			return i
		}
		p[b>>bucketShift%pageBuckets]++
	}
	return len(block)
}

// counter finds the count for the float, not zero, whose bits are b.
func (t *tally) counter(b uint64) *uint64 {
	index := int(b >> 52)
	if t.pages[index] == nil {
		if last := len(t.spare) - 1; last >= 0 {
			t.pages[index], t.spare = t.spare[last], t.spare[:last]
		} else {
			t.pages[index] = new(page)
		}
		t.used = append(t.used, index)
	}
	return &t.pages[index][b>>bucketShift%pageBuckets]
}

// take returns the counts and empties the tally.
func (t *tally) take() buckets {
	slices.Sort(t.used)
	positives, _ := slices.BinarySearch(t.used, signedPages)
	w := bucketWriter{list: t.encoded[:0]}
	for _, index := range slices.Backward(t.used[positives:]) {
		for i, count := range slices.Backward(t.pages[index][:]) {
			if count > 0 {
				w.write(-int64((index-signedPages)*pageBuckets+i+1), count)
			}
		}
	}
	if t.zeros > 0 {
		w.write(0, t.zeros)
	}
	for _, index := range t.used[:positives] {
		for i, count := range t.pages[index] {
			if count > 0 {
				w.write(int64(index*pageBuckets+i+1), count)
			}
		}
	}
	for _, index := range t.used {
		clear(t.pages[index][:])
		t.spare, t.pages[index] = append(t.spare, t.pages[index]), nil
	}
	t.used, t.zeros, t.encoded = t.used[:0], 0, w.list
	return bytes.Clone(w.list)
}
