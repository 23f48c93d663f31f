package events

import (
	"context"
	"math"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/model/events/internal/machine"
)

const (
	// A replication that the horizon cut off is followed to beyondFactor times the
	// horizon, for as many events as it has had and beyondPasses more, but never mostBeyond.
	beyondFactor             = 10
	beyondPasses, mostBeyond = 1 << 8, 1 << 20
	// A tracked slot has perTracked metrics, of which the mean is the one at meanMetric.
	perTracked, meanMetric = 4, 1
)

// offersHalves reports whether the window should be a steady state. It is not if
// an event begins or happens once within it, or it is too short to repeat.
func (m *model) offersHalves() bool {
	if !m.steady || m.Stop != nil || m.Observed.Len() > 0 {
		return false
	}
	for i := 0; i < len(m.Events) && !m.auto; i++ {
		e := &m.Events[i]
		if e.First == nil {
			continue
		}
		if e.First.Fixed == nil || typical(e.First) > m.Warmup+typical(e.Delay) {
			return false
		}
	}
	return m.auto || m.middle() > m.Warmup
}

func (m *model) offersCut() bool { return m.steady && m.Stop != nil && !math.IsInf(m.Horizon, 1) }

// middle is where the window's first half ends, after a whole number of any periods.
func (m *model) middle() float64 {
	half := float64((m.Horizon - m.Warmup) / 2)
	if period := m.period(); period > 0 {
		half = float64(math.Floor(half/period+1e-9) * period)
	}
	return m.onTick(m.Warmup + half)
}

// timeMetric is the index of time, in a model with stop.
func (m *model) timeMetric() int { return perTracked*len(m.Tracked) + len(m.Events) }

// differs reports whether any view that is wanted can differ from the metrics themselves.
func (m *model) differs(views *engine.Views) bool {
	if uncut := views[engine.Uncut]; uncut != nil {
		return uncut[m.timeMetric()] != nil
	}
	return views[engine.Early] != nil && !m.trial().transient()
}

// copyViews makes each view the same as the metrics.
func copyViews(out [][]float64, views *engine.Views) {
	for _, columns := range views {
		for m, column := range columns {
			copy(column, out[m])
		}
	}
}

// RunViews implements engine.Viewer.
func (k *kernel) RunViews(ctx context.Context, first uint64, out [][]float64, views *engine.Views) error {
	defer k.fitWidth()
	if !k.differs(views) {
		err := k.Run(ctx, first, out)
		copyViews(out, views)
		return err
	}
	run, middle := k.runHalves, k.middle()
	if views[engine.Uncut] != nil {
		run = k.runUncut
	}
	for row := range out[0] {
		if err := k.begin(first + uint64(row)); err != nil {
			return err
		}
		if err := run(ctx, middle, out, views, row); err != nil {
			return err
		}
	}
	return nil
}

// finish runs to the end, and fills a row of the metrics.
func (k *kernel) finish(ctx context.Context, out [][]float64, row int) error {
	if err := k.reach(ctx, k.Horizon); err != nil {
		return err
	}
	for m, value := range k.measure(&k.whole, k.end()) {
		out[m][row] = value
	}
	return nil
}

func (k *kernel) runHalves(ctx context.Context, middle float64, out [][]float64, views *engine.Views, row int) error {
	if err := k.reach(ctx, middle); err != nil {
		return err
	}
	views.Put(engine.Early, row, k.measure(&k.whole, middle))
	k.openLate(middle)
	if err := k.finish(ctx, out, row); err != nil {
		return err
	}
	views.Put(engine.Late, row, k.measure(&k.late, k.Horizon))
	k.evenOut(views[engine.Early], out, row, middle-k.Warmup)
	k.evenOut(views[engine.Late], out, row, k.Horizon-middle)
	return nil
}

// evenOut makes a row of one half fit to compare with the other. Counts are scaled to
// the whole window, and whatever a steady state need not hold level takes the whole's value.
func (m *model) evenOut(half, whole [][]float64, row int, span float64) {
	habits := m.trial().habits
	for i, column := range half {
		event := i - perTracked*len(habits)
		switch {
		case column == nil:
		case event < 0 && i%perTracked == meanMetric && !habits[i/perTracked].oneWay():
		case event >= 0 && (m.Events[event].Trigger < machine.Every || m.Events[event].Guarded):
			column[row] *= (m.Horizon - m.Warmup) / span
		default:
			column[row] = whole[i][row]
		}
	}
}

func (k *kernel) runUncut(ctx context.Context, _ float64, out [][]float64, views *engine.Views, row int) error {
	if err := k.finish(ctx, out, row); err != nil {
		return err
	}
	if !k.stopped {
		k.row[k.timeMetric()] = k.beyond()
	}
	views.Put(engine.Uncut, row, k.row)
	return nil
}

// beyond runs on past the horizon, and returns a time that stop holds no sooner than.
// A fault there is not the replication's.
func (k *kernel) beyond() float64 {
	until := min(beyondFactor*k.Horizon, math.MaxFloat64)
	last, lastWork := k.passes+min(k.passes+beyondPasses, mostBeyond), k.work+16*mostBeyond
	for !k.stopped && k.passes < last && k.work < lastWork {
		if k.agenda.entries[0].due > until {
			return until
		}
		if k.pass(k.agenda.entries[0]) != nil {
			break
		}
	}
	return max(k.now, k.Horizon)
}
