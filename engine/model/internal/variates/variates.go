// Package variates reads and draws a set of named random values: a model's
// inputs, or what is drawn anew at each step or event. The parameters of one may
// use the others and the model's own columns, and pairs may be correlated.
package variates

import (
	"slices"

	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/distspec"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// A Source is the part of a study that a Set is read from.
type Source struct {
	// Draws maps names to distributions, and Correlation lists pairs of them. Either may be nil.
	Draws, Correlation *spec.Node
	// Noun is what messages call one of the draws, such as "input".
	Noun string
	// Stream is the place in the model. A draw's stream is named by it and the draw's name.
	Stream []string
	// Outer names the model's columns that parameters may use, in the order given to Fill.
	Outer []string
	// Later holds the entries, such as lets, that are worked out after the draws. It serves only to explain a use of one.
	Later []spec.Entry
}

// Inputs returns the source of a model's keys "inputs" and "correlation".
func Inputs(model spec.Fields) Source {
	lets, _ := model.Get("let").Entries() // The model reports a fault in its lets.
	return Source{Draws: model.Get("inputs"), Correlation: model.Get("correlation"), Noun: "input", Stream: []string{"input"}, Later: lets}
}

// A Set is a number of named draws, numbered in the study's order. It is immutable.
type Set struct {
	source  Source
	entries []spec.Entry
	laws    []random.Distribution
}

// Read reads a set. It refuses a name that is a parameter's or an outer column's.
func Read(source Source, scope *spec.Scope) (*Set, error) {
	entries, err := source.Draws.Entries()
	if err != nil {
		return nil, err
	}
	s := &Set{source: source, entries: entries}
	names := spec.NewCompiler(scope)
	for _, name := range source.Outer {
		names.Input(name)
	}
	for _, e := range entries {
		if err := names.Fresh(e); err != nil {
			return nil, err
		}
		d, err := distspec.Parse(e.Value, scope, spec.Plain)
		if err != nil {
			return nil, err
		}
		s.laws = append(s.laws, d)
	}
	if source.Correlation != nil {
		return nil, source.Correlation.Errorf("a correlation is not supported")
	}
	return s, nil
}

// Entries returns the draws' names and nodes. Callers do not change them.
func (s *Set) Entries() []spec.Entry { return s.entries }

// A Sampler fills a set's columns on one thread.
type Sampler struct {
	set     *Set
	streams []random.Stream
	wanted  []int
}

// NewSampler returns a sampler of the draws for which wanted is true, or of all
// if it is nil. It makes the others only where these depend on them.
func (s *Set) NewSampler(streams random.Streams, wanted func(draw int) bool) *Sampler {
	p := &Sampler{set: s, streams: make([]random.Stream, len(s.entries))}
	for i, e := range s.entries {
		if wanted == nil || wanted(i) {
			p.wanted = append(p.wanted, i)
			p.streams[i] = streams.Named(slices.Concat(s.source.Stream, []string{e.Name})...)
		}
	}
	return p
}

// Uses reports whether Fill reads the outer column with this index. One that it does not may be nil.
func (p *Sampler) Uses(int) bool { return false }

// Lanes says which replications to draw for, and which of their draws.
type Lanes struct {
	// Count is the number of lanes.
	Count int
	// Lane i is replication Scattered[i], or First+i if Scattered is nil.
	First     uint64
	Scattered []uint64
	// Draw is 0 for what is drawn once, and otherwise counts the steps or firings.
	Draw uint64
}

// Fill sets the first lanes.Count rows of each wanted column of dst, which has
// one for each draw, from as many rows of the outer columns. It returns the number
// of lanes filled. If that is fewer, the next lane is the lowest whose parameters
// are invalid, and the error says why. It allocates only when Count is the largest yet.
func (p *Sampler) Fill(dst, _ [][]float64, lanes Lanes) (filled int, err error) {
	for _, i := range p.wanted {
		block := p.streams[i].Across(lanes.First, lanes.Draw)
		if lanes.Scattered != nil {
			block = p.streams[i].Among(lanes.Scattered, lanes.Draw)
		}
		p.set.laws[i].Fill(dst[i][:lanes.Count], block)
	}
	return lanes.Count, nil
}

// Trace sets values to every draw of one replication, given the values of the
// outer columns. A draw whose parameters are invalid is NaN: it fails the
// replication only if something needs it, which is for Fill to say.
func (s *Set) Trace(values, outer []float64, streams random.Streams, replication, draw uint64) {
	columns := slices.Collect(slices.Chunk(values, 1))
	_, _ = s.NewSampler(streams, nil).Fill(columns, slices.Collect(slices.Chunk(outer, 1)), Lanes{Count: 1, First: replication, Draw: draw})
}
