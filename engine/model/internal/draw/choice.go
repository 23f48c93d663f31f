package draw

import "github.com/croupier-sim/croupier/engine/random"

// unit is uniform between 0 and 1. Those bounds are in order, so there is no error.
var unit, _ = random.Uniform(0, 1)

// NewUniforms returns a reader of numbers strictly between 0 and 1.
func NewUniforms(stream random.Stream, most int) Reader { return NewReader(unit, stream, most) }

// A Choice picks among alternatives by their probabilities, in logarithmic time.
type Choice struct {
	uniforms Reader
	// A uniform picks the first alternative whose bound it is below, or else the last.
	bounds []float64
}

// NewChoice returns a choice among len(shares) alternatives. The last takes
// whatever the others leave.
func NewChoice(shares []float64, stream random.Stream, most int) Choice {
	c, sum := Choice{uniforms: NewUniforms(stream, most)}, 0.0
	for _, share := range shares[:len(shares)-1] {
		sum += share
		c.bounds = append(c.bounds, sum)
	}
	return c
}

// Begin moves to the first pick of a replication.
func (c *Choice) Begin(replication uint64) { c.uniforms.Begin(replication) }

// Next returns the index of the next pick.
func (c *Choice) Next() int {
	u, low := c.uniforms.Next(), 0
	// A random pick cannot be predicted, so no branch depends on it. The compiler
	// keeps a branch that chooses a step, but not one that chooses 0 or 1.
	for n := len(c.bounds); n > 0; n /= 2 {
		above := 0
		if u >= c.bounds[low+(n-1)>>1] {
			above = 1
		}
		low += (n + 1) >> 1 & -above
	}
	return low
}
