package ode

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/model/internal/variates"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/numeric/expr"
	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

const (
	// A block has about blockCells values of stocks, and from leastWidth to
	// mostWidth replications.
	blockCells, leastWidth, mostWidth = 512, 8, 64
	// firstStep, times the greatest step, is where a replication begins.
	firstStep = 1e-3
)

// columns is a table with a row for each lane.
type columns [][]float64

func newColumns(count, rows int) columns {
	c, cells := make(columns, count), make([]float64, count*rows)
	for i := range c {
		c[i] = cells[i*rows : (i+1)*rows]
	}
	return c
}

// A lane is one replication under way. Lanes change rows as others end.
type lane struct {
	replication uint64
	// step is the size to try next.
	step float64
	// rejected is set when the last try failed, so that the next does not grow.
	rejected bool
	measures []measure
	events   []eventState
	switches []switchState
	// loose is set while a switch slides or is free.
	loose bool
	// patched is set when a stage of the last try had to use the rates as written.
	patched bool
	// fired counts events, and piled those at the present instant.
	fired, piled int64
	// lastFired is when the last event was.
	lastFired float64
	pace      pace
	// seen counts the times that have been observed.
	seen int
}

// A measure is what a stock has done so far.
type measure struct {
	area, least, most float64
	// calm is the rate at the last long step since an event, or 0; see atPole.
	calm float64
	// balks counts the short steps that the stock has refused; see borrowed.
	balks int
}

// size is the stock's greatest magnitude so far.
func (m *measure) size() float64 { return greater(m.most, -m.least) }

func (m *measure) reach(x float64) {
	if x < m.least {
		m.least = x
	}
	if x > m.most {
		m.most = x
	}
}

type kernel struct {
	*model
	width                                  int
	sampler                                *variates.Sampler
	initialStream, eventStream, fromStream []random.Stream
	drawer                                 drawer
	// lanes[:active] are under way.
	lanes  []*lane
	active int
	// state holds the draws, the fixed values, the time, the stocks and the modes.
	// time, y and modes are parts of it. trial has its own time and stocks, and shares the rest.
	state, y, modes, trial, trialY columns
	time, trialTime                []float64
	stepper
	blender
	search search
	// holds has a column for each watched event.
	holds columns

	// rater runs the locked rates, and plainRater the rates as written.
	starter, rater, plainRater, watcher *expr.Evaluator
	rateProbe, conditionProbe           *expr.Probe
	setters                             []*expr.Evaluator
	// in and out are windows on to columns, for an evaluator.
	in, out columns
	values  columns

	// observations are the block's columns for those metrics, whose first row is the replication first.
	observations columns
	first        uint64
	// unfired marks the events to warn of.
	unfired []bool
	// failure is the lowest replication of the block to have failed.
	failure *engine.ReplicationError
	// trace is nil unless the path is wanted.
	trace func(row int, event string)
}

func (m *model) NewKernel(streams random.Streams) engine.Kernel {
	stocks, fixed := len(m.stocks), m.drawn+m.fixed
	w := min(max(blockCells/stocks, leastWidth), mostWidth)
	k := &kernel{
		model: m, width: w, state: newColumns(m.firstMode+len(m.switches), w), stepper: newStepper(stocks, w),
		holds: newColumns(len(m.watched), w), values: newColumns(stocks, 1), unfired: make([]bool, len(m.events)),
		starter: m.start.NewEvaluator(w), rater: m.locked.NewEvaluator(w), plainRater: m.rates.NewEvaluator(1), watcher: m.conditions.NewEvaluator(w),
		rateProbe: m.locked.NewProbe(), conditionProbe: m.conditions.NewProbe(),
		blender: newBlender(m.firstMode+len(m.switches), len(m.switches)), search: search{curves: make([]curve, stocks)},
	}
	k.modes = k.state[m.firstMode:]
	k.trial = slices.Concat(k.state[:fixed], newColumns(1+stocks, w), k.modes)
	k.time, k.y, k.trialTime, k.trialY = k.state[fixed], k.state[fixed+1:m.firstMode], k.trial[fixed], k.trial[fixed+1:m.firstMode]
	k.sampler, k.drawer, k.fromStream = m.inputs.NewSampler(streams, nil), m.newDrawer(streams), make([]random.Stream, len(m.events))
	for _, s := range m.stocks {
		k.initialStream = append(k.initialStream, streams.Named(s.initial.stream...))
	}
	for i, e := range m.events {
		k.eventStream, k.setters = append(k.eventStream, streams.Named(e.timing.stream...)), append(k.setters, e.set.NewEvaluator(1))
		if e.from != nil {
			k.fromStream[i] = streams.Named(e.from.stream...)
		}
	}
	for range w {
		k.lanes = append(k.lanes, &lane{measures: make([]measure, stocks), events: make([]eventState, len(m.events)), switches: make([]switchState, len(m.switches))})
	}
	return k
}

func (k *kernel) Width() int { return k.width }

func (k *kernel) Run(ctx context.Context, first uint64, out [][]float64) error {
	k.observations, k.first = out[stockMetrics*len(k.stocks):], first
	for k.begin(first, len(out[0])); ; k.advance() {
		k.retire(first, out)
		if k.active == 0 {
			break
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	if k.failure != nil {
		return k.failure
	}
	return nil
}

// evaluate runs a program on the rows from first up to end.
func (k *kernel) evaluate(e *expr.Evaluator, in, out columns, first, end int) {
	k.in, k.out = window(k.in, in, first, end), window(k.out, out, first, end)
	if len(out) > 0 {
		e.Run(k.in, k.out)
	}
}

func window(onto, c columns, first, end int) columns {
	onto = onto[:0]
	for _, column := range c {
		onto = append(onto, column[first:end])
	}
	return onto
}

func (k *kernel) begin(first uint64, n int) {
	k.active, k.failure = n, nil
	keep := func(filled int, err error) {
		if err != nil {
			k.active, k.failure = filled, &engine.ReplicationError{Replication: first + uint64(filled), Err: err}
		}
	}
	keep(k.sampler.Fill(k.state[:k.drawn], nil, variates.Lanes{Count: n, First: first}))
	k.evaluate(k.starter, k.state[:k.drawn], k.state[k.drawn:k.drawn+k.fixed], 0, k.active)
	for s := 0; s < len(k.stocks) && k.active > 0; s++ {
		keep(k.fill(k.y[s][:k.active], &k.stocks[s].initial, 0, k.initialStream[s].Across(first, 0)))
	}
	n = k.active
	vec.Fill(k.time[:n], 0)
	k.evaluate(k.watcher, k.state, k.holds, 0, n)
	for row, l := range k.lanes[:n] {
		*l = lane{replication: first + uint64(row), step: firstStep * k.maxStep, measures: l.measures, events: l.events, switches: l.switches}
		clear(l.switches)
		if len(k.switches) > 0 {
			k.setModes(row)
		}
		for s, y := range k.y {
			l.measures[s] = (measure{least: y[row], most: y[row]})
			if !finite(y[row]) {
				k.fail(row, "the initial value of %q is %v; check the inputs that it is made from", k.stocks[s].name, y[row])
			}
		}
		k.note(row, "start")
		k.beginEvents(row)
	}
	k.rate(k.state, k.slopes[0], 0, n)
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

func (k *kernel) fail(row int, format string, args ...any) {
	if !k.moot(row) {
		k.failure = &engine.ReplicationError{Replication: k.lanes[row].replication, Err: fmt.Errorf(format, args...)}
	}
}

// moot reports whether a lane has failed, or comes after one that has.
func (k *kernel) moot(row int) bool {
	return k.failure != nil && k.lanes[row].replication >= k.failure.Replication
}

// retire writes out the lanes that have ended, and closes up the rest.
func (k *kernel) retire(first uint64, out [][]float64) {
	for row := k.active - 1; row >= 0; row-- {
		if k.time[row] < k.horizon && !k.moot(row) {
			continue
		}
		k.noteUnfired(row)
		k.observeEnd(row)
		l := k.lanes[row]
		for s, m := range l.measures {
			for i, value := range [...]float64{k.y[s][row], min(max(m.area/k.horizon, m.least), m.most), m.least, m.most} {
				out[stockMetrics*s+i][l.replication-first] = value
			}
		}
		k.active--
		k.lanes[row], k.lanes[k.active] = k.lanes[k.active], l
		for _, table := range [...]columns{k.state, k.slopes[0]} {
			for _, column := range table {
				column[row] = column[k.active]
			}
		}
	}
}

func (k *kernel) note(row int, event string) {
	if k.trace != nil {
		k.trace(row, event)
	}
}

// Trace gives the stocks at the start, and after each step and each event.
func (k *kernel) Trace(ctx context.Context, replication uint64, emit func(row ...string) error) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	emitErr := emit(append([]string{"time", "event"}, k.stockNames()...)...)
	k.trace = func(row int, event string) {
		cells := []string{strconv.FormatFloat(k.time[row], 'g', -1, 64), event}
		for _, y := range k.y {
			cells = append(cells, strconv.FormatFloat(y[row], 'g', -1, 64))
		}
		if emitErr == nil {
			emitErr = emit(cells...)
		} else {
			stop()
		}
	}
	defer func() { k.trace = nil }()
	if err := k.Run(ctx, replication, newColumns(len(k.Describe().Metrics), 1)); emitErr == nil {
		return err
	}
	return emitErr
}
