// Package lanes runs many replications of a small events model side by side, with
// the bits that package machine lays down. At each step every lane fires its own
// next event: all the model's formulas are worked out for all lanes, by columns,
// and each lane keeps the values that apply to it.
//
// It reports no faults. It leaves a replication that meets one to the general kernel.
package lanes

import (
	"context"

	"github.com/croupier-sim/croupier/engine/model/events/internal/machine"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/numeric/expr"
)

const (
	// width is the number of lanes. More would spill a small model's columns from the first-level cache.
	width = 256
	// leastAdmitted free lanes take new replications together.
	leastAdmitted = 32
	// drawnTogether divides width. So many draws take hardly longer than one.
	drawnTogether = 32
	// checkSteps pass between checks on cancellation.
	checkSteps = 256
)

// Supports reports whether every event of a model fires at a rate and makes no draws.
func Supports(m *machine.Machine) bool {
	for i := range m.Events {
		if e := &m.Events[i]; e.Trigger != machine.Rate || len(e.Draws) > 0 || e.Joint != nil {
			return false
		}
	}
	return true
}

// A Start gives a replication's slots at time 0, and whether it stops there. The slots are nil if it fails.
type Start func(replication uint64) (slots []float64, stopped bool)

// A Block is some replications to run, and the columns for their metrics.
type Block struct {
	First uint64
	Out   [][]float64
	// If Early is not nil, it and Late take the metrics of the tracked slots and the events
	// before and after the time Middle. They skip nil columns. The model must have no Stop.
	Early, Late [][]float64
	Middle      float64
}

// A Kernel is the working state for one thread. The replications under way are in
// the first live lanes: when one ends, the last takes its place.
type Kernel struct {
	*machine.Machine
	start Start

	// slots has a column for each of the machine's, up to Time. A slot's next values are made in spare.
	slots, spare [][]float64
	// written lists the variables that some event sets.
	written []int
	events  []event
	streams []random.Stream
	moving  []formula
	stop    formula
	// whole covers the time since the warm-up, and late that since the block's Middle.
	whole, late books
	// nextMark is the time of the first mark that a lane has not passed, and passed counts the others.
	nextMark []float64
	passed   []int
	// firings counts those of event e in a lane, at lane*len(events)+e.
	firings      []uint64
	replications []uint64
	// admitted is the step at which a lane's replication began.
	admitted []int64
	// carried are the columns, other than slots and books, that last from step to step.
	carried [][]float64

	// A lane's next event is which, at the time soonest. fresh is the draw that follows it.
	which, soonest, fresh []float64
	picks                 random.Picks
	zeros, scratch        []float64
	outputs, in, out      [][]float64
	chosen                []int32

	block Block
	marks []mark
	// observed is the end of the block's Out.
	observed [][]float64
	live     int
	// The rows below begun have had a lane. Those from end on are left undone.
	begun, end    int
	steps, passes int64
}

type event struct {
	*machine.Event
	test, set       formula
	due, left, rate []float64
	// kept has, for each target, the slot's values with the earlier events' sets applied.
	kept []*[]float64
}

type formula struct {
	*machine.Formula
	evaluator *expr.Evaluator
}

// New returns a kernel for a model that it Supports.
func New(m *machine.Machine, streams random.Streams, start Start) *Kernel {
	k := &Kernel{
		Machine: m, start: start, slots: columns(m.Time + 1), spare: columns(len(m.Tracked)), whole: newBooks(m), late: newBooks(m),
		passed: make([]int, width), firings: make([]uint64, width*len(m.Events)), replications: make([]uint64, width),
		admitted: make([]int64, width), picks: streams.NewPicks(width), chosen: make([]int32, width),
	}
	c := columns(6)
	k.nextMark, k.which, k.soonest, k.fresh, k.zeros, k.scratch = c[0], c[1], c[2], c[3], c[4], c[5]
	k.carried = append(k.carried, k.nextMark, k.which)
	isWritten := make([]bool, len(m.Initial))
	for i := range m.Events {
		source, c := &m.Events[i], columns(3)
		e := event{
			Event: source, test: k.newFormula(&source.Test), set: k.newFormula(&source.Set),
			due: c[0], left: c[1], rate: c[2],
		}
		for _, slot := range e.Targets {
			kept := &k.spare[slot]
			if !isWritten[slot] {
				kept, isWritten[slot], k.written = &k.slots[slot], true, append(k.written, slot)
			}
			e.kept = append(e.kept, kept)
		}
		k.streams = append(k.streams, streams.Named("event", source.Name, "rate"))
		k.events, k.carried = append(k.events, e), append(k.carried, c...)
	}
	for i := range m.Moving {
		k.moving = append(k.moving, k.newFormula(&m.Moving[i].Formula))
	}
	if m.Stop != nil {
		k.stop = k.newFormula(m.Stop)
	}
	return k
}

// columns pads each by a cache line, so that the same row of two does not compete for one set of the cache.
func columns(count int) [][]float64 {
	const stride = width + 8
	cells, all := make([]float64, count*stride), make([][]float64, count)
	for i := range all {
		all[i] = cells[i*stride:][:width:width]
	}
	return all
}

func (k *Kernel) newFormula(f *machine.Formula) formula {
	k.outputs = append(k.outputs, columns(max(f.Program.Outputs()-len(k.outputs), 0))...)
	return formula{f, f.Program.NewEvaluator(width)}
}

// Run fills the first done rows of a block, and says how many events it fired. If done
// falls short, the next replication has met a fault or is very long. The only error is ctx's.
func (k *Kernel) Run(ctx context.Context, b Block) (done int, passes int64, err error) {
	k.block, k.live, k.begun, k.end, k.steps, k.passes = b, 0, 0, len(b.Out[0]), 0, 0
	k.observed = b.Out[len(b.Out)-k.Observed.Len():]
	k.planMarks()
	for ; k.live > 0 || k.begun < k.end; k.steps++ {
		if k.steps%checkSteps == 0 && ctx.Err() != nil {
			return 0, 0, ctx.Err()
		}
		if width-k.live >= leastAdmitted {
			k.admit()
		}
		k.revise()
		k.findNext()
		k.passMarks()
		k.dropLong()
		k.fire()
	}
	return k.end, k.passes, nil
}
