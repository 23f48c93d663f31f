package stats

import (
	"math"
	"math/big"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// A rule ties one metric's half-width to its number of values, taking the
// spread seen so far to stay as it is.
type rule interface {
	// halfWidth falls as n grows. It is NaN with too few values.
	halfWidth(n float64) float64
	// count gives the values needed for a half-width, or +Inf if it cannot be told.
	count(halfWidth float64) float64
}

// ruleFor picks the goal's rule where it applies. Chebyshev's serves for the
// rest: a known sd, Student's with no variance, and Bernstein's with no bounds.
func ruleFor(goal *pb.Goal, t *pb.Target, s *Summary, c chebyshev) rule {
	switch {
	case s.designed():
		return designRule(goal, s, c)
	case t.GetSd() > 0 || s.n < 2:
	case goal.GetRule() == pb.Rule_RULE_STUDENT && !c.constant:
		return student{tail: c.alpha / 2, sd: c.spread, summary: s}
	case goal.GetRule() == pb.Rule_RULE_BERNSTEIN && t.GetBounds() != nil:
		return newBernstein(c.alpha/float64(possibleLooks(goal)), t.GetBounds(), s)
	}
	return c
}

// leastCount steps up to the first count at which a rule gives the half-width,
// from an estimate that is a little short of it.
func leastCount(r rule, halfWidth, estimate float64) float64 {
	if math.IsNaN(estimate) {
		return math.Inf(1)
	}
	// The limit leaves room for every step to change n. Past it, rounding hides
	// what a step does to the half-width.
	const limit = 1 << 48
	n := math.Ceil(estimate)
	for n < limit && r.halfWidth(n) > halfWidth {
		n++
	}
	return n
}

// Confidence is the level at which each target is held. With joint, the targets
// share α equally, so that by Bonferroni's inequality they all hold at once.
func Confidence(goal *pb.Goal) float64 {
	if !goal.GetJoint() {
		return goal.GetConfidence()
	}
	alpha := decimalAlpha(goal)
	level, _ := alpha.Sub(big.NewRat(1, 1), alpha).Float64()
	return min(level, math.Nextafter(1, 0))
}

// alphaOf is each target's α, in decimals: 0.05, not 0.050000000000000044.
func alphaOf(goal *pb.Goal) float64 {
	alpha, _ := decimalAlpha(goal).Float64()
	return alpha
}

func decimalAlpha(goal *pb.Goal) *big.Rat {
	alpha := decimal(goal.GetConfidence())
	alpha.Sub(big.NewRat(1, 1), alpha)
	if targets := len(goal.GetTargets()); goal.GetJoint() && targets > 1 {
		alpha.Quo(alpha, big.NewRat(int64(targets), 1))
	}
	return alpha
}
