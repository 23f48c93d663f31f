// Package ticks keeps the ties between events whose times are fractions. In
// floating point 0.7 + 1.4 is not 2.1, but 7 + 14 is 21, so a model in which such
// sums can meet counts its time in ticks, of which each fixed duration is a
// whole number. Sums of them are exact up to 2⁵³.
package ticks

import (
	"math"

	"github.com/croupier-sim/croupier/engine/random"
)

const (
	// slack is the relative error that a few roundings leave, as in 3 * 0.1.
	slack = 0x1p-50
	// mostTicks bounds a fixed duration, so that slack is well under a tick.
	mostTicks = 0x1p47
	// mostFiner bounds the ticks in a unit, so that their number is exact.
	mostFiner = 0x1p53
	// mostFraction bounds the numerator times the denominator of a fraction. One
	// number in ten thousand is within slack of such a fraction by chance.
	mostFraction = 0x1p36
	// mostExact bounds Scale.exact, so that a draw moves by under 1e-9 of a tick.
	mostExact = 0x1p23
)

// A Scale converts between a study's times and ticks. The zero Scale changes nothing.
type Scale struct {
	// perUnit is a whole number, and not a power of two unless it is 0.
	perUnit float64
	// exact is a power of two. Random durations are rounded as a clock that stood
	// there would round them, so that sums below it are exact. Above it no fixed
	// duration doubles the clock, and all paths to an instant are rounded alike.
	exact float64
}

// Find returns the scale for some lists of fixed durations. It passes over a
// list that would need too fine a tick, and any duration beyond the horizon. If
// floating point holds them all exactly, it returns the zero Scale.
func Find(lists [][]float64, horizon float64) Scale {
	perUnit, longest := 1.0, 0.0
	for _, list := range lists {
		if finer, long, ok := refine(perUnit, longest, list, horizon); ok {
			perUnit, longest = finer, long
		}
	}
	if fraction, _ := math.Frexp(perUnit); fraction == 0.5 {
		return Scale{}
	}
	_, exponent := math.Frexp(longest * perUnit)
	return Scale{perUnit, min(math.Ldexp(4, exponent), mostExact)}
}

// refine divides a tick until it measures a list too, and follows the longest
// duration that needed it.
func refine(perUnit, longest float64, list []float64, horizon float64) (finer, long float64, ok bool) {
	for _, x := range list {
		if x <= 0 || x > horizon || x > mostTicks {
			continue
		}
		if _, isWhole := whole(x * perUnit); !isWhole {
			q := denominator(x)
			if q == 0 {
				return 0, 0, false
			}
			perUnit *= q / gcd(q, perUnit)
		}
		longest = max(longest, x)
		if perUnit > mostFiner || longest*perUnit > mostTicks {
			return 0, 0, false
		}
	}
	return perUnit, longest, true
}

// whole returns the nearest whole number, and whether only rounding parts x from it.
func whole(x float64) (float64, bool) {
	x = float64(x)
	n := math.RoundToEven(x)
	return n, math.Abs(x-n) <= slack*n
}

// denominator returns that of the simple fraction or the decimal that x stands
// for, or 0 if there is none.
func denominator(x float64) float64 {
	// The denominators of the continued fraction's convergents.
	for before, q, rest := 0.0, 1.0, x; q*q*x <= mostFraction && q <= mostFraction; {
		if _, ok := whole(x * q); ok {
			return q
		}
		rest = 1 / (rest - math.Floor(rest))
		before, q = q, math.FMA(math.Floor(rest), q, before)
	}
	for q := 10.0; q <= mostFiner && x*q <= mostTicks; q *= 10 {
		if n, ok := whole(x * q); ok {
			return q / gcd(n, q)
		}
	}
	return 0
}

func gcd(a, b float64) float64 {
	for b != 0 {
		a, b = b, math.Mod(a, b)
	}
	return a
}

// Changes reports whether a tick differs from the study's unit.
func (s Scale) Changes() bool { return s.perUnit != 0 }

// Time converts ticks to the study's unit.
func (s Scale) Time(ticks float64) float64 {
	if !s.Changes() {
		return ticks
	}
	return ticks / s.perUnit
}

// Ticks converts a time in the study's unit. It keeps the sign, and what is
// finite or above 0 stays so.
func (s Scale) Ticks(time float64) float64 {
	if !s.Changes() || math.IsInf(time, 0) {
		return time
	}
	x := float64(time * s.perUnit)
	if n, ok := whole(x); ok {
		return n
	}
	if rounded := x + s.exact - s.exact; x < s.exact && rounded > 0 {
		return rounded
	}
	return min(x, math.MaxFloat64)
}

// Draws returns a distribution that draws d's values in ticks. Nil stays nil.
func (s Scale) Draws(d random.Distribution) random.Distribution {
	switch {
	case d == nil || !s.Changes():
		return d
	case random.IsConstant(d):
		return random.Constant(s.Ticks(d.Mean()))
	}
	return scaled{d, s}
}

type scaled struct {
	of random.Distribution
	Scale
}

func (d scaled) Fill(dst []float64, b random.Block) {
	d.of.Fill(dst, b)
	for i, x := range dst {
		dst[i] = d.Ticks(x)
	}
}

func (d scaled) Mean() float64         { return d.of.Mean() * d.perUnit }
func (d scaled) Variance() float64     { return d.of.Variance() * d.perUnit * d.perUnit }
func (d scaled) CDF(x float64) float64 { return d.of.CDF(d.Time(x)) }

func (d scaled) Support() (low, high float64) {
	low, high = d.of.Support()
	return d.Ticks(low), d.Ticks(high)
}
