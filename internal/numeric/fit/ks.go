package fit

import (
	"iter"
	"math"
	"slices"

	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

const (
	// Bootstraps is how many samples are drawn for a p-value, so the least is 1/1000.
	Bootstraps = 999
	// They have at most bootstrapSize values. By then the scaled distance has all
	// but reached its limit, and more would only cost time.
	bootstrapSize = 500
)

// ks is the Kolmogorov–Smirnov test. The tables do not hold for fitted
// parameters, so p comes from fitting seeded samples of the fit itself, rounded to g.
// That keeps the level right down to FewestValues, so no sample is too small.
func (s Sample) ks(f *Fit, g grid, bootstraps int, full bool) Test {
	d := distance(s.sorted, f, g)
	observed, furthest := scaled(d, len(s.sorted)), 0.0
	made, asFar := 0, 0
	// One seed for all samples would give them all the same error in p.
	for drawn, refit := range s.resamples(f, math.Float64bits(d), bootstraps) {
		if g.step > 0 {
			g.round(drawn)
		}
		far := scaled(distance(drawn, refit, g), len(drawn))
		made, furthest = made+1, max(furthest, far)
		if far >= observed {
			asFar++
		}
		// With p at KSLevel, this happens about once in ten million.
		if !full && asFar >= 5+made/10 {
			return Test{Statistic: d, P: float64(asFar) / float64(made)}
		}
	}
	if 2*made < bootstraps {
		return Test{Why: "samples of this fit pass the range of a float, so none can be fitted again"}
	}
	t := Test{Statistic: d, P: float64(asFar+1) / float64(made+1)}
	if asFar == 0 {
		// In the tail, ln p falls as the square of the distance.
		t.beyond = max(vec.Pow(t.P, min(observed/furthest*(observed/furthest), 100)), impossible)
	}
	return t
}

// resamples yields seeded samples of a fit, each sorted and with its own fit.
// It passes over those that cannot be fitted, and reuses the slice.
func (s Sample) resamples(f *Fit, seed uint64, count int) iter.Seq2[[]float64, *Fit] {
	return func(yield func([]float64, *Fit) bool) {
		stream := random.NewStreams(seed, "").Named("bootstrap", f.Family)
		drawn := make([]float64, min(len(s.sorted), bootstrapSize))
		for i := range count {
			f.Fill(drawn, stream.Along(uint64(i), 0))
			slices.Sort(drawn)
			if math.IsInf(drawn[len(drawn)-1]-drawn[0], 0) {
				continue
			}
			if refit, err := f.Shift.Estimate(f.Family, drawn); err == nil && !yield(drawn, refit) {
				return
			}
		}
	}
}

// scaled makes a distance comparable between sample sizes.
func scaled(distance float64, n int) float64 {
	root := math.Sqrt(float64(n))
	return math.FMA(root, distance, 1/(6*root))
}

// distance is the widest gap between the sample's distribution function and the
// fit's, taken at the grid's edges if it has any. Both rise, so a stretch whose ends
// leave no room for a wider gap is passed over, and few values need the fit's at all.
func distance(sorted []float64, f *Fit, g grid) float64 {
	n, widest := float64(len(sorted)), 0.0
	// at returns the fit's chances of being written as less than value i, and as no more.
	at := func(i int) (below, upTo float64) {
		if g.step > 0 {
			k := g.mark(sorted[i])
			below, upTo = f.CDF(g.edge(k-1)), f.CDF(g.edge(k))
		} else {
			below = f.CDF(sorted[i])
			upTo = below
		}
		widest = max(widest, float64(i+1)/n-upTo, below-float64(i)/n)
		return below, upTo
	}
	var search func(i, j int, pi, pj float64)
	search = func(i, j int, pi, pj float64) {
		if j-i > 1 && max(float64(j)/n-pi, pj-float64(i+1)/n) > widest {
			middle := (i + j) / 2
			below, upTo := at(middle)
			search(i, middle, pi, below)
			search(middle, j, upTo, pj)
		}
	}
	_, first := at(0)
	last, _ := at(len(sorted) - 1)
	search(0, len(sorted)-1, first, last)
	return widest
}
