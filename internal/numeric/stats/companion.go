package stats

import (
	"errors"
	"fmt"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// A Companion is a second summary of the same replications. It travels inside a
// metric's summary, and is no part of that summary's digest.
type Companion int

// The companions. One may have companions of its own, of the sorts listed before it.
const (
	// Drift is the metric over the second half of the window, less that over the first.
	Drift Companion = iota
	// Cut is what counting in all that the horizon cut off would add to the metric.
	Cut
	// Each holds the single values behind the metric, any number to a replication.
	Each
	// Baseline is the baseline's same metric.
	Baseline
	// Resampled is the metric on resamples of the data. Its sections follow ResampleOf.
	Resampled
	// Original is the metric itself, in the sections of Resampled.
	Original
	// Shift is Resampled less the metric.
	Shift
	companionCount
)

var companionNames = [companionCount]string{"drift", "cut", "each", "baseline", "resampled", "original", "shift"}

// extras is what a summary holds beside its own sums and sketch. It is immutable.
type extras struct {
	sections   *[Sections]Summary
	sampling   pb.Sampling
	tails      *tails
	crosses    *crosses
	companions [companionCount]*Summary
}

// more returns a copy of the summary's extras.
func (s *Summary) more() extras {
	if s == nil || s.extras == nil {
		return extras{}
	}
	return *s.extras
}

func (e extras) orNil() *extras {
	if e == (extras{}) {
		return nil
	}
	return new(e)
}

// Companion returns nil unless every replication gave it. The summary may be nil.
func (s *Summary) Companion(c Companion) *Summary { return s.more().companions[c] }

// SetCompanion adds a summary of the same replications, or drops it if that is nil.
func (s *Summary) SetCompanion(c Companion, of *Summary) {
	e := s.more()
	e.companions[c] = of
	s.extras = e.orNil()
}

// mergeExtras keeps what both sides have. It comes before the counts are merged.
func (s *Summary) mergeExtras(other *Summary) {
	if s.n+s.missing == 0 && s.extras == nil {
		s.extras = other.extras
		return
	}
	if s.extras == nil || other.n+other.missing == 0 && other.extras == nil {
		return
	}
	ours, theirs := s.more(), other.more()
	merged := extras{sections: mergeSections(ours.sections, theirs.sections), tails: mergeTails(ours.tails, theirs.tails)}
	merged.crosses = mergeCrosses(ours.crosses, theirs.crosses)
	if merged.sections != nil {
		merged.sampling = ours.sampling
	}
	for c, companion := range ours.companions {
		if companion != nil && theirs.companions[c] != nil {
			merged.companions[c] = new(*companion)
			merged.companions[c].Merge(theirs.companions[c])
		}
	}
	s.extras = merged.orNil()
}

func companionFields(p *pb.Summary) [companionCount]**pb.Summary {
	return [...]**pb.Summary{&p.Drift, &p.Cut, &p.Each, &p.Baseline, &p.Resampled, &p.Original, &p.Shift}
}

func (s *Summary) encodeExtras(p *pb.Summary) {
	if s.extras == nil {
		return
	}
	p.Sections, p.Tails = encodeSections(s.extras.sections), s.extras.tails.proto()
	p.Crosses = s.extras.crosses.proto()
	p.Sampling = s.extras.sampling
	for c, field := range companionFields(p) {
		if companion := s.extras.companions[c]; companion != nil {
			*field = companion.Proto()
		}
	}
}

func (s *Summary) decodeExtras(p *pb.Summary) (err error) {
	var e extras
	if e.sections, err = s.decodeSections(p.GetSections()); err != nil {
		return err
	}
	if e.crosses, err = s.decodeCrosses(p.GetCrosses()); err != nil {
		return err
	}
	e.sampling = p.GetSampling()
	if _, known := pb.Sampling_name[int32(e.sampling)]; !known || e.sampling != Independent && e.sections == nil {
		return errors.New("its design is unknown, or lacks sections")
	}
	if e.tails, err = s.decodeTails(p.GetTails()); err != nil {
		return err
	}
	for c, field := range companionFields(p) {
		encoded := *field
		if encoded == nil {
			continue
		}
		if Companion(c) != Each && encoded.GetN()+encoded.GetMissing() != s.n+s.missing {
			return fmt.Errorf("its %s is not of the same replications", companionNames[c])
		}
		for inner, nested := range companionFields(encoded) {
			if *nested != nil && (inner >= c || Companion(inner) < Each) {
				return fmt.Errorf("its %s cannot have a %s", companionNames[c], companionNames[inner])
			}
		}
		if e.companions[c], err = FromProto(encoded); err != nil {
			return err
		}
	}
	s.extras = e.orNil()
	return nil
}

// carried lists what a Carry asks of each companion. Checks are not planned, so they are nil.
func carried(c *pb.Carry) [companionCount]*pb.Carry {
	all := [companionCount]*pb.Carry{Each: c.GetEach(), Baseline: c.GetBaseline(), Resampled: c.GetResampled(), Original: c.GetResampled()}
	if c.GetResampled() != nil {
		all[Shift] = &pb.Carry{}
	}
	return all
}

// Carries checks that a summary of count replications from first on holds just what carry asks for.
func (s *Summary) Carries(carry *pb.Carry, first, count uint64) error {
	if carry == nil && s.extras == nil {
		return nil
	}
	e := s.more()
	if (e.sections != nil) != carry.GetSections() {
		return errors.New("only one has sections")
	}
	if !e.crosses.match(carry) {
		return errors.New("their cross-sums differ")
	}
	if e.sampling != carry.GetSampling() {
		return errors.New("their designs differ")
	}
	if (e.tails == nil) != (carry.GetTails() == 0) || e.tails != nil && e.tails.limit != int(carry.GetTails()) {
		return errors.New("their sketches for estimates differ")
	}
	for i := 0; e.sections != nil && count > 0 && i < Sections; i++ {
		section := &e.sections[(first+uint64(i))%Sections]
		if section.n+section.missing != (count+uint64(Sections-1-i))/Sections {
			return errors.New("its sections hold other replications")
		}
	}
	for c := Each; c < companionCount; c++ {
		wanted, companion, values := carried(carry)[c], e.companions[c], count
		if (wanted == nil) != (companion == nil) {
			return fmt.Errorf("only one has the companion %q", companionNames[c])
		}
		if c != Baseline {
			values = 0 // its sections may hold any number
		}
		if companion == nil {
			continue
		}
		if err := companion.Carries(wanted, first, values); err != nil {
			return err
		}
	}
	return nil
}

// Carry makes an empty accumulator gather what carry asks for, and returns it.
// The caller feeds each Companion.
func (a *Accumulator) Carry(carry *pb.Carry) *Accumulator {
	if carry.GetSections() {
		a.sections = &sectionSums{sampling: carry.GetSampling()}
	}
	if limit := int(carry.GetTails()); limit > 0 {
		a.tails = newTailsCounter(min(max(limit, leastLimit), FineTails))
	}
	for _, cross := range carry.GetCrosses() {
		a.crosses = append(a.crosses, newCrossAccumulator(cross.GetColumns()))
	}
	a.companions = new([companionCount]*Accumulator)
	for c, inner := range carried(carry) {
		if inner != nil {
			a.companions[c] = NewAccumulator(false).Carry(inner)
		}
	}
	return a
}

// Companion returns nil unless Carry asked for it. The accumulator may be nil.
func (a *Accumulator) Companion(c Companion) *Accumulator {
	if a == nil || a.companions == nil {
		return nil
	}
	return a.companions[c]
}

func (a *Accumulator) takeExtras() *extras {
	if a.companions == nil {
		return nil
	}
	e := extras{sections: a.sections.take(), tails: a.tails.take(), crosses: takeCrosses(a.crosses)}
	if a.sections != nil {
		e.sampling = a.sections.sampling
	}
	for c, companion := range a.companions {
		if companion != nil {
			e.companions[c] = companion.Take()
		}
	}
	return e.orNil()
}
