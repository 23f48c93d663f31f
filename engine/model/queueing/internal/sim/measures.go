package sim

import (
	"math"

	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
)

// measures averages the study's own expressions over those who leave. Each has two sums: of its values, and their count.
var measures = extension{
	when: system.Measures,
	sums: func(sys *system.System) int { return 2 * len(sys.Measures) },
	install: func(l *loop, first int) {
		formulas := make([]formula, len(l.sys.Measures))
		for i, m := range l.sys.Measures {
			formulas[i] = newFormula(m.Formula)
		}
		l.onLeave = append(l.onLeave, func(c *customer, lost bool) {
			if c.parent == nil {
				l.score(formulas, l.books.sums[first:], c, lost)
			}
		})
	},
	metrics: func(sys *system.System) (names []string) {
		for _, m := range sys.Measures {
			names = append(names, m.Name)
		}
		return names
	},
	measure: func(b *books, first int, _ float64, row []float64) []float64 {
		for i := range b.sys.Measures {
			row = append(row, b.sums[first+2*i]/b.sums[first+2*i+1])
		}
		return row
	},
}

// score adds one who leaves to each measure that has a value for them.
func (l *loop) score(formulas []formula, sums []float64, c *customer, lost bool) {
	for i := range formulas {
		x := l.evaluate(&formulas[i], c, lost)
		if math.IsNaN(x) {
			continue
		}
		sums[2*i] += x
		sums[2*i+1]++
		if t := l.books.singles.measure(i); t != nil {
			t.add(x)
		}
	}
}

// A measureTap passes on the single values behind one of the study's measures. out is nil if they are not wanted.
type measureTap struct {
	out    outlet
	values []float64
}

// measure returns a measure's tap, or nil if it is shut or not wanted. s may be nil.
func (s *singles) measure(i int) *measureTap {
	if s == nil || s.shut || s.measures[i].out == nil {
		return nil
	}
	return &s.measures[i]
}

func (t *measureTap) add(x float64) {
	t.values = append(t.values, x)
	if len(t.values) == tapSize {
		t.flush()
	}
}

func (t *measureTap) flush() {
	if len(t.values) > 0 {
		t.out(t.values)
	}
	t.values = t.values[:0]
}
