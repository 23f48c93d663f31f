package random

import (
	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// Constant returns the distribution whose only value is x.
func Constant(x float64) Distribution { return constant(x) }

type constant float64

func (c constant) Fill(dst []float64, _ Block)  { vec.Fill(dst, float64(c)) }
func (c constant) Mean() float64                { return float64(c) }
func (c constant) Variance() float64            { return 0 }
func (c constant) Support() (low, high float64) { return float64(c), float64(c) }

func (c constant) CDF(x float64) float64 {
	if x < float64(c) {
		return 0
	}
	return 1
}
