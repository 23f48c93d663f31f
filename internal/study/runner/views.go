package runner

import (
	"math"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/internal/numeric/stats"
)

// A Watch asks for some metrics' summaries to carry checks on the model's window.
type Watch struct {
	// Metrics are the model's own, or derived.
	Metrics []int
	// Halves asks for stats.Drift, and Cut for stats.Cut.
	Halves, Cut bool
}

// A viewer holds a block of each view that a job's watch needs. Its columns are
// nil where no watched metric depends on them.
type viewer struct {
	columns engine.Views
	// window is the part of columns that the kernel is filling.
	window engine.Views
}

// newViewer returns nil if nothing is watched.
func newViewer(job Job, own, rows int) *viewer {
	if len(job.Watch.Metrics) == 0 {
		return nil
	}
	needed := make([]bool, own+job.Derived)
	for _, m := range job.Watch.Metrics {
		needed[m] = true
		for other := 0; m >= own && other < len(needed); other++ {
			needed[other] = needed[other] || other >= own || job.Derive.Uses(other)
		}
	}
	v := &viewer{}
	for view, wanted := range [engine.ViewCount]bool{engine.Early: job.Watch.Halves, engine.Late: job.Watch.Halves, engine.Uncut: job.Watch.Cut} {
		if !wanted {
			continue
		}
		v.columns[view], v.window[view] = make([][]float64, len(needed)), make([][]float64, len(needed))
		for m := range needed {
			if needed[m] {
				v.columns[view][m] = make([]float64, rows)
			}
		}
	}
	return v
}

// rows returns a range of the rows of the first so many metrics.
func (v *viewer) rows(from, to, metrics int) *engine.Views {
	for view, columns := range v.columns {
		if columns == nil {
			continue
		}
		v.window[view] = v.window[view][:metrics]
		for m, column := range columns[:metrics] {
			if column != nil {
				v.window[view][m] = column[from:to:to]
			}
		}
	}
	return &v.window
}

// deriveViews works out the derived metrics in each view, if one is watched.
func (s *simulator) deriveViews(rows int) {
	for _, columns := range s.viewer.rows(0, rows, s.own+s.job.Derived) {
		if len(columns) > s.own && columns[s.own] != nil {
			s.derive.Run(columns[:s.own], columns[s.own:])
		}
	}
}

// A check pools one metric's difference between two ways of measuring it.
type check struct {
	metric      int
	kind        stats.Companion
	accumulator *stats.Accumulator
}

func newChecks(w Watch) (checks []check) {
	for _, m := range w.Metrics {
		if w.Halves {
			checks = append(checks, check{m, stats.Drift, stats.NewAccumulator(false)})
		}
		if w.Cut {
			checks = append(checks, check{m, stats.Cut, stats.NewAccumulator(false)})
		}
	}
	return checks
}

// add pools the first rows of the simulator's block, and uses up its views of the metric.
func (c check) add(s *simulator, rows int) {
	views := &s.viewer.columns
	var more, less []float64
	if c.kind == stats.Drift {
		more, less = views[engine.Late][c.metric], views[engine.Early][c.metric]
	} else {
		more, less = views[engine.Uncut][c.metric], s.columns[c.metric]
	}
	for row := range rows {
		more[row] -= less[row]
	}
	for _, row := range s.skipped {
		more[row] = math.NaN()
	}
	c.accumulator.Add(more[:rows])
}
