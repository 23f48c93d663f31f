package random

import (
	"math"
	"slices"

	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// Shift returns the distribution of d's values plus by.
func Shift(d Distribution, by float64) (Distribution, error) {
	if err := finite("shift", by); err != nil {
		return nil, err
	}
	return shift(d, by), nil
}

func shift(d Distribution, by float64) Distribution {
	if by == 0 {
		return d
	}
	switch d := d.(type) {
	case shifted:
		return shift(d.base, d.by+by)
	case *mixture:
		parts := make([]Distribution, len(d.parts))
		for i, part := range d.parts {
			parts[i] = shift(part, by)
		}
		return &mixture{parts, d.picks}
	}
	if low, high := d.Support(); low+by == high+by {
		return Constant(low + by)
	}
	return shifted{d, by}
}

// shifted has a base that is no constant, no mixture and not shifted itself.
type shifted struct {
	base Distribution
	by   float64
}

func (d shifted) Fill(dst []float64, b Block) {
	d.base.Fill(dst, b)
	vec.AddScalar(dst, dst, d.by)
}

func (d shifted) Mean() float64     { return d.base.Mean() + d.by }
func (d shifted) Variance() float64 { return d.base.Variance() }

func (d shifted) Support() (low, high float64) {
	low, high = d.base.Support()
	return low + d.by, high + d.by
}

func (d shifted) smooth() bool {
	switch d.base.(type) {
	case continuous, *truncated:
		return true
	}
	return false
}

func (d shifted) CDF(x float64) float64 {
	y := x - d.by
	if d.smooth() || !(math.Abs(x) < math.MaxFloat64) || math.IsInf(y, 0) {
		return d.base.CDF(y)
	}
	// An atom must count at the very float that is drawn, so y is the greatest whose sum rounds to x or less.
	y += float64((math.Nextafter(x, math.Inf(1)) - x) / 2)
	y = math.Nextafter(y, math.Inf(1))
	for y+d.by > x {
		y = math.Nextafter(y, math.Inf(-1))
	}
	return d.base.CDF(y)
}

// unshifted moves a range back to the base, and inwards if rounding would carry a sum outside it.
func (d shifted) unshifted(low, high float64) (from, to float64) {
	from, to = low-d.by, high-d.by
	if from+d.by < low {
		from = math.Nextafter(from, math.Inf(1))
	}
	if to+d.by > high {
		to = math.Nextafter(to, math.Inf(-1))
	}
	return from, to
}

func (d shifted) restrict(low, high float64) (Distribution, error) {
	from, to := d.unshifted(low, high)
	base, err := Truncate(d.base, from, to)
	if err != nil {
		return nil, err
	}
	return shift(base, d.by), nil
}

func (d shifted) atoms() []float64 {
	atoms := slices.Clone(Atoms(d.base))
	switch d.base.(type) {
	case *table, *empirical:
		vec.AddScalar(atoms, atoms, d.by)
	default:
		// The values of a count are its least one plus whole numbers.
		if low, _ := d.Support(); atoms != nil && low != math.Floor(low) {
			atoms = append(atoms, low-math.Floor(min(low, 0)))
			slices.Sort(atoms)
		}
	}
	return atoms
}

// order is OrderAtZero, given that the support reaches zero.
func (d shifted) order() float64 {
	low, high := d.Support()
	switch {
	case !d.smooth():
		return orderOfAtoms(d)
	case low < 0 && high > 0:
		return 1
	}
	// Zero is an end of the range, where the probability follows a power law.
	within := func(x float64) float64 { return d.CDF(x) - d.CDF(-x) }
	step := float64(0x1p-20 * min(math.Abs(d.by), high-low))
	if within(step) == 0 {
		return math.Inf(1)
	}
	return max(math.Round(1000*vec.Log2(within(2*step)/within(step))), 1) / 1000
}
