package formula

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/model/internal/variates"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/numeric/expr"
	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

const (
	// blockSteps is how many steps a block should take over all its lanes: some milliseconds' worth.
	blockSteps = 1 << 22
	// fewestLanes still shares out the cost of each call, however long the paths are.
	fewestLanes = 64
	// firstPatience is how many steps a block takes before it is suspected of never stopping.
	firstPatience = 1 << 19
)

// A walker takes a block of replications through the steps together, each in a lane of its columns.
type walker struct {
	*stepped
	lanes
	streams                   random.Streams
	inputSampler, drawSampler *variates.Sampler
	// carried lists the leading columns that the steps read or write.
	carried []int
	// countsDraws is set when a draw's parameters use step.
	countsDraws bool

	starter, hoister, mover, ender *expr.Evaluator
	ticker, loneMover              *expr.Row

	// limit is the most steps that a replication may take.
	limit int64
	// length is the mean number of steps in the last block.
	length float64
	// scout runs a lane alone once a block has taken patience steps.
	scout    *walker
	patience int64
	// watch, unless nil, is called before each step.
	watch func(step int64) error
}

func (m *stepped) NewKernel(streams random.Streams) engine.Kernel { return m.newWalker(streams) }

func (m *stepped) newWalker(streams random.Streams) *walker {
	w := &walker{stepped: m, streams: streams, limit: m.maxEvents, patience: firstPatience, ticker: m.tick.NewRow(), loneMover: m.move.NewRow()}
	w.drawSampler = m.draws.NewSampler(streams, func(draw int) bool { return m.step.Uses(len(m.names) + draw) })
	w.inputSampler = m.formula.drawn.NewSampler(streams, func(i int) bool {
		return m.start.Uses(i) || m.step.Uses(i) || w.drawSampler.Uses(i) || m.end.Uses(i)
	})
	for i := range m.counter {
		if i >= m.firstVariable || w.drawSampler.Uses(i) {
			w.carried = append(w.carried, i)
		}
	}
	w.countsDraws = w.drawSampler.Uses(m.counter)
	return w
}

func (w *walker) Width() int {
	columns := len(w.carried) + len(w.draws.Entries()) + w.once.Outputs() + w.tick.Outputs() + w.move.Outputs() + scratchColumns
	width := maxWidth
	for width > minWidth && width*columns > cacheCells {
		width /= 2
	}
	for width > fewestLanes && float64(width)*w.length > blockSteps {
		width /= 2
	}
	return width
}

func (w *walker) Run(ctx context.Context, first uint64, out [][]float64) error {
	// A replication fails alike every time, and it may have taken minutes to find out.
	if w.failure != nil && w.failure.Replication == first {
		return w.failure
	}
	w.begin(first, out)
	for step := int64(1); w.live > 0; step++ {
		if err := w.advance(ctx, step); err != nil {
			return err
		}
	}
	w.ender.Run(w.ends, out[:len(w.formula.outputs)])
	w.length = w.taken / float64(len(out[0]))
	if w.failure != nil {
		return w.failure
	}
	return nil
}

// begin draws the inputs, and takes each lane to step 0.
func (w *walker) begin(first uint64, out [][]float64) {
	rows := len(out[0])
	w.reset(first, out)
	if filled, err := w.inputSampler.Fill(w.ends[:len(w.formula.inputs)], nil, variates.Lanes{Count: rows, First: first}); err != nil {
		w.fail(first+uint64(filled), err)
	}
	if w.count == nil {
		vec.Fill(w.counts, math.Inf(1))
	}
	w.starter.Run(w.ends, w.started)
	w.hoister.Run(w.ends, w.hoisted)
	for _, i := range w.carried {
		copy(w.columns[i], w.ends[i])
	}
	for lane := 0; w.count != nil && lane < w.live; lane++ {
		count, valid := wholeCount(w.counts[lane])
		switch {
		case !valid:
			w.fail(first+uint64(lane), fmt.Errorf("%s: %s; %s", w.count.Where(), countFault(w.counts[lane]), countRemedy))
		case w.stop == nil && count > float64(w.limit):
			w.fail(first+uint64(lane), fmt.Errorf("%s: its %.0f steps would pass the limit of %d events; lower the count, or raise --max-events", w.count.Where(), count, w.limit))
		}
		w.counts[lane] = count
	}
	w.record(0)
	w.endCounted(0)
}

// advance takes one step in every live lane. Its errors are those that end the whole block.
func (w *walker) advance(ctx context.Context, step int64) error {
	if err := w.admit(ctx, step); err != nil {
		return err
	}
	now := float64(step)
	w.draw(step)
	if w.live == 0 {
		return nil
	}
	if len(w.ticked) > 0 {
		w.columns[w.counter][0] = now
		w.ticker.Run(w.columns, w.ticked)
		for _, column := range w.ticked {
			vec.Fill(column[:w.live], column[0])
		}
	}
	if w.live == 1 {
		w.loneMover.Run(w.columns, w.moved)
	} else if len(w.moved) > 0 {
		w.moved[0] = w.moved[0][:w.live] // The first output says how many rows to run.
		w.mover.Run(w.columns, w.moved)
	}
	for i, target := range w.set.Targets {
		variable := &w.columns[w.firstVariable+target]
		*variable, w.moved[i] = w.moved[i], *variable
	}
	if now == w.nextRecord {
		w.record(now)
	}
	if w.stop != nil {
		w.endStopped(now)
	}
	if now == w.nextEnd {
		w.endCounted(now)
	}
	return nil
}

// admit fails a replication that may not take the step.
func (w *walker) admit(ctx context.Context, step int64) error {
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case step > w.limit:
		w.fail(slices.Min(w.replications[:w.live]),
			fmt.Errorf("%s: it passed the limit of %d events without meeting this stop; see that it can come true, give a count, or raise --max-events", w.stop.Where(), w.limit))
	case w.watch != nil:
		return w.watch(step)
	case step > w.patience && w.live > 1 && w.stop != nil && !(w.fixed <= float64(w.limit)):
		return w.sendScout(ctx)
	}
	return nil
}

// sendScout runs the lowest live replication alone. If that one never stops, the
// others need not go to the limit with it. If it does, they are given longer.
func (w *walker) sendScout(ctx context.Context) error {
	if w.scout == nil {
		w.scout = w.newWalker(w.streams)
	}
	err := w.scout.Run(ctx, slices.Min(w.replications[:w.live]), newColumns(len(w.metrics), 1))
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case err != nil:
		w.fail(w.scout.failure.Replication, w.scout.failure.Err)
	default:
		w.patience = 4 * int64(w.scout.length)
	}
	return nil
}

// draw fills the draws' columns, and drops the lanes that a fault in a parameter makes moot.
func (w *walker) draw(step int64) {
	for len(w.drawn) > 0 && w.live > 0 {
		if w.countsDraws {
			vec.Fill(w.columns[w.counter][:w.live], float64(step))
		}
		lanes := variates.Lanes{Count: w.live, First: w.first, Draw: uint64(step)}
		if w.shuffled {
			lanes.Scattered = w.replications[:w.live]
		}
		filled, err := w.drawSampler.Fill(w.drawn, w.columns[:len(w.names)], lanes)
		if err == nil {
			return
		}
		w.fail(w.replications[filled], fmt.Errorf("at step %d, %w", step, err))
	}
}

// endStopped ends the lanes whose stop holds.
func (w *walker) endStopped(now float64) {
	stops := w.moved[len(w.set.Targets)][:w.live]
	undecided, lowest := false, uint64(math.MaxUint64)
	for lane := len(stops) - 1; lane >= 0; lane-- {
		if stops[lane] == 0 {
			continue
		}
		if math.IsNaN(stops[lane]) {
			undecided, lowest = true, min(lowest, w.replications[lane])
		}
		w.finish(lane, now)
	}
	if undecided {
		w.fail(lowest, fmt.Errorf("at step %.0f, %s: the stop is NaN, neither true nor false; guard the square roots, logarithms and divisions that lead to it", now, w.stop.Where()))
	}
}

// endCounted ends the lanes that have taken their count.
func (w *walker) endCounted(now float64) {
	next := math.Inf(1)
	for lane := w.live - 1; lane >= 0; lane-- {
		if count := w.counts[lane]; count == now {
			w.finish(lane, now)
		} else if count < next {
			next = count
		}
	}
	w.nextEnd = next
}
