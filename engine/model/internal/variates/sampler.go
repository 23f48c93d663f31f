package variates

import (
	"math"
	"slices"

	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/numeric/expr"
	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// A Sampler fills a set's columns on one thread.
type Sampler struct {
	set     *Set
	streams []random.Stream
	design  random.Design
	// wanted marks the draws that the caller has columns for, and needed those
	// and every column that they use.
	wanted, needed []bool
	// order is the set's, less the draws that are not needed. mixed lists the
	// draws whose normals are in a needed score.
	order, mixed []int

	// The rest has room for rows lanes.
	rows int
	// hidden holds the draws that are needed but not wanted, and normals those of mixed.
	hidden, normals [][]float64
	evaluators      []*expr.Evaluator
	params          [][]float64
	product         []float64
	// in and out are windows on to columns, for an evaluator.
	in, out [][]float64
}

// NewSampler returns a sampler of the draws for which wanted is true, or of all
// if it is nil. It makes the others only where these depend on them.
func (s *Set) NewSampler(streams random.Streams, wanted func(draw int) bool) *Sampler {
	n := len(s.draws)
	p := &Sampler{set: s, design: streams.Design(), streams: make([]random.Stream, n), needed: make([]bool, n+len(s.source.Outer))}
	name := slices.Concat(s.source.Stream, []string{""})
	for i, e := range s.entries {
		name[len(name)-1] = e.Name
		p.streams[i], p.needed[i] = streams.Named(name...), wanted == nil || wanted(i)
	}
	p.wanted = slices.Clone(p.needed[:n])
	s.withAncestors(p.needed)
	mixed := make([]bool, n)
	for _, i := range s.order {
		if !p.needed[i] {
			continue
		}
		p.order = append(p.order, i)
		for _, t := range s.draws[i].score {
			if !mixed[t.draw] {
				mixed[t.draw], p.mixed = true, append(p.mixed, t.draw)
			}
		}
	}
	return p
}

// Uses reports whether Fill reads the outer column with this index. One that it does not may be nil.
func (p *Sampler) Uses(outer int) bool { return p.needed[len(p.wanted)+outer] }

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

// block returns a draw's random numbers. Nothing else here reads a stream.
func (p *Sampler) block(draw int, lanes *Lanes) random.Block {
	if lanes.Scattered != nil {
		return p.streams[draw].Among(lanes.Scattered, lanes.Draw)
	}
	return p.streams[draw].Across(lanes.First, lanes.Draw)
}

// dimension returns a draw's place in the design.
func (p *Sampler) dimension(draw int, lanes *Lanes) uint64 {
	earlierSteps := max(lanes.Draw, 1) - 1
	return p.streams[draw].Dimension(uint64(p.set.source.FirstDimension+p.set.draws[draw].rank) + earlierSteps*uint64(len(p.set.draws)))
}

// Fill sets the first lanes.Count rows of each wanted column of dst, which has
// one for each draw, from as many rows of the outer columns. It returns the number
// of lanes filled. If that is fewer, the next lane is the lowest whose parameters
// are invalid, and the error says why. It allocates only when Count is the largest yet.
func (p *Sampler) Fill(dst, outer [][]float64, lanes Lanes) (filled int, err error) {
	p.begin(&lanes)
	for _, i := range p.order {
		if lanes.Count == 0 {
			break
		}
		if good, fault := p.draw(i, dst, outer, &lanes); fault != nil {
			lanes.Count, err = good, fault
		}
	}
	return lanes.Count, err
}

// Trace sets values to every draw of one replication, given the values of the
// outer columns. A draw whose parameters are invalid is NaN: it fails the
// replication only if something needs it, which is for Fill to say.
func (s *Set) Trace(values, outer []float64, streams random.Streams, replication, draw uint64) {
	dst, given := slices.Collect(slices.Chunk(values, 1)), slices.Collect(slices.Chunk(outer, 1))
	p, lanes := s.NewSampler(streams, nil), &Lanes{Count: 1, First: replication, Draw: draw}
	p.begin(lanes)
	for _, i := range p.order {
		if _, err := p.draw(i, dst, given, lanes); err != nil {
			values[i] = math.NaN()
		}
	}
}

// begin makes room, and draws the independent normals.
func (p *Sampler) begin(lanes *Lanes) {
	if lanes.Count > p.rows {
		p.reserve(lanes.Count)
	}
	for _, i := range p.mixed {
		normals := p.normals[i][:lanes.Count]
		p.design.Uniforms(normals, p.block(i, lanes), p.dimension(i, lanes))
		vec.NormalQuantiles(normals, normals)
	}
}

func (p *Sampler) reserve(rows int) {
	n := len(p.wanted)
	p.rows, p.hidden, p.normals, p.evaluators, p.params = rows, make([][]float64, n), make([][]float64, n), make([]*expr.Evaluator, n), nil
	for _, i := range p.mixed {
		p.normals[i] = make([]float64, rows)
	}
	if len(p.mixed) > 0 {
		p.product = make([]float64, rows)
	}
	for _, i := range p.order {
		d := &p.set.draws[i]
		if !p.wanted[i] {
			p.hidden[i] = make([]float64, rows)
		}
		if d.params != nil {
			p.evaluators[i] = d.params.NewEvaluator(rows)
		}
		for len(p.params) < len(d.law.Params) {
			p.params = append(p.params, make([]float64, rows))
		}
	}
}

// column returns one of the set's columns, wherever it is kept.
func (p *Sampler) column(i int, dst, outer [][]float64) []float64 {
	switch {
	case i >= len(p.wanted):
		return outer[i-len(p.wanted)]
	case p.wanted[i]:
		return dst[i]
	}
	return p.hidden[i]
}

// draw fills one draw's column, once those that it uses are filled.
func (p *Sampler) draw(i int, dst, outer [][]float64, lanes *Lanes) (filled int, err error) {
	d, n := &p.set.draws[i], lanes.Count
	p.in, p.out = p.in[:0], p.out[:0]
	if d.params != nil {
		for _, j := range d.uses {
			p.in = append(p.in, p.column(j, dst, outer)[:n])
		}
		for _, param := range p.params[:len(d.law.Params)] {
			p.out = append(p.out, param[:n])
		}
		p.evaluators[i].Run(p.in, p.out)
	}
	values := p.column(i, dst, outer)[:n]
	if d.score == nil {
		block, dimension := p.block(i, lanes), p.dimension(i, lanes)
		if !p.design.Covers(dimension) {
			return d.law.Fill(values, p.out, block)
		}
		p.design.Uniforms(values, block, dimension)
		return d.law.Invert(values, p.out, values)
	}
	vec.MulScalar(values, p.normals[d.score[0].draw], d.score[0].weight)
	for _, t := range d.score[1:] {
		vec.MulScalar(p.product[:n], p.normals[t.draw], t.weight)
		vec.Add(values, values, p.product)
	}
	if random.FromScores(values, d.law.Fixed) {
		return n, nil
	}
	toUniforms(values)
	return d.law.Invert(values, p.out, values)
}
