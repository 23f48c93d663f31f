package main

import (
	"math/bits"
	"math/rand/v2"
)

const (
	// levels is how many doublings of the number of points the search looks at.
	levels = 16
	// decay is the share of a function's variance that each binary digit of its
	// argument explains, against the digit before. This is near a normal quantile's.
	decay = 0.375
	// A pair of adjacent dimensions counts 1 + nearWeight times, since neighbouring
	// draws interact most. The extra shrinks by nearDecay with each dimension between.
	nearWeight, nearDecay = 1, 0.75
	// choices is how many values are tried for an initial number.
	choices = 8
)

// covariance[z] is that of such a function at two scrambled points that share z leading digits.
var covariance = func() (c [33]float64) {
	shared, next := 0.0, 1.0
	for z := range c {
		c[z] = shared - next
		shared, next = shared+next, float64(next*decay)
	}
	return c
}()

// A candidate is a possible dimension. Direction k is numbers[k]/2^(k+1).
type candidate struct {
	polynomial uint32
	numbers    [levels]uint32
}

// A search judges a candidate by the variance, under Owen's scramble, of the
// interactions between it and each earlier dimension. For a digital net, that of one
// pair is the mean over the points of the product of their covariances with point 0.
// The earlier dimensions can thus be added up first, and a candidate costs one pass.
// Its interactions with two earlier dimensions at once count too, for less.
type search struct {
	source *rand.PCG
	chosen int
	// For each point, all adds up the chosen dimensions' covariances, near does so with
	// decaying weights, pairs adds up their products by twos, and weights combines the three.
	all, near, pairs, weights [1 << levels]float64
}

// newSearch starts with van der Corput's sequence as the first dimension.
func newSearch() *search {
	s := &search{source: rand.NewPCG(1, 2)}
	var first candidate
	for k := range first.numbers {
		first.numbers[k] = 1
	}
	s.accept(&first)
	return s
}

func (s *search) below(n int) int { return int(s.source.Uint64() >> 32 * uint64(n) >> 32) }

// next chooses a dimension with one of the polynomials, which share a degree. It
// keeps the best so far, and tries other values for its numbers from some place on.
// Early dimensions get more trials, since more models use them.
func (s *search) next(polynomials []uint32) candidate {
	var best candidate
	var least float64
	degree := degreeOf(polynomials[0])
	for trial := range 24 + 6000/(s.chosen+8) + 200_000/((s.chosen+8)*(s.chosen+8)) {
		c, from := best, 0
		if trial > 0 {
			from = s.below(degree)
		}
		c.polynomial = polynomials[s.below(len(polynomials))]
		for k := from; k < degree; k++ {
			// With a low degree the later directions matter most, so vary the early ones more.
			s.chooseNumber(&c, k, 1+s.below(min(choices, degree)))
		}
		c.extend()
		score := s.score(&c)
		if trial == 0 || score < least {
			best, least = c, score
		}
	}
	s.accept(&best)
	return best
}

// chooseNumber sets numbers[k] to the best of some odd values, for the points that it adds.
func (s *search) chooseNumber(c *candidate, k, tries int) {
	var best uint32
	var least float64
	for try := range tries {
		c.numbers[k] = uint32(2*s.below(1<<k) + 1)
		sum := s.added(c, k)
		if try == 0 || sum < least {
			best, least = c.numbers[k], sum
		}
	}
	c.numbers[k] = best
}

// extend works out the numbers beyond the initial ones, by Sobol's recurrence.
func (c *candidate) extend() {
	degree := degreeOf(c.polynomial)
	for k := degree; k < levels; k++ {
		c.numbers[k] = c.numbers[k-degree]
		for back := 1; back <= degree; back++ {
			c.numbers[k] ^= c.polynomial >> (degree - back) & 1 * c.numbers[k-back] << back
		}
	}
}

func (c *candidate) directions() (v [levels]uint32) {
	for k, m := range c.numbers {
		v[k] = m << (31 - k)
	}
	return v
}

// added returns what points 2^k to 2^(k+1) − 1 add to the variance, in Gray's order.
func (s *search) added(c *candidate, k int) (sum float64) {
	v := c.directions()
	var x uint32
	if k > 0 {
		x = v[k-1]
	}
	for n := uint32(1) << k; n < 2<<k; n++ {
		x ^= v[bits.TrailingZeros32(n)%levels]
		sum += float64(covariance[bits.LeadingZeros32(x)] * s.weights[uint16(n)])
	}
	return sum
}

// score is in proportion to the product of the variances at 2, 4, 8 and more points.
func (s *search) score(c *candidate) float64 {
	product, sum := 1.0, float64(covariance[32]*s.weights[0])
	for k := range levels {
		sum += s.added(c, k)
		product *= sum
	}
	return product
}

func (s *search) accept(c *candidate) {
	v, tripleWeight := c.directions(), 4/float64(s.chosen+8)
	var x uint32
	for n := range s.all {
		if n > 0 {
			x ^= v[bits.TrailingZeros(uint(n))]
		}
		own := covariance[bits.LeadingZeros32(x)]
		s.pairs[n] += float64(own * s.all[n])
		s.all[n] += own
		s.near[n] = own + float64(nearDecay*s.near[n])
		s.weights[n] = s.all[n] + float64(nearWeight*s.near[n]) + float64(tripleWeight*s.pairs[n])
	}
	s.chosen++
}
