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

// bucketCounter counts values by bucket. Pages are made when first needed, 1 KiB for
// each power of two that the values touch: 4 MiB if they touch them all.
type bucketCounter struct {
	pages   [2 * signedPages]*page // by a float's top 12 bits
	used    []int                  // the indexes of the pages that are not nil
	spare   []*page                // all zero
	zeros   uint64
	nonzero [vec.SplitBlock]float64 // scratch for withoutZeros
	encoded buckets                 // scratch for take
}

// bucketCounters holds empty counters. They are too large to make for each batch, or to
// leave with an idle accumulator.
var bucketCounters = sync.Pool{New: func() any { return new(bucketCounter) }}

// addBlock counts at most vec.SplitBlock finite values from low to high.
func (c *bucketCounter) addBlock(block []float64, low, high float64) {
	// Counting one bucket value by value would make each wait for the last.
	switch b := math.Float64bits(low); {
	case keyOf(low) != keyOf(high):
		c.addEach(block)
	case low == 0:
		c.zeros += uint64(len(block))
	default:
		*c.counter(b) += uint64(len(block))
	}
}

// withoutZeros returns the other values of a block, in space that the next call reuses.
func (c *bucketCounter) withoutZeros(block []float64) []float64 {
	return c.nonzero[:vec.Nonzero(c.nonzero[:], block)]
}

func (c *bucketCounter) addEach(block []float64) {
	for len(block) > 0 {
		block = block[c.addWhilePaged(block):]
		if len(block) > 0 {
			*c.counter(math.Float64bits(block[0]))++
			block = block[1:]
		}
	}
}

// addWhilePaged counts values up to the first that needs a new page, and
// returns how many. It makes no call, so that its loop stays in registers.
func (c *bucketCounter) addWhilePaged(block []float64) int {
	for i, x := range block {
		b := math.Float64bits(x)
		if b<<1 == 0 {
			c.zeros++
			continue
		}
		p := c.pages[b>>52]
		if p == nil {
			return i
		}
		p[b>>bucketShift%pageBuckets]++
	}
	return len(block)
}

// counter finds the count for the float, not zero, whose bits are b.
func (c *bucketCounter) counter(b uint64) *uint64 {
	index := int(b >> 52)
	if c.pages[index] == nil {
		if last := len(c.spare) - 1; last >= 0 {
			c.pages[index], c.spare = c.spare[last], c.spare[:last]
		} else {
			c.pages[index] = new(page)
		}
		c.used = append(c.used, index)
	}
	return &c.pages[index][b>>bucketShift%pageBuckets]
}

// take returns the counts and empties the counter.
func (c *bucketCounter) take() buckets {
	slices.Sort(c.used)
	positives, _ := slices.BinarySearch(c.used, signedPages)
	w := bucketWriter{list: c.encoded[:0]}
	for _, index := range slices.Backward(c.used[positives:]) {
		for i, count := range slices.Backward(c.pages[index][:]) {
			if count > 0 {
				w.write(-int64((index-signedPages)*pageBuckets+i+1), count)
			}
		}
	}
	if c.zeros > 0 {
		w.write(0, c.zeros)
	}
	for _, index := range c.used[:positives] {
		for i, count := range c.pages[index] {
			if count > 0 {
				w.write(int64(index*pageBuckets+i+1), count)
			}
		}
	}
	for _, index := range c.used {
		clear(c.pages[index][:])
		c.spare, c.pages[index] = append(c.spare, c.pages[index]), nil
	}
	c.used, c.zeros, c.encoded = c.used[:0], 0, w.list
	return bytes.Clone(w.list)
}
