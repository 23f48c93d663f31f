package stats

import (
	"math"

	"github.com/croupier-sim/croupier/internal/numeric/special"
)

// chanceTail is a normal variable's chance of lying four standard errors above its mean.
const chanceTail = 3.167e-5

// Chance returns how far a mean may lie from the truth by chance alone: four
// standard errors, or more of them when there are few values. It is NaN with
// fewer than two.
func Chance(s *Summary) float64 {
	if s.n < 2 {
		return math.NaN()
	}
	return special.StudentQuantile(float64(s.n)-1, chanceTail) * Mean{Of: s}.StandardError()
}

// NearNormal reports whether there are enough values, for their skewness, to take their mean as normal.
func NearNormal(s *Summary) bool {
	if s.n < 2 || s.min == s.max {
		return false
	}
	skewness := s.skewnessBound()
	return float64(s.n) >= math.FMA(guardSlope*skewness, skewness, guardBase)
}
