package stats

import (
	"errors"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// Sections is how many parts the replications are dealt into: replication i is in
// section i mod Sections. An estimate's standard error comes from how they differ.
const Sections = 32

// Section returns one section's counts, extremes and sums, or nil if they are not kept.
func (s *Summary) Section(i int) *Summary {
	if sections := s.more().sections; sections != nil {
		return new(sections[i])
	}
	return nil
}

// AddFrom takes in one value for each replication from first on.
func (a *Accumulator) AddFrom(first uint64, xs []float64) {
	a.add(xs, first, 1)
	if a.sections != nil {
		a.sections.deal(first, xs)
	}
}

// AddWithin takes in any number of values of one replication.
func (a *Accumulator) AddWithin(replication uint64, xs []float64) {
	a.add(xs, replication, 0)
	if a.sections != nil {
		a.sections.sums[replication%Sections].Add(xs)
	}
}

// heldRounds is how many values of each section are gathered for the vector kernels.
const heldRounds = 256

// sectionSums accumulates each section apart.
type sectionSums struct {
	sums [Sections]Accumulator
	// held has the values of consecutive replications from first on, not yet in sums.
	held  []float64
	first uint64

	sampling pb.Sampling
}

func (s *sectionSums) deal(first uint64, xs []float64) {
	if first != s.first+uint64(len(s.held)) {
		s.flush()
		s.first = first
	}
	for len(xs) > 0 {
		n := min(len(xs), heldRounds*Sections-len(s.held))
		s.held, xs = append(s.held, xs[:n]...), xs[n:]
		if len(s.held) == heldRounds*Sections {
			s.flush()
		}
	}
}

func (s *sectionSums) flush() {
	var column [heldRounds]float64
	for offset := range min(Sections, len(s.held)) {
		n := 0
		for i := offset; i < len(s.held); i += Sections {
			column[n] = s.held[i]
			n++
		}
		s.sums[(s.first+uint64(offset))%Sections].Add(column[:n])
	}
	s.first, s.held = s.first+uint64(len(s.held)), s.held[:0]
}

func (s *sectionSums) take() *[Sections]Summary {
	if s == nil {
		return nil
	}
	s.flush()
	sections := new([Sections]Summary)
	for i := range sections {
		sections[i] = *s.sums[i].Take()
	}
	return sections
}

func mergeSections(a, b *[Sections]Summary) *[Sections]Summary {
	if a == nil || b == nil {
		return nil
	}
	merged := *a
	for i := range merged {
		merged[i].Merge(&b[i])
	}
	return &merged
}

func encodeSections(sections *[Sections]Summary) (encoded []*pb.Summary) {
	for i := 0; sections != nil && i < Sections; i++ {
		encoded = append(encoded, sections[i].Proto())
	}
	return encoded
}

func (s *Summary) decodeSections(encoded []*pb.Summary) (sections *[Sections]Summary, err error) {
	if len(encoded) == 0 {
		return sections, nil
	}
	if len(encoded) != Sections {
		return nil, errors.New("it has the wrong number of sections")
	}
	sections = new([Sections]Summary)
	var all Summary
	for i, p := range encoded {
		section, err := FromProto(p)
		if err != nil {
			return nil, err
		}
		if section.sketched || section.extras != nil || section.n > s.n-all.n || section.missing > s.missing-all.missing {
			return nil, errors.New("a section holds more than it may")
		}
		sections[i] = *section
		all.Merge(section)
	}
	if all.n != s.n || all.missing != s.missing || all.min != s.min || all.max != s.max || !all.sum.equal(s.sum) || !all.squares.equal(s.squares) {
		return nil, errors.New("its sections do not add up to it")
	}
	return sections, nil
}

// without returns the count and sums of all but one of the sections, which must be kept.
func (s *Summary) without(i int) *Summary {
	section := &s.extras.sections[i]
	return &Summary{n: s.n - section.n, sum: s.sum.minus(section.sum), squares: s.squares.minus(section.squares)}
}
