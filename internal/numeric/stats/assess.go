package stats

import (
	"math"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// Assessment sets a metric's precision against its target.
type Assessment struct {
	// HalfWidth is the stopping rule's own. It is NaN with too few values, and 0
	// only for an estimate that is exact, such as a quantile of whole numbers.
	HalfWidth float64
	// Wanted is the wider of the target's half-widths. It is NaN if the target
	// has none, or has only a relative one and there is no mean.
	Wanted float64
	// Needed is the replications that the rule asks for, allowing for the share
	// whose value is missing. It is +Inf if no count is known to be enough, and
	// 0 if nothing is wanted.
	Needed float64
	// ChebyshevRuns is the number of values that Chebyshev's rule asks for, or
	// NaN if there is no such number.
	ChebyshevRuns float64
	// Met implies that HalfWidth ≤ Wanted and, under Chebyshev's rule, that
	// ChebyshevRuns ≤ n. It is false if nothing is wanted.
	Met bool
	// Constant says that there are two or more values, all equal, and neither
	// a known sd nor Bernstein's bound to go by: HalfWidth then bounds what may
	// not have been seen yet.
	Constant bool
	// NearZero says that a relative target is unmet and the mean is within
	// Chebyshev's half-width of zero. It is a hint until the point has ended.
	NearZero bool
	// TooFine says that an estimate's sketch is too coarse for the target at any count.
	TooFine bool
	// Refuted says that a control's values contradict its stated mean, which no count will mend.
	Refuted bool
}

// Assess implements Estimator.
func (m Mean) Assess(goal *pb.Goal, t *pb.Target) Assessment {
	s := m.Of
	n, size := float64(s.n), math.Abs(s.Mean())
	cautious := newChebyshev(alphaOf(goal), t, s)
	own := ruleFor(goal, t, s, cautious)
	_, isChebyshev := own.(chebyshev)
	a := Assessment{
		HalfWidth: max(own.halfWidth(n), math.SmallestNonzeroFloat64),
		Wanted:    math.NaN(), ChebyshevRuns: math.NaN(),
		Constant: cautious.constant && isChebyshev,
	}
	if t.GetRelative() <= 0 && t.GetAbsolute() <= 0 {
		return a
	}

	values := math.Inf(1)
	if isProved(t) {
		a.Wanted, values = t.GetAbsolute(), provedCount(goal, t)
	} else if t.GetAbsolute() > 0 {
		a.Wanted, values = t.GetAbsolute(), cautious.count(t.GetAbsolute())
	}
	if relative := t.GetRelative() * size; t.GetRelative() > 0 && s.n > 0 && (t.GetAbsolute() <= 0 || relative > a.Wanted) {
		a.Wanted, values = relative, min(values, cautious.count(relative))
	}
	if isFinite(values) {
		a.ChebyshevRuns = values
	}
	if !isChebyshev || s.designed() {
		values = own.count(a.Wanted)
	}
	a.Needed = replicationsFor(values, s)

	a.Met = n >= values
	if a.Met {
		// The count decides. At exactly that count the two half-widths may be
		// equal, and rounding must not put this one above.
		a.HalfWidth = min(a.HalfWidth, a.Wanted)
	}
	a.NearZero = !a.Met && t.GetRelative() > 0 && size <= cautious.allowingFor(s).halfWidth(n)
	return a
}

// replicationsFor estimates how many replications yield so many values.
func replicationsFor(values float64, s *Summary) float64 {
	if s.missing == 0 {
		return values
	}
	return math.Ceil(values / float64(s.n) * float64(s.n+s.missing))
}
