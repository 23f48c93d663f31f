package fit

import (
	"fmt"
	"math"
)

const (
	// ChiSquareLevel and KSLevel are each test's chance of rejecting a true family.
	ChiSquareLevel = 0.025
	// KSLevel is the same for the Kolmogorov–Smirnov test.
	KSLevel = 0.015
	// A fit whose variance is within varianceFactor of the sample's states it well enough.
	varianceFactor = 1.5
)

// A Judgement is all that the tests say of one fit.
type Judgement struct {
	*Fit
	ChiSquare, KS Test
	// Doubt, if set, says how the fit misstates the sample, whatever the tests find.
	Doubt string
}

// Judge tests a fit of the sample. Unless full is set, the KS test stops once its
// p is plainly far above KSLevel, which leaves the verdict alone but p rough.
func (s Sample) Judge(f *Fit, full bool) Judgement {
	tested, g := s.unrounded(f)
	j := Judgement{Fit: f, KS: s.ks(tested, g, Bootstraps, full)}
	if s.misstates(tested) {
		j.Doubt = s.varianceDoubt(f)
	}
	if g.step > 0 {
		j.ChiSquare = s.roundedChiSquare(tested, g)
	} else {
		j.ChiSquare = s.ChiSquare(f)
	}
	return j
}

// Rejected reports whether either test rejects the fit.
func (j Judgement) Rejected() bool {
	return j.ChiSquare.Rejects(ChiSquareLevel) || j.KS.Rejects(KSLevel)
}

// varianceRatio is the fit's variance over that of values with some deviation.
func varianceRatio(f *Fit, sd float64) float64 { return f.Variance() / sd / sd }

// misstates reports whether a fit's variance is far from the sample's.
func (s Sample) misstates(f *Fit) bool {
	ratio := varianceRatio(f, s.sd)
	return s.hasVariance() && (ratio > varianceFactor || ratio < 1/varianceFactor)
}

// varianceDoubt speaks if the fit's variance is far from the sample's, and further
// than for every sample of the fit itself. A skewed sample often has much less
// variance than its source, so the ratio alone would not do.
func (s Sample) varianceDoubt(f *Fit) string {
	if !s.misstates(f) {
		return ""
	}
	ratio, made := varianceRatio(f, s.sd), 0
	for drawn, refit := range s.resamples(f, math.Float64bits(s.sd), Bootstraps) {
		if r := varianceRatio(refit, spread(Summarise(drawn))); ratio > 1 && r >= ratio || ratio < 1 && r <= ratio {
			return ""
		}
		made++
	}
	if 2*made < Bootstraps {
		return ""
	}
	return s.variances(f) + ", which is more than chance explains"
}

// hasVariance reports whether the sample's variance is well within a float's range.
func (s Sample) hasVariance() bool { return s.sd > 1e-150 && s.sd < 1e150 }

func (s Sample) variances(f *Fit) string {
	variance := "an infinite variance"
	if !math.IsInf(f.Variance(), 0) {
		variance = fmt.Sprintf("a variance of %.3g", f.Variance())
	}
	return fmt.Sprintf("the fitted %s has %s where the sample has %.3g", f.Family, variance, s.Sums.SD()*s.Sums.SD())
}
