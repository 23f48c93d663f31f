package stats

import (
	"math"
	"math/bits"

	"github.com/croupier-sim/croupier/internal/numeric/special"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// The designs. Under all but the first, a section's replications depend on each
// other, and only the sections are independent.
const (
	Independent = pb.Sampling_SAMPLING_UNSPECIFIED
	Sobol       = pb.Sampling_SAMPLING_SOBOL
	Antithetic  = pb.Sampling_SAMPLING_ANTITHETIC
)

var samplingNames = map[pb.Sampling]string{Independent: "random", Sobol: "sobol", Antithetic: "antithetic"}

// SamplingName spells a design as a study does. It is "" for one that is not known.
func SamplingName(sampling pb.Sampling) string { return samplingNames[sampling] }

// DesignBlock divides every count under a design. It gives each section a pair.
const DesignBlock = 2 * Sections

// RoundUp gives the least count from n on that a design allows, and saturates.
func RoundUp(sampling pb.Sampling, n uint64) uint64 {
	if sampling == Independent {
		return n
	}
	return (min(n, math.MaxUint64-DesignBlock) + DesignBlock - 1) / DesignBlock * DesignBlock
}

// NextLook is NextMark for a goal's design. Sobol's points are balanced at powers of two.
func NextLook(goal *pb.Goal, n uint64) uint64 {
	switch sampling := goal.GetSampling(); {
	case sampling == Independent:
		return NextMark(n)
	case n >= 1<<63:
		return math.MaxUint64
	case sampling == Sobol:
		return max(DesignBlock, uint64(1)<<bits.Len64(n))
	default:
		return RoundUp(sampling, NextMark(n-n%DesignBlock))
	}
}

// trustedCount is how far a look at n may go by the count that it estimates. The
// error of Sobol's points falls faster than the rules suppose, so they pass over no look.
func trustedCount(goal *pb.Goal, n uint64) float64 {
	if goal.GetSampling() == Sobol {
		return float64(n)
	}
	return growth * float64(n)
}

// WithDesign returns a metric's carry, which may be nil, widened in place to what
// its intervals need under a design. Resamples have sections of another sort, and are left alone.
func WithDesign(carry *pb.Carry, sampling pb.Sampling) *pb.Carry {
	if sampling == Independent {
		return carry
	}
	if carry == nil {
		carry = &pb.Carry{}
	}
	carry.Sections, carry.Sampling = true, sampling
	if carry.GetBaseline() != nil {
		WithDesign(carry.GetBaseline(), sampling)
	}
	return carry
}

// Sampling is the design that placed the summary's replications.
func (s *Summary) Sampling() pb.Sampling { return s.more().sampling }

// designed says that the mean's error comes from the sections. Values that are all
// alike are judged as they are without a design.
func (s *Summary) designed() bool { return s.Sampling() != Independent && s.min < s.max }

// meansWithout gives the mean with each section that has values left out in turn.
func (s *Summary) meansWithout() []float64 {
	means := make([]float64, 0, Sections)
	for i := range s.extras.sections {
		if s.extras.sections[i].n > 0 {
			means = append(means, s.without(i).Mean())
		}
	}
	return means
}

// designError is the standard error of a designed summary's mean.
func (s *Summary) designError() float64 { return hypot(Jackknife(s.meansWithout()), s.HiddenError()) }

// unseenSteps is the standard error, in steps of one value, that is allowed for
// sections that agree by chance. Student's multiple makes 3.7 steps of it, which is
// Clopper and Pearson's bound when no event has been seen.
const unseenSteps = 1.8

// HiddenError is the part of a mean's standard error that a design's sections cannot
// show, and is 0 without a design. Values that take a few levels can give every section
// the same sum, though one in fifty would have had a step more. Others are only rounded.
func (s *Summary) HiddenError() float64 {
	switch {
	case !s.designed():
		return 0
	case s.Binary() || s.sectionsRepeat():
		return s.unseenShare() * (s.max - s.min)
	}
	return 0x1p-53 * max(-s.min, s.max)
}

// unseenShare is unseenSteps as a share of the values. A pair may step as one.
func (s *Summary) unseenShare() float64 {
	if s.Sampling() == Antithetic {
		return 2 * unseenSteps / float64(s.n)
	}
	return unseenSteps / float64(s.n)
}

// sectionsRepeat reports whether half the sections have the same sums. The squares
// count too, since those of a linear term differ where pairs cancel it.
func (s *Summary) sectionsRepeat() bool {
	sections := s.extras.sections
	for i := range Sections/2 + 1 {
		alike := 0
		for j := i; j < Sections; j++ {
			if sections[i].sum.equal(sections[j].sum) && sections[i].squares.equal(sections[j].squares) {
				alike++
			}
		}
		if alike >= Sections/2 {
			return true
		}
	}
	return false
}

// designMultiple is Student's, for the sections that have values.
func (s *Summary) designMultiple(tail float64) float64 {
	filled := 0.0
	for i := range s.extras.sections {
		filled += float64(min(s.extras.sections[i].n, 1))
	}
	if filled < 2 {
		return math.NaN()
	}
	return special.StudentQuantile(filled-1, tail)
}

func (m Mean) designInterval(tail float64) (low, high float64) {
	mean, half := m.Value(), float64(m.Of.designMultiple(tail)*m.Of.designError())
	if m.Of.Binary() && !m.Signed {
		return max(mean-half, 0), min(mean+half, 1)
	}
	return mean - half, mean + half
}

// allowingFor gives the rule the spread of independent values whose mean would be as precise as the summary's.
func (c chebyshev) allowingFor(s *Summary) chebyshev {
	if s.designed() {
		c.spread = s.designError() * math.Sqrt(float64(s.n))
	}
	return c
}

// designRule is the goal's rule on the sections' standard error.
func designRule(goal *pb.Goal, s *Summary, c chebyshev) rule {
	c = c.allowingFor(s)
	if goal.GetRule() != pb.Rule_RULE_STUDENT {
		return c
	}
	// The degrees of freedom do not grow, so Student's rule is Chebyshev's with another α.
	multiple, skewness := s.designMultiple(c.alpha/2), s.skewnessBound()
	c.alpha = 1 / (multiple * multiple)
	return guarded{rule: c, least: math.Ceil(math.FMA(guardSlope*skewness, skewness, guardBase))}
}

// guarded is a rule that asks for so many values at least.
type guarded struct {
	rule
	least float64
}

func (g guarded) count(halfWidth float64) float64 { return max(g.rule.count(halfWidth), g.least) }

// hiddenError carries each statistic's HiddenError through the formula.
func (e *Estimate) hiddenError(reach float64) (total float64) {
	for moved, s := range e.statistics {
		if by := s.hiddenError(reach); by > 0 {
			total = hypot(total, e.sway(moved, by))
		}
	}
	return total
}

func (s statistic) hiddenError(reach float64) float64 {
	if !s.of.designed() {
		return 0
	}
	hidden := s.of.HiddenError()
	switch s.function {
	case pb.Function_FUNCTION_QUANTILE:
		t, ranks := s.tail, float64(reach*s.of.unseenShare()*s.tail.n)
		return max(t.at(t.cut+ranks)-t.at(t.cut), t.at(t.cut)-t.at(t.cut-ranks)) / reach
	case pb.Function_FUNCTION_TAIL_MEAN:
		return hidden / min(s.level, 1-s.level)
	case pb.Function_FUNCTION_VARIANCE:
		return hidden * (s.of.max - s.of.min)
	case pb.Function_FUNCTION_SD:
		return hidden * ((s.of.max - s.of.min) / (2 * s.value))
	default:
		return hidden
	}
}
