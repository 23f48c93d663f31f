package sim

import (
	"math"

	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
	"github.com/croupier-sim/croupier/internal/numeric/expr"
)

// lineMeasures works out the study's measures for a line, a block of departures at
// a time. A line has no other extension, so the books' sums are all the measures'.
type lineMeasures struct {
	evaluators []*expr.Evaluator
	// columns has room for a variable of each kind, and values for a measure.
	columns         [system.CustomerLost + 1][fullBlock]float64
	values          [fullBlock]float64
	inputs, outputs [][]float64
}

// newLineMeasures returns nil if there are none.
func newLineMeasures(sys *system.System) *lineMeasures {
	if len(sys.Measures) == 0 {
		return nil
	}
	m := &lineMeasures{outputs: make([][]float64, 1)}
	for _, measure := range sys.Measures {
		m.evaluators = append(m.evaluators, measure.Program.NewEvaluator(fullBlock))
	}
	for i := range fullBlock {
		m.columns[system.CustomerPriority][i] = priorityOf(priorityOrder(sys.Sources[0].Priority))
	}
	return m
}

// score adds those of the block who leave within the window to the measures.
func (l *line) score() {
	m, b, scale := l.measures, l.block, l.sys.Scale
	for first := b.firstAfter(l.window.open); first < len(b.time); first += fullBlock {
		times := b.time[first:min(first+fullBlock, len(b.time))]
		for j, s := range b.before[first:][:len(times)] {
			m.columns[system.Clock][j] = scale.Time(times[j])
			m.columns[system.CustomerWait][j] = scale.Time(onPaper(s.waited, times[j]))
			m.columns[system.CustomerResponse][j] = scale.Time(onPaper(s.waited+s.served, times[j]))
		}
		for i, evaluator := range m.evaluators {
			m.inputs, m.outputs[0] = m.inputs[:0], m.values[:len(times)]
			for _, v := range l.sys.Measures[i].Variables {
				m.inputs = append(m.inputs, m.columns[v.Kind][:len(times)])
			}
			evaluator.Run(m.inputs, m.outputs)
			l.addValues(i, m.outputs[0], times)
		}
	}
}

// addValues books one measure's values, of customers who left at those times.
func (l *line) addValues(measure int, values, times []float64) {
	sum, count := l.books.sums[2*measure], l.books.sums[2*measure+1]
	early, tap := l.books.early, l.books.singles.measure(measure)
	for j, x := range values {
		if math.IsNaN(x) {
			continue
		}
		sum, count = sum+x, count+1
		if early != nil && times[j] <= l.half.close {
			early.sums[2*measure], early.sums[2*measure+1] = sum, count
		}
		if tap != nil {
			tap.add(x)
		}
	}
	l.books.sums[2*measure], l.books.sums[2*measure+1] = sum, count
}
