package ticks

import (
	"math"
	"slices"

	"github.com/croupier-sim/croupier/engine/random"
)

// Fixed returns the values of a duration that can tie with another, as
// random.Atoms does. It returns nil for one that is absent, continuous or endless.
func Fixed(d random.Distribution) []float64 {
	values := random.Atoms(d)
	if len(values) == 0 || math.IsInf(values[0], 1) {
		return nil
	}
	return values
}

// Differ reports whether the lists hold two different durations above 0. Sums of
// one duration alone are rounded alike, and so keep their ties without ticks.
func Differ(lists ...[]float64) bool {
	first := 0.0
	for _, list := range lists {
		for _, x := range list {
			if first <= 0 {
				first = x
			} else if x > 0 && x != first {
				return true
			}
		}
	}
	return false
}

// Meet reports whether a sum of fixed durations may fall on an end of the window:
// whether that is a multiple of their greatest common divisor.
func Meet(lists [][]float64, warmup, horizon float64) bool {
	s, step := Find(lists, horizon), 0.0
	for _, list := range lists {
		for _, x := range list {
			if n, ok := whole(s.Ticks(x)); ok && x <= horizon {
				step = gcd(n, step)
			}
		}
	}
	return s.Changes() && slices.ContainsFunc([]float64{warmup, horizon}, func(edge float64) bool {
		return edge > 0 && math.Mod(s.Ticks(edge), step) == 0
	})
}

// Decimals returns durations that were worked out from times up to size, such as
// 1002.4 - 1000.3, as the decimals that they stand for. Unless every one is
// within that rounding of a decimal of twelve digits, it returns them as they are.
func Decimals(list []float64, size float64) []float64 {
	perUnit := 1.0
	for perUnit*size < 1e11 && perUnit < 1e15 {
		perUnit *= 10
	}
	nearest := func(x float64) float64 { return math.RoundToEven(x*perUnit) / perUnit }
	if !slices.ContainsFunc(list, func(x float64) bool { return nearest(x) != x }) ||
		slices.ContainsFunc(list, func(x float64) bool { return math.Abs(nearest(x)-x) > slack*(size+x) }) {
		return list
	}
	decimals := make([]float64, len(list))
	for i, x := range list {
		decimals[i] = nearest(x)
	}
	return decimals
}
