package random

import (
	"math"

	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

const (
	// mostCounts bounds the table of a truncated count.
	mostCounts = 1_000_000
	// negligible is how far below the greatest a log probability may be left out.
	negligible = 50
)

// restrictCount tabulates a count with one mode between low and high. ratio gives
// the probability of k+1 over that of k. name is the bound to blame.
func restrictCount(ratio func(k float64) float64, low, high float64, name string) (Distribution, error) {
	var values, weights []float64
	var logMass, greatest float64
	for k := math.Ceil(low); k <= high && logMass > greatest-negligible; k++ {
		if len(values) == mostCounts || k > maxCount {
			return nil, &ParameterError{Name: name, Cause: "a truncated count may have a million values at most, and none above 1e15", Remedy: "narrow the range"}
		}
		values, weights, greatest = append(values, k), append(weights, logMass), max(greatest, logMass)
		logMass += vec.Log(ratio(k))
	}
	if values == nil {
		return nil, &ParameterError{Name: name, Cause: "there is no whole number between low and high", Remedy: "widen the range"}
	}
	vec.AddScalar(weights, weights, -greatest)
	vec.Exps(weights, weights)
	return Discrete(values, weights)
}
