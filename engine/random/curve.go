package random

import (
	"math"
	"slices"
	"sync/atomic"

	"github.com/croupier-sim/croupier/internal/numeric/special"
	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

const (
	// curveReach is beyond the normal score of every uniform.
	curveReach = 8.5
	// pieceWidth is the range of scores of a piece that has not been halved.
	pieceWidth = 0.5
	// leastWidth is the width of a piece that is solved if it cannot be fitted.
	leastWidth = pieceWidth / 256
	// pieceError is the most by which a piece may miss a test point, as a share of its values.
	pieceError = 1e-11
	nodeCount  = 10
)

// nodes are Chebyshev's extrema, moved to [0, 1]. They include both ends, so
// neighbouring pieces meet.
var nodes = func() (t [nodeCount]float64) {
	for i := range t {
		t[i] = (1 - vec.Cos(math.Pi*float64(i)/(nodeCount-1))) / 2
	}
	return t
}()

// A curve interpolates a quantile as a function of the normal score, in which
// it is smooth far into both tails. Each piece is fitted when it is first
// needed. Goroutines that race to fit one get the same result.
type curve struct {
	d      Distribution
	pieces [2 * curveReach / pieceWidth]atomic.Pointer[piece]
}

type piece struct {
	low, high   float64            // the quantiles at its ends
	differences [nodeCount]float64 // of Newton's form
	fitted      bool
	halves      [2]atomic.Pointer[piece] // used when it is not fitted
}

// invert turns uniforms into quantiles, in place.
func (c *curve) invert(dst []float64) {
	var scratch [chunk]float64
	for x := range slices.Chunk(dst, chunk) {
		scores := scratch[:len(x)]
		vec.NormalQuantiles(scores, x)
		for i, z := range scores {
			x[i] = c.at(z, x[i])
		}
	}
}

// at returns the quantile of u, whose score is z.
func (c *curve) at(z, u float64) float64 {
	place := (z + curveReach) / pieceWidth
	index := int(place)
	slot, t := &c.pieces[index], place-float64(index)
	for width := pieceWidth; ; width /= 2 {
		p := slot.Load()
		if p == nil {
			p = c.fit(float64(float64(index)*width)-curveReach, width)
			slot.Store(p)
		}
		switch {
		case p.fitted:
			return min(max(p.at(t), p.low), p.high)
		case width == leastWidth:
			return min(max(solve(c.d, tailsOf(u)), p.low), p.high)
		}
		half := int(2 * t)
		slot, t, index = &p.halves[half], float64(2*t)-float64(half), 2*index+half
	}
}

// fit interpolates over a range of scores, and tests the result between nodes.
func (c *curve) fit(start, width float64) *piece {
	exact := func(t float64) float64 { return solve(c.d, special.NormalTails(start+float64(t*width))) }
	p := &piece{low: exact(0), high: exact(1)}
	d := &p.differences
	d[0] = p.low
	if p.low >= p.high {
		p.fitted = true
		return p
	}
	for i := 1; i < nodeCount-1; i++ {
		d[i] = exact(nodes[i])
	}
	d[nodeCount-1] = p.high
	for order := 1; order < nodeCount; order++ {
		for i := nodeCount - 1; i >= order; i-- {
			d[i] = (d[i] - d[i-1]) / (nodes[i] - nodes[i-order])
		}
	}
	allowed := pieceError * max(-p.low, p.high)
	near := func(t float64) bool { return math.Abs(p.at(t)-exact(t)) <= allowed }
	p.fitted = allowed <= math.MaxFloat64 && near(0.5) && near(0.18) && near(0.93)
	return p
}

func (p *piece) at(t float64) float64 {
	x := p.differences[nodeCount-1]
	for i := nodeCount - 2; i >= 0; i-- {
		x = float64(x*(t-nodes[i])) + p.differences[i]
	}
	return x
}
