package stats

import (
	"math"
	"slices"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const (
	// contradictedFrom is how many standard errors may lie between a control's stated mean and
	// its values'. A normal control with the right mean passes that once in 50,000 looks.
	contradictedFrom = 5
	// refutedFrom is the least count at which a contradiction ends a point.
	refutedFrom = 256
)

// A Contradiction is a control whose values deny the mean that is stated for it.
type Contradiction struct {
	Control  *pb.Control
	Baseline bool
	// Mean and StandardError are of the control, over the replications that the estimate uses.
	Mean, StandardError float64
	// Incomplete says that some replications were left out for a missing value.
	Incomplete bool
	// Constant says that the control has not varied. It then corrects nothing, and does no harm.
	Constant bool
	// Certain says that the values are too many for their skewness to be the cause.
	Certain bool
}

// Contradictions lists those among the estimate's controls.
func (e *Estimate) Contradictions() (found []Contradiction) {
	for _, s := range e.statistics {
		r := s.regression
		if r == nil || r.pooled.n < Sections {
			continue
		}
		for i, control := range r.planned.GetControls() {
			c, contradicted := r.check(i)
			if !contradicted {
				continue
			}
			var skewness float64
			if m := uint64(control.GetMetric()); m < uint64(len(e.summaries)) && e.summaries[m] != nil {
				skewness = Mean{Of: e.summaries[m]}.Skewness()
			}
			c.Incomplete = r.pooled.n < s.of.n+s.of.missing
			c.Certain = float64(r.pooled.n) >= max(refutedFrom, valuesPerSkewness*skewness*skewness)
			found = append(found, c)
		}
	}
	return found
}

// Misled reports whether the estimate has been corrected by a control whose mean is contradicted.
func (e *Estimate) Misled() bool {
	return slices.ContainsFunc(e.Contradictions(), func(c Contradiction) bool { return !c.Constant })
}

// check takes the standard error from the sections, so that it holds under any sampling.
func (r *regression) check(i int) (c Contradiction, contradicted bool) {
	all := r.pooled
	c = Contradiction{Control: r.planned.GetControls()[i], Baseline: r.planned.GetBaseline(), Mean: all.Mean(i)}
	stated := exactFloat(c.Control.GetMean())
	distance := func(n uint64, sum exact) float64 {
		return nearest(sum.minus(exactCount(n).times(stated)).over(exactCount(n)))
	}
	var without []float64
	for _, section := range r.cross.sections {
		if section.n > 0 && section.n < all.n {
			without = append(without, distance(all.n-section.n, all.sums[sumAt(i)].minus(section.sums[sumAt(i)])))
		}
	}
	sd := (&Summary{n: all.n, sum: all.sums[sumAt(i)], squares: all.sums[productAt(i, i)]}).SD()
	// Sobol's points can give every section the same count of a 0 or 1, and so no spread at all.
	c.StandardError, c.Constant = max(Jackknife(without), 4*sd/float64(all.n)), sd == 0
	rounding := float64(0x1p-48 * (math.Abs(c.Mean) + sd))
	return c, math.Abs(distance(all.n, all.sums[sumAt(i)])) > math.FMA(contradictedFrom, c.StandardError, rounding)
}

// Explained reports whether controls have left none of the variance of some metric. A rare
// outcome in which it departs from them may not have been seen.
func (e *Estimate) Explained() bool {
	return slices.ContainsFunc(e.statistics, func(s statistic) bool { return s.regression != nil && s.regression.explained })
}

// heedControls holds back a target while a control's mean is contradicted. One whose
// metric is explained waits as long as it would for a metric that has not varied.
func (e *Estimate) heedControls(a *Assessment, alpha float64) {
	if e.Explained() {
		unseen := chebyshev{alpha: alpha, spread: math.Abs(e.Value()), constant: true}
		if unseen.spread == 0 {
			unseen.spread = 1
		}
		a.Needed = max(a.Needed, unseen.count(a.Wanted))
	}
	for _, c := range e.Contradictions() {
		if !c.Constant {
			a.Needed, a.Refuted = max(a.Needed, 2*e.replications), a.Refuted || c.Certain
		}
	}
}

// Worth is how many independent replications would give a plain mean as precise as the
// estimate. It is NaN unless the estimate rests on one controlled mean alone, and has an error.
func (e *Estimate) Worth() float64 {
	if len(e.statistics) != 1 || e.statistics[0].regression == nil || e.statistics[0].regression.pooled.n < Sections || e.Explained() {
		return math.NaN()
	}
	s := e.statistics[0]
	var without []float64
	for _, i := range e.filled {
		without = append(without, s.regression.without[i])
	}
	ratio := s.of.SD() / Jackknife(without)
	if worth := ratio * ratio * e.replications / float64(s.of.n); isFinite(worth) {
		return worth
	}
	return math.NaN()
}
