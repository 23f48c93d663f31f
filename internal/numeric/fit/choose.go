package fit

import (
	"cmp"
	"math"
	"slices"

	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// tailMargin is the lead in AIC that a fit needs to say what a sample cannot show:
// that there are no tails, or a long one with more variance than the sample's.
const tailMargin = 3

// Rank fits every ranked family that can hold the values, lowest AIC first, and says why
// each of the others cannot.
func (s Sample) Rank() (fits []*Fit, leftOut map[string]*SampleError) {
	leftOut = map[string]*SampleError{}
	for _, f := range families[:ranked] {
		if fit, err := s.Estimate(f.name); err != nil {
			leftOut[f.name] = err
		} else {
			fits = append(fits, fit)
		}
	}
	slices.SortStableFunc(fits, func(a, b *Fit) int { return cmp.Compare(a.AIC(), b.AIC()) })
	return fits, leftOut
}

// Choose returns the best of Rank's fits that is not rejected. Failing that, it is
// the best that the chi-square test lets stand, or else the best. It calls judge
// only for as many as it must.
func (s Sample) Choose(fits []*Fit, judge func(*Fit) Judgement) Judgement {
	fits = slices.Clone(fits)
	slices.SortStableFunc(fits, func(a, b *Fit) int {
		// A family that holds the zeros as they are goes before one that must explain them.
		if x, y := s.roundedToZero(a.Family), s.roundedToZero(b.Family); x != y {
			if x {
				return 1
			}
			return -1
		}
		return cmp.Compare(s.score(a), s.score(b))
	})
	var best Judgement
	for i, f := range fits {
		j := judge(f)
		if i == 0 || !j.Rejected() || best.ChiSquare.Rejects(ChiSquareLevel) && !j.ChiSquare.Rejects(ChiSquareLevel) {
			best = j
		}
		if !j.Rejected() {
			break
		}
	}
	if best.Doubt == "" && s.claimsTail(best.Fit) && s.score(best.Fit) > s.shiftedScore() {
		best.Doubt = s.variances(best.Fit) + ", and a constant plus an exponential, which has no long tail, fits about as well"
	}
	return best
}

// score is AIC made fair. An end of the range is fitted to within 1/n, where other
// parameters are to 1/√n, so in the marginal likelihood it costs ln n more.
func (s Sample) score(f *Fit) float64 {
	score := math.FMA(float64(f.family().ends), vec.Log(float64(len(s.sorted))), f.AIC())
	// Rounding piles values on an end, which really lies about half a step further out.
	switch step := s.grid.step; {
	case step > 0 && f.Family == "uniform":
		score += times(s.sorted, 2*vec.Log(1+1/s.grid.last))
	case step > 0 && f.Family == "exponential" && f.Shift.Auto:
		score += times(s.sorted, 2*vec.Log(math.FMA(f.Values[0], step/2, 1)))
	case step > 0 && f.Family == "pareto":
		further := -vec.Log(max(1-step/(2*f.Values[1]), 0.5))
		score += times(s.sorted, 2*vec.Log(math.FMA(f.Values[0], further, 1)))
	}
	if f.Family == "uniform" || s.claimsTail(f) {
		score += tailMargin
	}
	return score
}

// claimsTail reports whether a fit has a power-law tail, with much more variance
// than the sample.
func (s Sample) claimsTail(f *Fit) bool {
	return (f.Family == "pareto" || f.Family == "frechet") && s.hasVariance() && varianceRatio(f, s.sd) > varianceFactor
}

// shiftedScore is the score of a constant plus an exponential. Where no
// shift is fitted, a power law often wins by its sharp lower end alone.
func (s Sample) shiftedScore() float64 {
	excess := math.FMA(0.5, s.grid.step, s.Sums.Mean()-s.sorted[0])
	return 4 + vec.Log(float64(len(s.sorted))) + times(s.sorted, 2*(vec.Log(excess)+1))
}
