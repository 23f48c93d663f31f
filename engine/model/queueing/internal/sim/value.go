package sim

import (
	"fmt"
	"math"

	"github.com/croupier-sim/croupier/engine/model/internal/draw"
	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/numeric/expr"
)

// A formula is the working state of a system.Formula. Its columns have one row.
type formula struct {
	variables       []system.Variable
	row             *expr.Row
	inputs, outputs [][]float64
}

func newFormula(spec system.Formula) formula {
	return formula{spec.Variables, spec.Program.NewRow(), oneRow(len(spec.Variables)), oneRow(spec.Program.Outputs())}
}

func oneRow(columns int) [][]float64 {
	values, row := make([]float64, columns), make([][]float64, columns)
	for i := range row {
		row[i] = values[i : i+1]
	}
	return row
}

// evaluate works out a formula for a customer, and returns its first output. lost is for a measure.
func (l *loop) evaluate(f *formula, c *customer, lost bool) float64 {
	for i, v := range f.variables {
		var x float64
		switch v.Kind {
		case system.AttributeValue:
			x = c.attributes[v.Index]
		case system.CustomerPriority:
			x = priorityOf(c.order)
		case system.Clock:
			x = l.time()
		case system.StationQueue:
			x = float64(l.stations[v.Index].unserved())
		case system.StationPresent:
			x = float64(l.stations[v.Index].present)
		case system.ResourceFree:
			x = l.resourceFree(v.Index)
		case system.CustomerResponse:
			x = l.sys.Scale.Time(onPaper(c.before.waited+c.before.served, l.now))
		case system.CustomerWait:
			x = l.sys.Scale.Time(onPaper(c.before.waited, l.now))
		case system.CustomerLost:
			if lost {
				x = 1
			}
		}
		f.inputs[i][0] = x
	}
	f.row.Run(f.inputs, f.outputs)
	return f.outputs[0][0]
}

// onPaper returns a stay that ended at a time, as a whole number if only the clock's rounding parts it from one.
func onPaper(stay, now float64) float64 {
	if whole := math.Round(stay); whole > 0 && math.Abs(stay-whole) <= noise*now {
		return whole
	}
	return stay
}

// unserved counts those whom the metric queue counts: all who are present but not being served.
func (s *station) unserved() int {
	serving := s.busy - s.held
	if s.Discipline == system.Sharing {
		serving = min(serving, s.working)
	}
	return s.present - serving
}

// priorityOf undoes priorityOrder.
func priorityOf(order uint64) float64 {
	if order > math.MaxInt64 {
		return math.Float64frombits(order)
	}
	return math.Float64frombits(math.MaxInt64 - order)
}

// A varying is the working state of a system.Varying. Its nth draw takes the same
// random numbers whatever its parameters are.
type varying struct {
	formula
	spec               *system.Varying
	stream             random.Stream
	replication, drawn uint64
	value              [1]float64
	// unit draws ahead for an exponential family, at a mean of 1.
	unit draw.Reader
}

// unitExponential has a valid rate, so there is no error.
var unitExponential, _ = random.ExponentialRate(1)

// Begin moves to the first draw of a replication.
func (v *varying) Begin(replication uint64) {
	v.replication, v.drawn = replication, 0
	v.unit.Begin(replication)
}

func (o *opener) varying(spec *system.Varying, name ...string) *varying {
	v := &varying{formula: newFormula(spec.Formula), spec: spec}
	if spec.Family != nil {
		v.stream = o.streams.Named(name...)
		v.unit = draw.NewReader(unitExponential, v.stream, o.size)
		o.opened = append(o.opened, v)
	}
	return v
}

// next draws from the family, with the parameters last worked out.
func (v *varying) next() (float64, error) {
	v.drawn++
	if v.spec.ByMean || v.spec.ByRate {
		// Any other parameter is left for the family to judge.
		if unit, x := v.unit.Next(), v.outputs[0][0]; x > 1e-75 && x < 1e75 {
			if v.spec.ByRate {
				return unit / x, nil
			}
			return float64(unit * x), nil
		}
	}
	_, err := v.spec.Family.Fill(v.value[:], v.outputs, v.stream.Along(v.replication, v.drawn-1))
	return v.value[0], err
}

// value returns a reader's next value for a customer. It is never NaN, and is 0
// if the replication has failed over it.
func (l *loop) value(r *reader, c *customer) float64 {
	v := r.varying
	if v == nil {
		return r.Next()
	}
	x := l.evaluate(&v.formula, c, false)
	if v.spec.Family != nil {
		var err error
		if x, err = v.next(); err != nil {
			l.fail(fmt.Errorf("at time %.6g: %w", l.time(), err))
			return 0
		}
	}
	if math.IsNaN(x) {
		return l.refuse(r, x, "it must be a number; look for 0/0, or the root or logarithm of a negative number")
	}
	return x
}

// durationFor is duration for a reader that may depend on the customer. The result may be +Inf.
func (l *loop) durationFor(r *reader, c *customer) float64 {
	if r.varying == nil {
		return l.duration(r)
	}
	x := l.value(r, c)
	if x < 0 {
		return l.refuse(r, x, "a duration cannot be negative; write max(0, …), or give a distribution low: 0")
	}
	// Abs turns -0 into the 0 that the calendar can order.
	return l.sys.Scale.Ticks(math.Abs(x))
}

// refuse fails the replication over a reader's value, and returns 0 to go on with.
func (l *loop) refuse(r *reader, x float64, why string) float64 {
	l.fail(fmt.Errorf("%s: the value is %.6g at time %.6g, but %s", r.Draw.Where, x, l.time(), why))
	return 0
}
