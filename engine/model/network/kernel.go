package network

import (
	"context"
	"fmt"
	"math"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// A block makes about blockDraws draws. Below minWidth the vector units wait on
// latency, so a narrower block takes nearly as long; above maxWidth the
// columns leave the first-level cache.
const (
	blockDraws = 1 << 20
	minWidth   = 64
	maxWidth   = 1024
)

// A kernel takes one link at a time, since the task's time is the longest
// that any message needs on any link. It keeps nothing for each message.
type kernel struct {
	*model
	width   int
	source  random.Streams
	sampler *sampler
	// screen is nil when every rate has to be computed.
	screen *screen
	// streams[l] is nil until link l is first drawn: naming millions of
	// streams takes long enough that it should be open to cancelling.
	streams [][]random.Stream
	// steady[l] is the one row of a link whose rates are all constant, once known.
	steady []linkRates

	accepted, redrawn linkRates
	// rows and replications list the rejected draws. attempts is the attempt
	// that each rejected row ended on.
	rows, attempts []int32
	replications   []uint64
	failure        *engine.ReplicationError
}

// NewKernel returns a kernel that is also an engine.Tracer.
func (m *model) NewKernel(streams random.Streams) engine.Kernel {
	width := int(min(max(blockDraws/m.pairs/minWidth*minWidth, minWidth), maxWidth))
	return &kernel{
		model: m, width: width, source: streams, sampler: newSampler(width), screen: m.newScreen(streams.Design(), width),
		streams: make([][]random.Stream, len(m.links)), steady: make([]linkRates, len(m.links)),
		accepted: newLinkRates(width), redrawn: newLinkRates(width),
		rows: make([]int32, width), attempts: make([]int32, width), replications: make([]uint64, width),
	}
}

func (k *kernel) Width() int { return k.width }

// onlyLeastRate reports whether the result follows from the least rate on any link.
func (m *model) onlyLeastRate() bool { return m.sizes == nil && !m.scale && !m.bottlenecks }

func (k *kernel) Run(ctx context.Context, first uint64, out [][]float64) error {
	return k.run(ctx, first, out, k.screen != nil)
}

func (k *kernel) run(ctx context.Context, first uint64, out [][]float64, screening bool) error {
	k.failure = nil
	time := out[0]
	t := k.accepted.head(len(time))
	divideOnce := k.onlyLeastRate()
	if divideOnce {
		vec.Fill(time, math.Inf(1))
	} else {
		for _, column := range out {
			clear(column)
		}
	}
	if screening {
		k.screen.start()
	}
	for i := range k.links {
		if len(k.links[i].flows) == 0 {
			continue
		}
		if screening && k.screen.safe[i] > 0 {
			if err := k.screenLink(ctx, time, i, first); err != nil {
				return err
			}
			continue
		}
		if err := k.settle(ctx, t, i, first); err != nil {
			return err
		}
		if divideOnce {
			vec.Min(time, time, t.worst)
			continue
		}
		k.linkTimes(t, &k.links[i])
		vec.Max(time, time, t.worst)
		if k.bottlenecks {
			copy(out[1+i], t.worst)
		}
	}
	if screening && !k.screen.finish(time) {
		return k.run(ctx, first, out, false)
	}
	if divideOnce {
		vec.ScalarDiv(time, k.oneSize, time)
	}
	markBottlenecks(time, out[1:])
	if k.failure != nil {
		return k.failure
	}
	return nil
}

func (k *kernel) request(index int, which selection, attempt int32) request {
	l := &k.links[index]
	if k.streams[index] == nil {
		k.streams[index] = k.nameStreams(l, k.source)
	}
	return request{link: l, selection: which, attempt: uint64(attempt), streams: k.streams[index], design: k.source.Design(), sizes: k.sizes}
}

// settle fills t with the draws of a link that stand, from replication first on.
func (k *kernel) settle(ctx context.Context, t linkRates, index int, first uint64) error {
	if steady := k.steady[index]; steady.sum != nil {
		vec.Fill(t.sum, steady.sum[0])
		vec.Fill(t.worst, steady.worst[0])
		return ctx.Err()
	}
	l := &k.links[index]
	q := k.request(index, selection{first: first, count: len(t.sum)}, 0)
	if err := k.sampler.drawLink(ctx, t, &q); err != nil {
		return err
	}
	if l.constant {
		k.steady[index] = linkRates{[]float64{t.sum[0]}, []float64{t.worst[0]}}
	}
	// Constant rates were found to fit before the run.
	if k.scale || l.constant {
		return nil
	}
	return k.drawUntilFit(ctx, t, index, first, k.rows[:vec.Above(k.rows, t.sum, l.room())], 1)
}

// drawUntilFit draws some rows of t, from the given attempt on, until they do not
// overload the link. It overwrites rows.
func (k *kernel) drawUntilFit(ctx context.Context, t linkRates, index int, first uint64, rows []int32, attempt int32) error {
	l := &k.links[index]
	room := l.room()
	for ; len(rows) > 0 && attempt < maxAttempts; attempt++ {
		for i, row := range rows {
			k.replications[i] = first + uint64(row)
		}
		again := k.redrawn.head(len(rows))
		q := k.request(index, selection{count: len(rows), listed: k.replications[:len(rows)]}, attempt)
		if err := k.sampler.drawLink(ctx, again, &q); err != nil {
			return err
		}
		left := rows[:0]
		for i, row := range rows {
			t.sum[row], t.worst[row], k.attempts[row] = again.sum[i], again.worst[i], attempt
			if again.sum[i] > room {
				left = append(left, row)
			}
		}
		rows = left
	}
	if len(rows) == 0 {
		return nil
	}
	if replication := first + uint64(rows[0]); k.failure == nil || replication < k.failure.Replication {
		k.failure = &engine.ReplicationError{Replication: replication, Err: fmt.Errorf(
			"the rates on the link %s did not fit in %d draws; lower them, or set `overload: scale`", k.arrow(l.pair), maxAttempts)}
	}
	return nil
}

// linkTimes turns t.worst into the longest time that a message needs on the link.
func (k *kernel) linkTimes(t linkRates, l *link) {
	if k.sizes == nil {
		vec.ScalarDiv(t.worst, k.oneSize, t.worst)
	}
	if k.scale {
		for _, row := range k.rows[:vec.Above(k.rows, t.sum, l.room())] {
			t.worst[row] *= t.sum[row] / l.capacity
		}
	}
}

// markBottlenecks turns each link's times into 1 where they are the task's, but
// for rounding, and 0 elsewhere.
func markBottlenecks(time []float64, links [][]float64) {
	for _, column := range links {
		for i, x := range column {
			switch {
			case math.IsNaN(time[i]):
				column[i] = time[i]
			case x*slack >= time[i]:
				column[i] = 1
			default:
				column[i] = 0
			}
		}
	}
}
