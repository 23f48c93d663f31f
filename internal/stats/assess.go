package stats

import (
	"math"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// Assessment sets a metric's precision against its target.
type Assessment struct {
	// HalfWidth is the stopping rule's own. It is NaN with too few values.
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
	// Met implies that HalfWidth ≤ Wanted and ChebyshevRuns ≤ n. It is false if
	// nothing is wanted.
	Met bool
	// Constant says that there are two or more values, all equal, and no known
	// sd: HalfWidth then bounds what may not have been seen yet.
	Constant bool
	// NearZero says that a relative target is unmet and the mean is within
	// HalfWidth of zero. It is a hint until the point has ended.
	NearZero bool
}

// Assess applies the goal's rule to one metric. The target may be nil or empty.
func Assess(goal *pb.Goal, t *pb.Target, s *Summary) Assessment {
	rule := newChebyshev(goal.GetConfidence(), t, s)
	a := Assessment{HalfWidth: rule.halfWidth(s.n), Wanted: math.NaN(), ChebyshevRuns: math.NaN(), Constant: rule.constant}
	if t.GetRelative() <= 0 && t.GetAbsolute() <= 0 {
		return a
	}

	values, size := math.Inf(1), math.Abs(s.Mean())
	if isProved(t) {
		a.Wanted, values = t.GetAbsolute(), provedCount(t, goal.GetConfidence())
	} else if t.GetAbsolute() > 0 {
		a.Wanted, values = t.GetAbsolute(), rule.count(t.GetAbsolute())
	}
	if relative := t.GetRelative() * size; t.GetRelative() > 0 && s.n > 0 && (t.GetAbsolute() <= 0 || relative > a.Wanted) {
		a.Wanted, values = relative, min(values, rule.count(relative))
	}
	if isFinite(values) {
		a.ChebyshevRuns = values
	}
	a.Needed = replicationsFor(values, s)

	if a.Met = float64(s.n) >= values; a.Met {
		// The count decides. At exactly that count the two half-widths are equal,
		// and rounding must not put this one above.
		a.HalfWidth = min(a.HalfWidth, a.Wanted)
	}
	a.NearZero = !a.Met && t.GetRelative() > 0 && size <= a.HalfWidth
	return a
}

// replicationsFor estimates how many replications yield so many values.
func replicationsFor(values float64, s *Summary) float64 {
	if s.missing == 0 {
		return values
	}
	return math.Ceil(values / float64(s.n) * float64(s.n+s.missing))
}
