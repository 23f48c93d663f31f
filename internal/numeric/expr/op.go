package expr

import (
	"math"

	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// An op is an operation. The order of the groups is what arity relies on.
type op uint8

const (
	// No operand.
	opNumber op = iota
	opName

	// One operand.
	opNeg
	opNot
	opAbs
	opSqrt
	opExp
	opLog
	opLog2
	opLog10
	opSin
	opCos
	opTan
	opAtan
	opTanh
	opNormalCDF
	opNormalQuantile
	opFloor
	opCeil
	opRound

	// One column and a constant; only in programs.
	opCopy
	opAddScalar
	opMulScalar
	opDivScalar
	opMinScalar
	opMaxScalar
	opScalarSub
	opScalarDiv

	// Two operands.
	opAdd
	opSub
	opMul
	opDiv
	opMod
	opPow
	opMin
	opMax
	opLess
	opLessEqual
	opGreater
	opGreaterEqual
	opEqual
	opNotEqual
	opAnd
	opOr

	// Three operands.
	opWhere
)

func (o op) arity() int {
	switch {
	case o < opNeg:
		return 0
	case o < opAdd:
		return 1
	case o < opWhere:
		return 2
	}
	return 3
}

// apply defines the result of every operation that the parser emits.
func (o op) apply(x, y, z float64) float64 {
	switch o.arity() {
	case 1:
		return unary[o](x)
	case 2:
		return binary[o](x, y)
	}
	return where(x, y, z)
}

var unary = [...]func(x float64) float64{
	opNeg:   func(x float64) float64 { return -x },
	opNot:   not,
	opAbs:   math.Abs,
	opSqrt:  math.Sqrt,
	opExp:   vec.Exp,
	opLog:   vec.Log,
	opLog2:  vec.Log2,
	opLog10: vec.Log10,
	opSin:   vec.Sin,
	opCos:   vec.Cos,
	opTan:   vec.Tan,
	opFloor: math.Floor,
	opCeil:  math.Ceil,
	opRound: math.Round,

	opAtan:           vec.Atan,
	opTanh:           vec.Tanh,
	opNormalCDF:      vec.NormalCDF,
	opNormalQuantile: vec.NormalQuantile,
}

var binary = [...]func(x, y float64) float64{
	opAdd:          func(x, y float64) float64 { return x + y },
	opSub:          func(x, y float64) float64 { return x - y },
	opMul:          func(x, y float64) float64 { return float64(x * y) },
	opDiv:          func(x, y float64) float64 { return x / y },
	opMod:          mod,
	opPow:          power,
	opMin:          func(x, y float64) float64 { return min(x, y) },
	opMax:          func(x, y float64) float64 { return max(x, y) },
	opLess:         less,
	opLessEqual:    lessEqual,
	opGreater:      func(x, y float64) float64 { return less(y, x) },
	opGreaterEqual: func(x, y float64) float64 { return lessEqual(y, x) },
	opEqual:        equal,
	opNotEqual:     notEqual,
	opAnd:          and,
	opOr:           or,
}

// bit compiles to a flag read. Conditions on random data go through it because
// a branch on them would be mispredicted half the time.
func bit(b bool) uint64 {
	if b {
		return 1
	}
	return 0
}

const (
	oneBits = 0x3ff0000000000000
	nanBits = 0x7ff8000000000000
)

// truth turns a bit into 0 or 1, or into NaN if x or y is missing.
func truth(b uint64, x, y float64) float64 {
	if math.IsNaN(x) || math.IsNaN(y) {
		return math.Float64frombits(nanBits)
	}
	return math.Float64frombits(-b & oneBits)
}

func less(x, y float64) float64      { return truth(bit(x < y), x, y) }
func lessEqual(x, y float64) float64 { return truth(bit(x <= y), x, y) }
func equal(x, y float64) float64     { return truth(bit(x == y), x, y) }
func notEqual(x, y float64) float64  { return truth(bit(x != y), x, y) }
func and(x, y float64) float64       { return truth(bit(x != 0)&bit(y != 0), x, y) }
func or(x, y float64) float64        { return truth(bit(x != 0)|bit(y != 0), x, y) }
func not(x float64) float64          { return truth(bit(x == 0), x, 0) }

func where(condition, x, y float64) float64 {
	if math.IsNaN(condition) {
		return condition
	}
	mask := -bit(condition != 0)
	return math.Float64frombits(math.Float64bits(x)&mask | math.Float64bits(y)&^mask)
}

// mod is the floored remainder, which has the sign of y.
func mod(x, y float64) float64 {
	// A small quotient is right or one too high, and either way the fused
	// remainder is rounded once at most. math.Mod is exact but much slower.
	q := math.Floor(x / y)
	r := math.FMA(-q, y, x)
	if !(math.Abs(q) < 1<<52) || math.IsNaN(r) {
		r = math.Mod(x, y)
	}
	if r == 0 {
		return math.Copysign(0, y)
	}
	if (r < 0) != (y < 0) {
		return r + y
	}
	return r
}

// power is x^y. The cheap forms depend on the value of y, not on how it was
// written, so that Builder.power may pick them ahead of time.
func power(x, y float64) float64 {
	switch y {
	case -1:
		return 1 / x
	case 0.5:
		return math.Sqrt(x)
	case 1:
		return x
	case 2:
		return float64(x * x)
	case 3:
		return float64(x * x * x)
	case 4:
		return float64((x * x) * (x * x))
	}
	return vec.Pow(x, y)
}
