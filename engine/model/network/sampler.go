package network

import (
	"context"
	"math"

	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// A link's rates are drawn at most maxAttempts times, and within each attempt
// a rate at most maxRetries times. What passes the checks before the run
// succeeds about once in 1,000 draws or more, so it reaches either bound with a
// chance near e^-65.
const (
	maxAttempts = 1 << 16
	maxRetries  = 1 << 16
)

// partFlows is how many rates are added up before they join the link's sum.
// Adding in two levels keeps the rounding of millions of rates within slack.
const partFlows = 1024

// A selection is some replications: those listed, or else count from first on.
type selection struct {
	first  uint64
	count  int
	listed []uint64
}

func (s selection) replication(i int32) uint64 {
	if s.listed != nil {
		return s.listed[i]
	}
	return s.first + uint64(i)
}

func (s selection) block(stream random.Stream, draw uint64) random.Block {
	if s.listed != nil {
		return stream.Among(s.listed, draw)
	}
	return stream.Across(s.first, draw)
}

// linkRates holds all that matters of a link's rates, a row for each replication.
type linkRates struct {
	// sum is added up in the order of the flows.
	sum []float64
	// worst is the least rate when all messages have one size, and otherwise
	// the longest time. Division is monotonic even when rounded, so dividing
	// by the least rate gives the bits of the longest time.
	worst []float64
}

func newLinkRates(width int) linkRates {
	return linkRates{make([]float64, width), make([]float64, width)}
}

func (t linkRates) head(n int) linkRates { return linkRates{t.sum[:n], t.worst[:n]} }

// A sampler draws rates for up to width replications at once.
type sampler struct {
	part            linkRates
	column, retried []float64
	rows            []int32
	replications    []uint64
}

func newSampler(width int) *sampler {
	return &sampler{
		part: newLinkRates(width), column: make([]float64, width), retried: make([]float64, width),
		rows: make([]int32, width), replications: make([]uint64, width),
	}
}

// A request is one attempt at a link, for some replications.
type request struct {
	*link
	selection
	attempt uint64
	// streams has one for each flow.
	streams []random.Stream
	// design applies to a rate's first draw. One that is drawn again is independent.
	design random.Design
	// sizes is nil when all messages have one size.
	sizes []float64
}

// keepWorse folds a column into t.worst.
func (q *request) keepWorse(t linkRates, column []float64) {
	if q.sizes == nil {
		vec.Min(t.worst, t.worst, column)
	} else {
		vec.Max(t.worst, t.worst, column)
	}
}

// drawLink draws every rate on the link.
func (s *sampler) drawLink(ctx context.Context, t linkRates, q *request) error {
	s.drawPart(t, q, 0)
	for start := partFlows; start < len(q.flows) && ctx.Err() == nil; start += partFlows {
		part := s.part.head(q.count)
		s.drawPart(part, q, start)
		vec.Add(t.sum, t.sum, part.sum)
		q.keepWorse(t, part.worst)
	}
	return ctx.Err()
}

// drawPart draws the rates of up to partFlows flows, from start on.
func (s *sampler) drawPart(t linkRates, q *request, start int) {
	s.positive(t.sum, q, start)
	if q.sizes == nil {
		copy(t.worst, t.sum)
	} else {
		vec.ScalarDiv(t.worst, q.sizes[q.flows[start]], t.sum)
	}
	column := s.column[:q.count]
	for flow := start + 1; flow < min(start+partFlows, len(q.flows)); flow++ {
		s.positive(column, q, flow)
		if q.sizes == nil {
			vec.AddAndMin(t.sum, t.worst, column)
			continue
		}
		vec.Add(t.sum, t.sum, column)
		vec.ScalarDiv(column, q.sizes[q.flows[flow]], column)
		q.keepWorse(t, column)
	}
}

// positive fills dst with one flow's rates, drawing again each that is not
// above zero. Flows are independent, so this has the law of redrawing the whole
// link, and still works when the link has thousands. A rate that is not
// positive after maxRetries is left as NaN.
func (s *sampler) positive(dst []float64, q *request, flow int) {
	r, stream := q.rateOf(flow), q.streams[flow]
	block, dimension := q.block(stream, q.attempt), q.dimension+uint64(flow)
	if q.attempt == 0 && q.design.Covers(dimension) {
		q.design.Uniforms(dst, block, dimension)
		r.inverse.Invert(dst, dst)
	} else {
		r.Fill(dst, block)
	}
	if r.wasted == 0 {
		return
	}
	rows := s.rows[:0]
	for i, x := range dst {
		if !(x > 0) {
			rows = append(rows, int32(i))
			dst[i] = math.NaN()
		}
	}
	for retry := uint64(1); len(rows) > 0 && retry < maxRetries; retry++ {
		for i, row := range rows {
			s.replications[i] = q.replication(row)
		}
		again := s.retried[:len(rows)]
		r.Fill(again, stream.Among(s.replications[:len(rows)], retry*maxAttempts+q.attempt))
		left := rows[:0]
		for i, row := range rows {
			if again[i] > 0 {
				dst[row] = again[i]
			} else {
				left = append(left, row)
			}
		}
		rows = left
	}
}
