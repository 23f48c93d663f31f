package stats

import (
	"math"

	"github.com/croupier-sim/croupier/internal/numeric/special"
	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// The mean is taken to be normal from guardBase + guardSlope·skewness² values.
const (
	guardBase  = 28
	guardSlope = 25
)

// student is the t half-width, for a summary whose values vary.
type student struct {
	tail, sd float64
	summary  *Summary
}

func (r student) halfWidth(n float64) float64 {
	return special.StudentQuantile(n-1, r.tail) * (r.sd / math.Sqrt(n))
}

// count starts from the normal approximation, which is a few values short, or
// from the guard if that is greater.
func (r student) count(halfWidth float64) float64 {
	root, skewness := vec.NormalQuantile(r.tail)*(r.sd/halfWidth), r.summary.skewnessBound()
	return leastCount(r, halfWidth, max(root*root, math.FMA(guardSlope*skewness, skewness, guardBase)))
}

// skewnessBound is at least the size of the skewness of values that vary. It
// is exact while the values are kept or take only two levels, and close where
// the buckets are narrow beside the standard deviation.
func (s *Summary) skewnessBound() float64 {
	n := float64(s.n)
	sd := s.SD() * math.Sqrt((n-1)/n)
	// Scores are measured from the extremes' exact ones, since the rounding of a
	// mean may be as great as the sd.
	least, greatest := s.deviation(s.min)/sd, s.deviation(s.max)/sd
	cubed := func(x float64) float64 {
		z := (min(max(x, s.min), s.max)-s.min)/sd + least
		return z * z * z
	}

	// Of all values with these extremes, two levels are the most skewed. This
	// holds however coarse the sketch is, and without one.
	low, high := least-1/least, greatest-1/greatest
	if s.sketched {
		var below, above float64
		for _, x := range s.values {
			below += float64(cubed(x))
		}
		above = below
		for r := (bucketReader{rest: s.buckets}); r.next(); {
			inner, outer := edges(r.key)
			below = math.FMA(float64(r.count), cubed(min(inner, outer)), below)
			above = math.FMA(float64(r.count), cubed(max(inner, outer)), above)
		}
		if isFinite(below) && isFinite(above) {
			low, high = max(low, below/n), min(high, above/n)
		}
	}
	return max(-low, high)
}

// deviation is x less the mean, rounded once.
func (s *Summary) deviation(x float64) float64 {
	n := exactCount(s.n)
	return nearest(n.times(exactFloat(x)).minus(s.sum).over(n))
}
