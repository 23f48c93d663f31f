package events

import (
	"context"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/model/events/internal/lanes"
	"github.com/croupier-sim/croupier/engine/random"
)

const (
	// A block of lanes fires about blockPasses events, in at most mostLanesWidth replications.
	// At a power of two, the same row of every metric would compete for one set of the cache.
	blockPasses, mostLanesWidth = 1 << 21, 2008
	// The general kernel takes about these nanoseconds for an event, and for each unit of its work.
	passTime, workTime = 20, 3.5
	// mostLanesWork bounds a lane's step in nanoseconds: beyond it the general kernel always wins.
	mostLanesWork = 200
	// tail allows for the steps that a block's longest replications take nearly alone.
	tail = 2
)

// A mixed kernel runs each block in lanes or by the general kernel, whichever should
// be faster. Both give the same bits.
type mixed struct {
	*kernel
	streams random.Streams
	cost    lanes.Cost
	// lanes is nil until it is needed.
	lanes *lanes.Kernel
	// length is the events in a recent replication, and generalTime the general kernel's
	// nanoseconds for one of them. Both are 0 at first.
	length, generalTime float64
	// mostlyCut says that the horizon cut off most of the last block.
	mostlyCut bool
}

// fastestKernel is the general one, unless the model can run in lanes too.
func fastestKernel(m *model, streams random.Streams) engine.Kernel {
	general := newKernel(m, streams)
	if !lanes.Supports(&m.Machine) {
		return general
	}
	cost := lanes.CostOf(&m.Machine)
	if cost.Lane > mostLanesWork {
		return general
	}
	return &mixed{kernel: general, streams: streams, cost: cost}
}

func (k *mixed) lanesWin(rows int) bool {
	return k.cost.Lane+tail*k.cost.Step/float64(rows) < k.generalTime
}

func (k *mixed) Width() int {
	if rows := int(min(blockPasses/(k.length+1), mostLanesWidth)); k.lanesWin(rows) {
		return rows
	}
	return k.kernel.Width()
}

func (k *mixed) Run(ctx context.Context, first uint64, out [][]float64) error {
	done, err := k.runLanes(ctx, lanes.Block{First: first, Out: out})
	if err != nil || done == len(out[0]) {
		return err
	}
	defer k.learn()
	return k.kernel.Run(ctx, first+uint64(done), rowsOf(out, done, len(out[0])))
}

// RunViews implements engine.Viewer.
func (k *mixed) RunViews(ctx context.Context, first uint64, out [][]float64, views *engine.Views) (err error) {
	if !k.differs(views) {
		err = k.Run(ctx, first, out)
		copyViews(out, views)
		return err
	}
	var done int
	if views[engine.Uncut] == nil {
		done, err = k.halvesInLanes(ctx, first, out, views)
	} else {
		defer k.noteCut(out)
		done, err = k.uncutInLanes(ctx, first, out, views)
	}
	if err != nil || done == len(out[0]) {
		return err
	}
	defer k.learn()
	rest := *views
	for view, columns := range views {
		rest[view] = rowsOf(columns, done, len(out[0]))
	}
	return k.kernel.RunViews(ctx, first+uint64(done), rowsOf(out, done, len(out[0])), &rest)
}

func (k *mixed) halvesInLanes(ctx context.Context, first uint64, out [][]float64, views *engine.Views) (int, error) {
	b := lanes.Block{First: first, Out: out, Early: views[engine.Early], Late: views[engine.Late], Middle: k.middle()}
	done, err := k.runLanes(ctx, b)
	for row := range done {
		k.evenOut(b.Early, out, row, b.Middle-k.Warmup)
		k.evenOut(b.Late, out, row, k.Horizon-b.Middle)
	}
	return done, err
}

// uncutInLanes runs each replication that did not stop again, for the general kernel to follow it further.
func (k *mixed) uncutInLanes(ctx context.Context, first uint64, out [][]float64, views *engine.Views) (int, error) {
	if k.mostlyCut {
		return 0, nil
	}
	done, err := k.runLanes(ctx, lanes.Block{First: first, Out: out})
	copyViews(out, views)
	for row := 0; row < done && err == nil; row++ {
		if out[k.timeMetric()+1][row] == 0 {
			err = k.simulate(ctx, first+uint64(row))
			views[engine.Uncut][k.timeMetric()][row] = k.beyond()
		}
	}
	return done, err
}

func (k *mixed) noteCut(out [][]float64) {
	stopped, count := out[k.timeMetric()+1], 0.0
	for _, x := range stopped {
		count += x
	}
	k.mostlyCut = count < float64(len(stopped))/2
}

// runLanes returns how many rows it filled, which is none if the general kernel should be faster.
func (k *mixed) runLanes(ctx context.Context, b lanes.Block) (int, error) {
	if !k.lanesWin(len(b.Out[0])) {
		return 0, nil
	}
	if k.lanes == nil {
		k.lanes = lanes.New(&k.Machine, k.streams, k.start)
	}
	done, passes, err := k.lanes.Run(ctx, b)
	k.length = float64(passes) / float64(max(done, 1))
	return done, err
}

// start is a lanes.Start.
func (k *kernel) start(replication uint64) (slots []float64, stopped bool) {
	if k.fillSlots(replication) != nil {
		return nil, false
	}
	return k.slots, k.stopped
}

// learn takes the measure of the general kernel's last replication.
func (k *mixed) learn() {
	k.length = float64(k.passes)
	k.generalTime = passTime + workTime*float64(k.work)/float64(k.passes+int64(len(k.Events)))
}

// rowsOf returns some rows of each column. What is nil stays so.
func rowsOf(columns [][]float64, from, to int) [][]float64 {
	if from == 0 || columns == nil {
		return columns
	}
	rows := make([][]float64, len(columns))
	for i, column := range columns {
		if column != nil {
			rows[i] = column[from:to]
		}
	}
	return rows
}
