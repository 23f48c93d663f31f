package stats

import "math"

// valuesPerSkewness is how many values, for each unit of squared skewness, make
// Student's bounds hold as far into the tails as a choice among many points needs.
const valuesPerSkewness = 100

// Skewness implements Estimator. It is the sample's own while the values are kept
// or take two levels, and close where a sketch's buckets are narrow. Otherwise it
// is estimated from how unevenly the extremes lie about the mean.
func (m Mean) Skewness() float64 {
	s := m.Of
	if s.n < 2 || s.min == s.max {
		return 0
	}
	least, greatest, _ := s.extremeScores()
	// By Cornish and Fisher's expansion, a skewness of γ moves both of the normal
	// scores ±z by about γz²/6. The 2 makes this exact for two levels, whose scores
	// add up to γ and multiply to -1.
	estimate := 3 * (least + greatest) / math.FMA(-least, greatest, 2)
	// A lone outlier adds more than that allows for.
	if own := (float64(least*least*least) + float64(greatest*greatest*greatest)) / float64(s.n); math.Abs(own) > math.Abs(estimate) {
		estimate = own
	}
	low, high := s.skewnessRange()
	return min(max(estimate, low), high)
}

// TrustedFrom implements Estimator.
func (m Mean) TrustedFrom() float64 {
	if m.Of.Binary() && !m.Signed && !m.Of.designed() {
		return 0
	}
	skewness := m.Skewness()
	return math.Ceil(valuesPerSkewness * skewness * skewness)
}

// skewnessBound is at least the size of the skewness of values that vary. It
// is exact while the values are kept or take only two levels, and close where
// the buckets are narrow beside the standard deviation.
func (s *Summary) skewnessBound() float64 {
	low, high := s.skewnessRange()
	return max(-low, high)
}

// extremeScores gives the standard scores of the least and greatest value, and
// the standard deviation, over n, that they are measured in.
func (s *Summary) extremeScores() (least, greatest, sd float64) {
	n := float64(s.n)
	sd = s.SD() * math.Sqrt((n-1)/n)
	return s.deviation(s.min) / sd, s.deviation(s.max) / sd, sd
}

// skewnessRange holds the skewness of values that vary.
func (s *Summary) skewnessRange() (low, high float64) {
	n := float64(s.n)
	// Scores are measured from the extremes' exact ones, since the rounding of a
	// mean may be as great as the sd.
	least, greatest, sd := s.extremeScores()
	cubed := func(x float64) float64 {
		z := (min(max(x, s.min), s.max)-s.min)/sd + least
		return z * z * z
	}

	// Of all values with these extremes, two levels are the most skewed. This
	// holds however coarse the sketch is, and without one.
	low, high = least-1/least, greatest-1/greatest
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
	return low, high
}

// deviation is x less the mean, rounded once.
func (s *Summary) deviation(x float64) float64 {
	n := exactCount(s.n)
	return nearest(n.times(exactFloat(x)).minus(s.sum).over(n))
}
