package random

import (
	"math"

	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// Geometric returns the number of trials up to and including the first
// success, when each succeeds with probability p. Its least value is 1.
func Geometric(p float64) (Distribution, error) {
	if err := require(1e-300 <= p && p <= 1, "p", p, "a probability above 0 (at least 1e-300) and at most 1"); err != nil {
		return nil, err
	}
	if p == 1 {
		return Constant(1), nil
	}
	return geometric{p, vec.Log1p(-p)}, nil
}

type geometric struct{ p, logFailure float64 }

func (d geometric) Fill(dst []float64, b Block) {
	logUniforms(dst, b)
	perLog := 1 / d.logFailure
	for i, x := range dst {
		dst[i] = math.Ceil(x * perLog)
	}
}

func (d geometric) Mean() float64                { return 1 / d.p }
func (d geometric) Variance() float64            { return (1 - d.p) / d.p / d.p }
func (d geometric) Support() (low, high float64) { return 1, math.Inf(1) }

func (d geometric) CDF(x float64) float64 {
	if x < 1 {
		return 0
	}
	return -vec.Expm1(float64(math.Floor(x) * d.logFailure))
}
