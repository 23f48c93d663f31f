package random

import (
	"math"
)

// Frechet returns the distribution with P(X ≤ x) = exp(-(x/scale)^-shape).
// It has no variance at shape ≤ 2 and no mean at shape ≤ 1.
func Frechet(shape, scale float64) (Distribution, error) {
	if err := shapeAndScale(shape, scale); err != nil {
		return nil, err
	}
	return frechet{newPower(-1/shape, scale)}, nil
}

type frechet struct{ power }

func (d frechet) orderAtZero() float64 { return math.Inf(1) }
