package fit

import (
	"math"
	"slices"

	"github.com/croupier-sim/croupier/engine/random"
)

const (
	// Bootstraps is how many samples are drawn for a p-value, so the least is 1/1000.
	Bootstraps = 999
	// They have at most bootstrapSize values. By then the scaled distance has all
	// but reached its limit, and more would only cost time.
	bootstrapSize = 500
)

// KS is the Kolmogorov–Smirnov test. The tables do not hold for fitted
// parameters, so p comes from fitting seeded samples of the fit itself.
// That keeps the level right down to FewestValues, so no sample is too small.
func (s Sample) KS(f *Fit, bootstraps int) Test {
	n, d := len(s.sorted), distance(s.sorted, f)
	// One seed for all samples would give them all the same error in p.
	stream := random.NewStreams(math.Float64bits(d), "").Named("bootstrap", f.Family)
	drawn := make([]float64, min(n, bootstrapSize))
	made, asFar := 0, 0
	for i := range bootstraps {
		f.Fill(drawn, stream.Along(uint64(i), 0))
		if slices.Sort(drawn); math.IsInf(drawn[len(drawn)-1]-drawn[0], 0) {
			continue
		}
		if refit, err := Estimate(f.Family, drawn); err == nil {
			if made++; scaled(distance(drawn, refit), len(drawn)) >= scaled(d, n) {
				asFar++
			}
		}
	}
	if 2*made < bootstraps {
		return Test{Why: "samples of this fit pass the range of a float, so none can be fitted again"}
	}
	return Test{Statistic: d, P: float64(asFar+1) / float64(made+1)}
}

// scaled makes a distance comparable between sample sizes.
func scaled(distance float64, n int) float64 {
	root := math.Sqrt(float64(n))
	return math.FMA(root, distance, 1/(6*root))
}

// distance is the widest gap between the sample's distribution function and the
// fit's. Both rise, so a stretch whose ends leave no room for a wider gap is
// passed over, and few values need the fit's at all.
func distance(sorted []float64, f *Fit) float64 {
	n, widest := float64(len(sorted)), 0.0
	at := func(i int) float64 {
		p := f.CDF(sorted[i])
		widest = max(widest, float64(i+1)/n-p, p-float64(i)/n)
		return p
	}
	var search func(i, j int, pi, pj float64)
	search = func(i, j int, pi, pj float64) {
		if j-i > 1 && max(float64(j)/n-pi, pj-float64(i+1)/n) > widest {
			middle := (i + j) / 2
			p := at(middle)
			search(i, middle, pi, p)
			search(middle, j, p, pj)
		}
	}
	search(0, len(sorted)-1, at(0), at(len(sorted)-1))
	return widest
}
