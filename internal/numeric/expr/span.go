package expr

import (
	"math"

	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// A Span bounds a value, but for rounding. With NaN at both ends the value is
// NaN throughout, and a value that is NaN only in places spans everything.
type Span struct{ Low, High float64 }

// Between returns the span with the ends a and b, in either order.
func Between(a, b float64) Span {
	switch {
	case a <= b:
		return Span{a, b}
	case b < a:
		return Span{b, a}
	}
	return anything()
}

func anything() Span { return Span{math.Inf(-1), math.Inf(1)} }

func (s Span) join(t Span) Span { return Between(min(s.Low, t.Low), max(s.High, t.High)) }

func (s Span) holdsZero() bool { return s.Low <= 0 && s.High >= 0 }

// single reports whether the span is one value, which may be NaN.
func (s Span) single() bool { return !(s.Low < s.High) }

// Truth reports whether the value may be true, and whether it may be false or NaN.
func (s Span) Truth() (mayHold, mayFail bool) {
	return s.Low < 0 || s.High > 0, !(s.Low > 0 || s.High < 0)
}

func verdict(mayHold, mayFail bool) Span { return Span{float64(bit(!mayFail)), float64(bit(mayHold))} }

// span bounds a node's value, given bounds on its operands.
func (n *node) span(x, y, z Span) Span {
	o := n.op
	if o >= opAddScalar && o <= opScalarDiv {
		c := math.Float64frombits(n.bits)
		y = Span{c, c}
		if o >= opScalarSub {
			x, y = y, x
		}
		o = plainForms[o]
	}
	switch {
	case o == opWhere:
		switch mayHold, mayFail := x.Truth(); {
		case math.IsNaN(x.Low):
			return x
		case !mayFail:
			return y
		case !mayHold:
			return z
		}
		return y.join(z)
	case o.arity() == 1:
		return unarySpan(o, x)
	case x.single() && y.single() || math.IsNaN(x.Low) || math.IsNaN(y.Low):
		value := binary[o](x.Low, y.Low)
		return Span{value, value}
	}
	return binarySpan(o, x, y)
}

// plainForms gives the operation behind each that holds a constant.
var plainForms = [...]op{
	opAddScalar: opAdd, opMulScalar: opMul, opDivScalar: opDiv, opMinScalar: opMin, opMaxScalar: opMax,
	opScalarSub: opSub, opScalarDiv: opDiv,
}

func unarySpan(o op, x Span) Span {
	low, high := unary[o](x.Low), unary[o](x.High)
	if x.single() || math.IsNaN(low) && math.IsNaN(high) && (x.High < 0 || o == opNormalQuantile && x.Low > 1) {
		return Span{low, low}
	}
	ends := Between(low, high)
	// passes reports whether x holds phase plus a multiple of period.
	passes := func(phase, period float64) bool {
		return math.Floor((x.High-phase)/period) >= (x.Low-phase)/period
	}
	switch o {
	case opNot:
		mayHold, mayFail := x.Truth()
		return verdict(mayFail, mayHold)
	case opAbs:
		if x.holdsZero() {
			ends.Low = 0
		}
	case opSin, opCos:
		peak := 0.0
		if o == opSin {
			peak = math.Pi / 2
		}
		if passes(peak, 2*math.Pi) {
			ends.High = 1
		}
		if passes(peak+math.Pi, 2*math.Pi) {
			ends.Low = -1
		}
	case opTan:
		if passes(math.Pi/2, math.Pi) {
			return anything()
		}
	}
	// Every other function is monotonic.
	return ends
}

func binarySpan(o op, x, y Span) Span {
	switch o {
	case opAdd:
		return Between(x.Low+y.Low, x.High+y.High)
	case opSub:
		return Between(x.Low-y.High, x.High-y.Low)
	case opLess:
		return verdict(x.Low < y.High, x.High >= y.Low)
	case opLessEqual:
		return verdict(x.Low <= y.High, x.High > y.Low)
	case opGreater:
		return binarySpan(opLess, y, x)
	case opGreaterEqual:
		return binarySpan(opLessEqual, y, x)
	case opEqual:
		return verdict(x.Low <= y.High && y.Low <= x.High, true)
	case opNotEqual:
		return verdict(true, x.Low <= y.High && y.Low <= x.High)
	case opAnd, opOr:
		xHolds, xFails := x.Truth()
		yHolds, yFails := y.Truth()
		if o == opAnd {
			return verdict(xHolds && yHolds, xFails || yFails)
		}
		return verdict(xHolds || yHolds, xFails && yFails)
	case opDiv:
		if y.holdsZero() {
			return anything()
		}
	case opMod:
		q := binarySpan(opDiv, x, y)
		if math.Floor(q.Low) != math.Floor(q.High) || y.single() && mod(x.Low, y.Low) > mod(x.High, y.Low) {
			return y.join(Span{})
		}
	case opPow:
		switch {
		case x.Low < 0 && !y.single(), x.holdsZero() && y.Low < 0:
			return anything()
		case x.High < 0 && math.IsNaN(vec.Pow(x.High, y.Low)):
			return Span{math.NaN(), math.NaN()}
		case x.holdsZero():
			return corners(o, x, y).join(Span{})
		}
	}
	return corners(o, x, y)
}

// corners bounds an operation that is monotonic in each operand.
func corners(o op, x, y Span) Span {
	f := binary[o]
	s := Between(f(x.Low, y.Low), f(x.High, y.Low))
	if y.single() {
		return s
	}
	return s.join(Between(f(x.Low, y.High), f(x.High, y.High)))
}
