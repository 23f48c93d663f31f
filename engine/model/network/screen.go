package network

import (
	"context"
	"math"

	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// maxDoubtful is the greatest share of a link's rows that screening may have to draw in full.
const maxDoubtful = 0.25

// A screen finds the least rate over many links from their uniforms, and
// computes only that one. It serves links that share one falling rate and are
// seldom near their capacity, and gives the bits that drawing every rate gives.
type screen struct {
	rate random.Falling
	// safe[l] is the uniform from which on a rate is within an equal share of
	// link l. It is 0 for a link that is not screened.
	safe []float64
	// greatest is each row's greatest uniform that stands, or 0 while there is none.
	greatest []float64
	// gap is the nearest that a uniform of this block came to one it was ranked against.
	gap               float64
	low, high, column []float64
	doubtful          []int32
}

// newScreen returns nil if no link can be screened.
func (m *model) newScreen(design random.Design, width int) *screen {
	if !m.onlyLeastRate() {
		return nil
	}
	var shared *rate
	s := screen{safe: make([]float64, len(m.links))}
	for i := range m.links {
		l := &m.links[i]
		if len(l.flows) == 0 || l.rates != nil || l.rate.wasted > 0 || design.Covers(l.dimension) || shared != nil && l.rate != shared {
			continue
		}
		falling, ok := random.AsFalling(l.rate.Distribution)
		if !ok {
			continue
		}
		flows := float64(len(l.flows))
		if safe := falling.UniformFor(l.capacity / flows); safe*flows <= maxDoubtful {
			shared, s.rate, s.safe[i] = l.rate, falling, safe
		}
	}
	if shared == nil {
		return nil
	}
	s.greatest, s.column, s.doubtful = make([]float64, width), make([]float64, width), make([]int32, width)
	s.low, s.high = make([]float64, width), make([]float64, width)
	return &s
}

func (s *screen) start() {
	clear(s.greatest)
	s.gap = math.Inf(1)
}

// screenLink ranks a link's uniforms. Rows that might overload it are drawn in
// full, and their least rates go straight into least.
func (k *kernel) screenLink(ctx context.Context, least []float64, index int, first uint64) error {
	s, n := k.screen, len(least)
	low, high, column := s.low[:n], s.high[:n], s.column[:n]
	streams := k.request(index, selection{}, 0).streams
	s.rate.Uniforms(high, streams[0].Across(first, 0))
	copy(low, high)
	for _, stream := range streams[1:] {
		if err := ctx.Err(); err != nil {
			return err
		}
		s.rate.Uniforms(column, stream.Across(first, 0))
		s.gap = min(s.gap, vec.Widen(low, high, column))
	}
	vec.ScalarSub(low, s.safe[index], low)
	doubtful := s.doubtful[:vec.Above(s.doubtful, low, 0)]
	t := k.accepted.head(n)
	if err := k.drawUntilFit(ctx, t, index, first, append(k.rows[:0], doubtful...), 0); err != nil {
		return err
	}
	for _, row := range doubtful {
		least[row], high[row] = min(least[row], t.worst[row]), -1
	}
	s.gap = min(s.gap, vec.Widen(low, s.greatest[:n], high))
	return ctx.Err()
}

// finish lowers least to the screened links' least rates. It reports false if
// two uniforms were too close to be sure which gives the lesser rate.
func (s *screen) finish(least []float64) bool {
	rates := s.greatest[:len(least)]
	s.rate.FromUniforms(rates)
	vec.Min(least, least, rates)
	return s.gap >= random.FallingGap
}
