package stats

import (
	"math"
	"slices"

	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// leastBlock is the length from which the vector kernels repay their set-up.
const leastBlock = 16

// Accumulator gathers one metric's values into a Summary. It is not safe for
// concurrent use.
type Accumulator struct {
	// summary has the counts, the extremes, and the part of the sums that has
	// been moved out of the registers.
	summary      Summary
	sum, squares register
	pending      int // values added since the registers were last emptied

	// A sketched accumulator keeps its values until there are more than
	// keptValues. From then on it has a counter instead.
	values  []float64
	counter *bucketCounter

	// These are nil unless a Carry asks for them.
	sections   *sectionSums
	tails      *tailsCounter
	crosses    []*CrossAccumulator
	companions *[companionCount]*Accumulator
}

// NewAccumulator returns an empty accumulator, whose summaries carry a sketch
// if sketched is set.
func NewAccumulator(sketched bool) *Accumulator {
	return &Accumulator{summary: Summary{sketched: sketched}}
}

// Add takes in values. NaN and ±Inf count as missing, and -0 as 0. An accumulator
// with sections or tails needs AddFrom or AddWithin instead.
func (a *Accumulator) Add(xs []float64) { a.add(xs, 0, 0) }

// add takes in values, of which the first is in the given section and each is step sections after the last.
func (a *Accumulator) add(xs []float64, section, step uint64) {
	for len(xs) > 0 {
		block := xs[:min(len(xs), vec.SplitBlock)]
		xs = xs[len(block):]
		a.pending += len(block)
		if a.pending > registerTerms {
			a.emptyRegisters()
			a.pending = len(block)
		}
		if len(block) < leastBlock || !a.addFinite(block, section, step) {
			a.addEach(block, section, step)
		}
		section += uint64(len(block)) * step
	}
}

// addFinite is the fast path. It does nothing and returns false if any value is
// missing.
func (a *Accumulator) addFinite(block []float64, section, step uint64) bool {
	// Zeros that come at random, as in an option's payoff, would defeat the counter's
	// branch prediction, and add nothing to the sums. A metric that has had one is sieved first.
	values := block
	if a.counter != nil && a.counter.zeros > 0 {
		values = a.counter.withoutZeros(block)
	}
	low, high, finite := vec.Extent(values)
	if !finite {
		return false
	}
	if len(values) > 0 {
		a.summary.include(uint64(len(values)), low, high)
		if bound := max(-low, high); bound > 0 {
			sumBlock(&a.sum, &a.squares, values, bound)
		}
		if a.summary.sketched {
			a.sketch(values, low, high)
		}
	}
	if zeros := uint64(len(block) - len(values)); zeros > 0 {
		a.summary.include(zeros, 0, 0)
		a.counter.zeros += zeros
		low, high = min(low, 0), max(high, 0)
	}
	if a.tails != nil {
		a.tails.add(block, low, high, section, step)
	}
	return true
}

// sumBlock adds finite values and their squares, and reports whether the vector kernels could.
func sumBlock(sum, squares *register, block []float64, bound float64) bool {
	var parts vec.Parts
	ok := len(block) >= leastBlock
	if ok {
		parts, ok = vec.SplitSums(block, bound)
	}
	if !ok {
		for _, x := range block {
			sum.add(x)
			squares.addSquare(x)
		}
		return false
	}
	for _, part := range parts.Sum {
		sum.add(part)
	}
	for _, part := range parts.Squares {
		squares.add(part)
	}
	return true
}

// addEach is the general path.
func (a *Accumulator) addEach(block []float64, section, step uint64) {
	for i, x := range block {
		if !isFinite(x) {
			a.summary.missing++
			continue
		}
		a.summary.include(1, x, x)
		a.sum.add(x)
		a.squares.addSquare(x)
		if a.summary.sketched {
			a.sketch(block[i:i+1], x, x)
		}
		if a.tails != nil {
			a.tails.add(block[i:i+1], x, x, section+uint64(i)*step, step)
		}
	}
}

// sketch takes in finite values from low to high that are already counted.
func (a *Accumulator) sketch(block []float64, low, high float64) {
	if a.summary.n <= keptValues {
		a.values = append(a.values, block...)
		return
	}
	if a.counter == nil {
		a.counter = bucketCounters.Get().(*bucketCounter)
		a.counter.addEach(a.values)
		a.values = a.values[:0]
	}
	a.counter.addBlock(block, low, high)
}

func (a *Accumulator) emptyRegisters() {
	a.summary.sum = a.summary.sum.plus(a.sum.take())
	a.summary.squares = a.summary.squares.plus(a.squares.take())
}

// Take returns the summary of all that was added, and empties the accumulator.
func (a *Accumulator) Take() *Summary {
	a.emptyRegisters()
	s := a.summary
	if a.counter != nil {
		s.buckets = a.counter.take()
		bucketCounters.Put(a.counter)
	} else if len(a.values) > 0 {
		s.values = make([]float64, len(a.values))
		for i, x := range a.values {
			s.values[i] = unsignedZero(x)
		}
		slices.Sort(s.values)
	}
	a.summary, a.pending = Summary{sketched: s.sketched}, 0
	a.values, a.counter = a.values[:0], nil
	s.extras = a.takeExtras()
	return &s
}

func isFinite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
