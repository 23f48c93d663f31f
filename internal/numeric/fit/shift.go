package fit

import (
	"fmt"
	"math"
	"slices"

	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// A Shift is a constant that a sample's values hold, on top of a family's. The zero value is none.
type Shift struct {
	By float64
	// Auto means that it is to be fitted.
	Auto bool
}

// Check returns why a family cannot have this shift, or nil.
func (s Shift) Check(name string) *SampleError {
	switch f := familyNamed(name); {
	case !s.Auto || f == nil:
	case f.support == anyValue:
		return &SampleError{0, name + " has a location already, so a shift cannot be fitted too", "remove the shift"}
	case f.support == counts:
		return &SampleError{0, "a shift cannot be fitted to counts", "give it as a number, such as 1"}
	}
	return nil
}

// family returns a family with this shift, or nil if there is none of that name.
// One that has a location already is not given another to fit.
func (s Shift) family(name string) *family {
	base := familyNamed(name)
	if base == nil || s == (Shift{}) || s.Check(name) != nil {
		return base
	}
	f, last := *base, len(base.params)
	f.shift = s
	f.build = func(p point) (random.Distribution, error) {
		d, err := base.build(p)
		if err != nil {
			return nil, err
		}
		if s.Auto {
			return random.Shift(d, p[last])
		}
		return random.Shift(d, s.By)
	}
	f.estimate = func(values []float64) (point, float64, error) { return base.estimate(less(values, s.By)) }
	if s.Auto {
		f.params, f.support, f.estimate = append(slices.Clone(base.params), "shift"), anyValue, base.estimateShifted
		if base.support == notNegative {
			f.ends++
		}
	}
	return &f
}

func less(values []float64, shift float64) []float64 {
	moved := make([]float64, len(values))
	vec.AddScalar(moved, values, -shift)
	return moved
}

// estimateShifted searches for the gap between the shift and the least value. The
// likelihood may grow without bound as the gap closes, and level off as it widens,
// so the gap is kept from a share of that between the two least values to 100 ranges.
func (f *family) estimateShifted(values []float64) (p point, logLikelihood float64, err error) {
	low, high, _ := vec.Extent(values)
	above, gap := less(values, low), 0.0
	if f.support == positive {
		next, least := high-low, 0
		for _, x := range above {
			if x == 0 {
				least++
			} else {
				next = min(next, x)
			}
		}
		share := 0.125
		if least > 1 {
			share = 0.5 // Rounding, which ties values, hides half a step.
		}
		narrowest := max(share*next, 0x1p-48*math.Abs(low))
		gap = vec.Exp(peak(vec.Log(narrowest), vec.Log(100*(high-low)), func(logGap float64) float64 {
			_, height, err := f.estimate(less(above, -vec.Exp(logGap)))
			if err != nil {
				return math.Inf(-1)
			}
			return height
		}))
	}
	p, logLikelihood, err = f.estimate(less(above, -gap))
	p[len(f.params)] = low - gap
	return p, logLikelihood, err
}

// checkValues is check for the values less a shift that is given.
func (f *family) checkValues(values []float64) *SampleError {
	if f.shift.By == 0 {
		return f.check(values)
	}
	fault := f.check(less(values, f.shift.By))
	if fault != nil {
		fault.Cause += fmt.Sprintf(", once the shift of %v is taken off", f.shift.By)
		fault.Remedy = "lower the shift, or " + fault.Remedy
	}
	return fault
}
