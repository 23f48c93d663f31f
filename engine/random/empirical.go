package random

import (
	"slices"

	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// Empirical returns the distribution that draws one of the values, each as
// likely as any other. It copies them; their order does not change what is drawn.
func Empirical(values []float64) (Distribution, error) {
	if err := checkValues("values", values); err != nil {
		return nil, err
	}
	d := &empirical{values: make([]float64, len(values))}
	vec.AddScalar(d.values, values, 0) // turns -0 into 0, which would sort as its equal
	slices.Sort(d.values)
	if IsConstant(d) {
		return Constant(d.values[0]), nil
	}
	each := 1 / float64(len(values))
	d.mean, d.variance = moments(d.values, func(int) float64 { return each })
	return d, nil
}

type empirical struct {
	values         []float64 // ascending
	mean, variance float64
}

func (d *empirical) Fill(dst []float64, b Block) {
	b.uniforms(dst)
	n := float64(len(d.values))
	for i, u := range dst {
		dst[i] = d.values[int(u*n)] // u ≤ 1 - 2⁻⁵³, so the product rounds below n
	}
}

func (d *empirical) Mean() float64                { return d.mean }
func (d *empirical) Variance() float64            { return d.variance }
func (d *empirical) Support() (low, high float64) { return d.values[0], d.values[len(d.values)-1] }

func (d *empirical) CDF(x float64) float64 {
	return float64(countUpTo(d.values, x)) / float64(len(d.values))
}
