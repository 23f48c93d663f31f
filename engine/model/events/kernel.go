package events

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/model/events/internal/machine"
	"github.com/croupier-sim/croupier/engine/model/internal/variates"
	"github.com/croupier-sim/croupier/engine/random"
)

const (
	// About strideWork formulas are worked out between checks on cancellation.
	strideWork = 1 << 14
	// A block has about blockStrides strides, and at most mostWidth replications.
	blockStrides, mostWidth = 4, 256
)

// A kernel runs any model, one replication at a time.
type kernel struct {
	*model
	slots []float64
	// tracked is the start of slots, and inputColumns are windows on to it.
	tracked      []float64
	inputs       *variates.Sampler
	inputColumns [][]float64
	initial      []*source
	// sources are all those that have a state.
	sources []*source
	clocks  []clock
	agenda  agenda
	// These hold what a change has put out of date.
	staleFormulas worklist
	staleEvents   []int32
	staleStop     bool

	// whole covers the time since the warm-up. late is closed unless openLate is called.
	whole, late books
	// observations has the metrics of Observed, of whose times taken have passed.
	observations []float64
	taken        int
	row          []float64

	replication uint64
	// now is the time of instant.
	now     float64
	instant machine.Instant
	stopped bool
	// passes counts the events that came due, and still those of them at this time.
	passes, still int64
	// work counts the formulas worked out, and nextCheck is when to look for cancellation.
	work, nextCheck int64
	width           int
	// show, if set, is called at the start and after each firing.
	show func(event string) error
}

func newKernel(m *model, streams random.Streams) *kernel {
	k := &kernel{
		model: m, slots: make([]float64, m.Slots), inputs: m.Inputs.NewSampler(streams, nil), clocks: make([]clock, len(m.Events)),
		agenda: newAgenda(len(m.Events)), staleFormulas: newWorklist(len(m.Moving)), observations: make([]float64, m.Observed.Len()), width: 1,
	}
	k.tracked, k.inputColumns = k.slots[:len(m.Tracked)], k.columns(m.FirstInput, len(m.Inputs.Entries()))
	for i := range m.Initial {
		k.initial = append(k.initial, k.newSource(&m.Initial[i], streams))
	}
	for i := range m.Events {
		k.clocks[i] = k.newClock(&m.Events[i], streams)
	}
	return k
}

// Width follows the length of the last replication.
func (k *kernel) Width() int { return k.width }

func (k *kernel) Run(ctx context.Context, first uint64, out [][]float64) error {
	for row := range out[0] {
		if err := k.simulate(ctx, first+uint64(row)); err != nil {
			return err
		}
		for m, value := range k.measure(&k.whole, k.end()) {
			out[m][row] = value
		}
	}
	k.fitWidth()
	return nil
}

func (k *kernel) fitWidth() {
	k.width = int(min(max(blockStrides*strideWork/(k.work+int64(len(k.row))+1), 1), mostWidth))
}

// Trace gives the variables and measures at the start, and after each event.
func (k *kernel) Trace(ctx context.Context, replication uint64, emit func(row ...string) error) error {
	row := slices.Concat([]string{"time", "event"}, k.Tracked)
	if err := emit(row...); err != nil {
		return err
	}
	k.show = func(event string) error {
		row = []string{strconv.FormatFloat(k.now, 'g', -1, 64), event}
		for _, x := range k.tracked {
			row = append(row, strconv.FormatFloat(x, 'g', -1, 64))
		}
		return emit(row...)
	}
	defer func() { k.show = nil }()
	return k.simulate(ctx, replication)
}

func (k *kernel) simulate(ctx context.Context, replication uint64) error {
	if err := k.begin(replication); err != nil {
		return err
	}
	return k.reach(ctx, k.Horizon)
}

// fail makes an error the replication's.
func (k *kernel) fail(err error) error {
	return &engine.ReplicationError{Replication: k.replication, Err: err}
}

// begin puts a replication at time 0, before any event.
func (k *kernel) begin(replication uint64) error {
	if err := k.fillSlots(replication); err != nil {
		return err
	}
	if k.Warmup == 0 {
		k.whole.open(0, k.tracked, len(k.Events))
	}
	if k.show != nil {
		if err := k.show(""); err != nil {
			return err
		}
	}
	return k.startClocks()
}

// fillSlots gives a replication its values at time 0, and tests stop.
func (k *kernel) fillSlots(replication uint64) (err error) {
	k.replication, k.now, k.instant, k.slots[k.Time] = replication, 0, machine.Instant{}, 0
	k.passes, k.still, k.work, k.nextCheck, k.taken = 0, 0, 0, 0, 0
	k.whole.isOpen, k.late.isOpen, k.staleStop, k.staleEvents = false, false, false, k.staleEvents[:0]
	for _, s := range k.sources {
		s.begin(replication)
	}
	if _, err := k.inputs.Fill(k.inputColumns, nil, variates.Lanes{Count: 1, First: replication}); err != nil {
		return k.fail(err)
	}
	for i := range k.Steady {
		k.slots[k.Steady[i].Slot] = k.evaluate(&k.Steady[i].Formula)
	}
	for i, s := range k.initial {
		if k.slots[i], err = k.next(s); err != nil {
			return k.fail(fmt.Errorf("in the first value of %q: %w", k.Tracked[i], err))
		}
	}
	for i := range k.Moving {
		k.slots[k.Moving[i].Slot] = k.evaluate(&k.Moving[i].Formula)
	}
	k.stopped = k.Stop != nil && machine.Holds(k.evaluate(k.Stop))
	return nil
}

// reach runs all the events up to a time, and those at it, unless the replication
// stops first. It may be called again with a later time, even one past the horizon:
// the outcome does not depend on the pauses.
func (k *kernel) reach(ctx context.Context, time float64) error {
	for {
		pause := time
		if !k.whole.isOpen {
			pause = min(pause, k.Warmup)
		}
		if k.taken < len(k.Observed.Times) {
			pause = min(pause, k.Observed.Times[k.taken])
		}
		if err := k.advance(ctx, pause); err != nil || k.stopped {
			return err
		}
		if !k.whole.isOpen && pause == k.Warmup {
			k.whole.open(pause, k.tracked, len(k.Events))
		}
		if k.taken < len(k.Observed.Times) && pause == k.Observed.Times[k.taken] {
			k.observe(k.taken)
			k.taken++
		}
		if math.IsInf(pause, 1) {
			return k.fail(fmt.Errorf("no event can fire after time %.6g, and stop does not hold%s; give a horizon, or widen stop to cover this state", k.now, k.state()))
		}
		if pause == time {
			return nil
		}
	}
}

// openLate opens a second set of books, at the time that has just been reached.
func (k *kernel) openLate(time float64) { k.late.open(time, k.tracked, len(k.Events)) }

func (k *kernel) observe(time int) {
	for i, x := range k.tracked {
		k.observations[k.Observed.Index(i, time)] = x
	}
}

// end is when a finished replication ended.
func (k *kernel) end() float64 {
	if k.stopped {
		return k.now
	}
	return k.Horizon
}

// measure returns the metrics, in the order of Describe, from some books as they stand
// at the time that has been reached. The run can go on, and the next call reuses the row.
func (k *kernel) measure(b *books, time float64) []float64 {
	k.row = b.read(k.row[:0], time, k.tracked, len(k.Events))
	if k.stopped {
		k.row = append(k.row, time, 1)
	} else if k.Stop != nil {
		k.row = append(k.row, time, 0)
	}
	for i := k.taken; i < len(k.Observed.Times); i++ {
		k.observe(i)
	}
	k.row = append(k.row, k.observations...)
	return k.row
}

// state gives the first few variables, to end a clause of an error.
func (k *kernel) state() (text string) {
	const most = 6
	for i, name := range k.Tracked[:min(len(k.Initial), most)] {
		if i == 0 {
			text += ", with"
		} else {
			text += ","
		}
		text += fmt.Sprintf(" %s = %.6g", name, k.slots[i])
	}
	if len(k.Initial) > most {
		text += ", …"
	}
	return text
}
