package stats

import (
	"fmt"
	"math"

	"github.com/croupier-sim/croupier/internal/numeric/special"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// A Check is a difference that each replication gives beside a metric, and whose
// mean is 0 unless the model's window biases the metric. It travels inside the
// metric's summary, and is no part of the digest.
type Check int

// The checks.
const (
	// Drift is the metric over the second half of the window, less that over the first.
	Drift Check = iota
	// Cut is what counting in all that the horizon cut off would add to the metric.
	Cut
	checkCount
)

// Check returns the summary of a check, or nil if it was not made on every replication.
func (s *Summary) Check(c Check) *Summary { return s.checks[c] }

// SetCheck adds the summary of a check on the same replications.
func (s *Summary) SetCheck(c Check, of *Summary) { s.checks[c] = of }

// mergeChecks comes before the counts are merged.
func (s *Summary) mergeChecks(other *Summary) {
	for c, theirs := range other.checks {
		switch ours := s.checks[c]; {
		case other.n+other.missing == 0:
		case s.n+s.missing == 0:
			s.checks[c] = theirs
		case ours == nil || theirs == nil:
			s.checks[c] = nil
		default:
			s.checks[c] = new(*ours)
			s.checks[c].Merge(theirs)
		}
	}
}

func (s *Summary) encodeChecks(p *pb.Summary) {
	if drift := s.checks[Drift]; drift != nil {
		p.Drift = drift.Proto()
	}
	if cut := s.checks[Cut]; cut != nil {
		p.Cut = cut.Proto()
	}
}

func (s *Summary) decodeChecks(p *pb.Summary) (err error) {
	for c, encoded := range [checkCount]*pb.Summary{Drift: p.GetDrift(), Cut: p.GetCut()} {
		if encoded == nil {
			continue
		}
		if encoded.GetN()+encoded.GetMissing() != s.n+s.missing || encoded.GetDrift() != nil || encoded.GetCut() != nil {
			return fmt.Errorf("its check %d is not of the same replications", c)
		}
		if s.checks[c], err = FromProto(encoded); err != nil {
			return err
		}
	}
	return nil
}

// chanceTail is a normal variable's chance of lying four standard errors above its mean.
const chanceTail = 3.167e-5

// Chance returns how far a mean may lie from the truth by chance alone: four
// standard errors, or more of them when there are few values. It is NaN with
// fewer than two.
func Chance(s *Summary) float64 {
	if s.n < 2 {
		return math.NaN()
	}
	return special.StudentQuantile(float64(s.n)-1, chanceTail) * Mean{Of: s}.StandardError()
}

// NearNormal reports whether there are enough values, for their skewness, to take their mean as normal.
func NearNormal(s *Summary) bool {
	if s.n < 2 || s.min == s.max {
		return false
	}
	skewness := s.skewnessBound()
	return float64(s.n) >= math.FMA(guardSlope*skewness, skewness, guardBase)
}
