package random

import (
	"math"
	"sync"

	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// An Operand is a parameter: the column of that index, or Value if it is negative.
type Operand struct {
	Column int
	Value  float64
}

// A Varying is a distribution whose parameters may differ from lane to lane.
// It draws only the lanes whose parameters are ordinary: see [Lanes].
type Varying interface {
	// draw turns the uniforms in x into variates, and the other lanes into NaN.
	draw(x []float64, in *batch)
}

// Lanes draws from a Varying, without allocating while its lanes are ordinary.
type Lanes struct {
	// Varying may be nil, when no lane is ordinary.
	Varying Varying
	// Lane returns the distribution of a lane that is not ordinary, or says why
	// its parameters are invalid.
	Lane func(params [][]float64, lane int) (Distribution, error)
}

// Fill sets dst to the variates of b. It returns how many lanes it filled: all of
// them, or with an error those before the lowest whose parameters are invalid.
func (l Lanes) Fill(dst []float64, params [][]float64, b Block) (int, error) {
	return l.run(dst, params, b, nil)
}

// Invert is Fill with the quantiles of u for variates, as in [Inverse.Invert].
func (l Lanes) Invert(dst []float64, params [][]float64, u []float64) (int, error) {
	return l.run(dst, params, Block{}, u)
}

// batchSize is how many lanes are drawn at a time.
const batchSize = 512

// A batch is the lanes being drawn, with their scratch columns.
type batch struct {
	params      [][]float64
	first, size int
	block       Block
	// inverting means that a variate must be its uniform's quantile. Otherwise
	// the uniforms are the block's, and more may be taken from it.
	inverting bool
	depth     uint64 // how many mixtures enclose what is being drawn
	scratch   []*[batchSize]float64
	taken     int
	pairs     [][2]float64
}

var batches = sync.Pool{New: func() any { return new(batch) }}

func (l Lanes) run(dst []float64, params [][]float64, b Block, given []float64) (int, error) {
	in, _ := batches.Get().(*batch)
	defer func() {
		in.params, in.block = nil, Block{}
		batches.Put(in)
	}()
	in.params, in.inverting = params, given != nil
	for first := 0; first < len(dst); first += batchSize {
		x := dst[first:min(first+batchSize, len(dst))]
		in.first, in.size, in.taken, in.block = first, len(x), 0, b.from(first)
		u := in.take()
		if in.inverting {
			confine(u, given[first:])
		} else {
			in.block.uniforms(u)
		}
		if l.Varying == nil {
			vec.Fill(x, math.NaN())
		} else {
			copy(x, u)
			l.Varying.draw(x, in)
		}
		if _, _, finite := vec.Extent(x); finite {
			continue
		}
		for i := range x {
			if !math.IsNaN(x[i]) {
				continue
			}
			d, err := l.Lane(params, first+i)
			if err != nil {
				return first + i, err
			}
			x[i] = quantile(d, u[i])
		}
	}
	return len(dst), nil
}

// take returns a scratch column, which is free again once taken is set back.
func (in *batch) take() []float64 {
	if in.taken == len(in.scratch) {
		in.scratch = append(in.scratch, new([batchSize]float64))
	}
	in.taken++
	return in.scratch[in.taken-1][:in.size]
}

// column returns an operand's values, which the caller must not change.
func (in *batch) column(o Operand) []float64 {
	if o.Column >= 0 {
		return in.params[o.Column][in.first : in.first+in.size]
	}
	values := in.take()
	vec.Fill(values, o.Value)
	return values
}

func (in *batch) value(o Operand, lane int) float64 {
	if o.Column >= 0 {
		return in.params[o.Column][in.first+lane]
	}
	return o.Value
}

// A span is the ordinary values of a parameter. Those here are narrower than
// the valid ones, so that no formula overflows or underflows on the way.
type span struct{ low, high float64 }

var (
	anyNumber   = span{-1e75, 1e75}
	aboveZero   = span{1e-75, 1e75}
	zeroOrAbove = span{0, 1e75}
	zeroToOne   = span{0, 1}
)

func (s span) holds(x float64) bool { return s.low <= x && x <= s.high }

func (s span) holdsAll(x []float64) bool {
	low, high, finite := vec.Extent(x)
	return finite && s.low <= low && high <= s.high
}

// mark sets x to NaN wherever values is outside the span.
func (s span) mark(x, values []float64) {
	if s.holdsAll(values) {
		return
	}
	for i, value := range values {
		if !s.holds(value) {
			x[i] = math.NaN()
		}
	}
}
