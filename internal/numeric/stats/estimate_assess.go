package stats

import (
	"math"
	"slices"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// An interval for a quantile or a tail mean is trusted from so many values beyond
// the quantile, from so many sections.
const (
	LeastBeyond   = 200
	LeastSections = Sections / 2
)

// finestShare is the most of a target that the resolution may take up. Sampling
// then has a tenth of it, and needs a hundred times the replications.
const finestShare = 0.9

// Support is what a quantile or a tail mean rests on.
type Support struct {
	Level float64
	// Beyond is the number of values past the quantile by rank, on the side nearer to an end.
	Beyond float64
	// Sections is how many sections those come from, in effect: uneven ones count for less.
	Sections float64
}

// Few reports whether the values beyond are too few, or from too few sections.
func (s Support) Few() bool { return s.shortfall() > 1 }

// shortfall is by what factor the replications must grow. The squared coefficient of
// variation of the sections' counts is 32/Sections - 1, and falls as 1/n.
func (s Support) shortfall() float64 {
	if !(s.Beyond > 0) {
		return math.Inf(1)
	}
	return max(LeastBeyond/s.Beyond, (Sections/s.Sections-1)/(Sections/LeastSections-1))
}

// Support describes the estimate's weakest tail. It returns false if there is no tail with values.
func (e *Estimate) Support() (weakest Support, ok bool) {
	for _, s := range e.statistics {
		if s.tail == nil {
			continue
		}
		support := Support{Level: s.level, Beyond: s.tail.size, Sections: s.tail.sections()}
		if !ok || support.shortfall() > weakest.shortfall() {
			weakest, ok = support, true
		}
	}
	return weakest, ok
}

// Assess implements Estimator. The half-width is the standard error over √α, or
// Student's, plus the Resolution. Counts are of replications.
func (e *Estimate) Assess(goal *pb.Goal, t *pb.Target) Assessment {
	n, size, alpha, resolution := e.replications, math.Abs(e.Value()), alphaOf(goal), e.Resolution()
	multiple := e.student(alpha / 2)
	standardError := e.standardError(multiple)
	cautious := chebyshev{alpha: alpha, spread: standardError * math.Sqrt(n)}
	if standardError == 0 && e.unseen() {
		cautious.spread, cautious.constant = size, true
		if size == 0 {
			cautious.spread = 1
		}
	}
	// At the present degrees of freedom, Student's rule is Chebyshev's with another α.
	own, isStudent := cautious, goal.GetRule() == pb.Rule_RULE_STUDENT && !cautious.constant
	if isStudent {
		own.alpha = 1 / (multiple * multiple)
	}
	a := Assessment{HalfWidth: own.halfWidth(n) + resolution, Wanted: math.NaN(), ChebyshevRuns: math.NaN(), Constant: cautious.constant}
	if t.GetRelative() <= 0 && t.GetAbsolute() <= 0 {
		return a
	}

	if t.GetAbsolute() > 0 {
		a.Wanted = t.GetAbsolute()
	}
	if relative := float64(t.GetRelative() * size); t.GetRelative() > 0 && !(relative <= a.Wanted) && !math.IsNaN(relative) {
		a.Wanted = relative
	}
	count := func(r chebyshev) float64 {
		switch {
		case r.spread == 0 && resolution <= a.Wanted:
			return 1
		case resolution < a.Wanted:
			return r.count(a.Wanted - resolution)
		}
		return math.Inf(1)
	}
	if runs := count(cautious); isFinite(runs) {
		a.ChebyshevRuns = runs
	}
	trusted := e.leastReplications(isStudent)
	a.Needed = max(count(own), trusted)
	e.heedControls(&a, alpha)
	a.Met = n >= a.Needed
	if a.Met {
		a.HalfWidth = min(a.HalfWidth, a.Wanted)
		return a
	}
	chance := cautious.halfWidth(n) + resolution
	a.NearZero = t.GetRelative() > 0 && size <= chance
	a.TooFine = n >= trusted && resolution > finestShare*max(t.GetAbsolute(), t.GetRelative()*(size+chance))
	return a
}

// unseen reports whether a statistic is of values that have all been equal, and would be
// moved by a rare one that is not. A quantile would not be.
func (e *Estimate) unseen() bool {
	return slices.ContainsFunc(e.statistics, func(s statistic) bool {
		return s.function != pb.Function_FUNCTION_QUANTILE && s.of.min == s.of.max
	})
}

// leastReplications is the count from which the standard error is trusted: every section
// has a replication, no tail has few values, and for Student's rule the sums are near normal.
func (e *Estimate) leastReplications(isStudent bool) float64 {
	least := float64(Sections)
	if support, ok := e.Support(); ok {
		least = max(least, support.shortfall()*e.replications)
	}
	for _, s := range e.statistics {
		if isStudent && s.tail == nil && s.of.min != s.of.max {
			skewness := s.of.skewnessBound()
			least = max(least, math.FMA(guardSlope*skewness, skewness, guardBase)*e.replications/float64(s.total()))
		}
	}
	return math.Ceil(least)
}
