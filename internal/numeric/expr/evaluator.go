package expr

import (
	"math"

	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

const (
	// registerBudget is how many values the registers may hold between them:
	// half of a 32 KiB first-level cache, leaving room for inputs and outputs.
	registerBudget = 2048
	// leastWidth keeps the cost of dispatch small however many registers there are.
	leastWidth = 64
	// lineValues is how many values fill a cache line.
	lineValues = 8
)

// Evaluator runs a Program. It is not safe for concurrent use.
type Evaluator struct {
	program *Program
	width   int // rows computed at a time
	slots   [][]float64
}

// NewEvaluator prepares to run p on columns of about width rows. Longer columns
// work too, a piece at a time.
func (p *Program) NewEvaluator(width int) *Evaluator {
	width = max(width, 1)
	if p.registers > 0 {
		width = min(width, max(registerBudget/p.registers/leastWidth, 1)*leastWidth)
	}
	width = (width + lineValues - 1) / lineValues * lineValues
	first := len(p.used) + p.outputs
	e := &Evaluator{program: p, width: width, slots: make([][]float64, first+p.registers)}
	memory := make([]float64, p.registers*width)
	for i := range p.registers {
		e.slots[first+i] = memory[i*width : (i+1)*width]
	}
	return e
}

// Run fills the outputs, which all have one length, from as many rows of the
// inputs. No output may overlap another column. Run does not allocate.
func (e *Evaluator) Run(inputs, outputs [][]float64) {
	p := e.program
	if p.outputs == 0 {
		return
	}
	count := len(outputs[0])
	for from := 0; from < count; from += e.width {
		to := min(from+e.width, count)
		for i, used := range p.used {
			if used {
				e.slots[i] = inputs[i][from:to]
			}
		}
		for i, column := range outputs[:p.outputs] {
			e.slots[len(p.used)+i] = column[from:to]
		}
		e.execute(to - from)
	}
}

// execute runs the program on the first n rows of the slots.
func (e *Evaluator) execute(n int) {
	slots, code := e.slots, e.program.code
	for i := range code {
		in := &code[i]
		dst := slots[in.dst][:n]
		switch in.op.arity() {
		case 0:
			vec.Fill(dst, in.scalar)
		case 1:
			unaryColumn(in.op, dst, slots[in.args[0]][:n], in.scalar)
		case 2:
			binaryColumn(in.op, dst, slots[in.args[0]][:n], slots[in.args[1]][:n])
		default:
			whereColumn(dst, slots[in.args[0]], slots[in.args[1]], slots[in.args[2]])
		}
	}
}

func unaryColumn(o op, dst, x []float64, c float64) {
	switch o {
	case opCopy:
		copy(dst, x)
	case opAddScalar:
		vec.AddScalar(dst, x, c)
	case opMulScalar:
		vec.MulScalar(dst, x, c)
	case opDivScalar:
		vec.DivScalar(dst, x, c)
	case opMinScalar:
		vec.MinScalar(dst, x, c)
	case opMaxScalar:
		vec.MaxScalar(dst, x, c)
	case opScalarSub:
		vec.ScalarSub(dst, c, x)
	case opScalarDiv:
		vec.ScalarDiv(dst, c, x)
	case opSqrt:
		vec.Sqrts(dst, x)
	case opExp:
		vec.Exps(dst, x)
	case opLog:
		vec.Logs(dst, x)
	case opNormalQuantile:
		vec.NormalQuantiles(dst, x)
	case opNot:
		each(dst, x, not)
	case opAbs:
		each(dst, x, func(x float64) float64 { return math.Abs(x) })
	case opFloor:
		each(dst, x, func(x float64) float64 { return math.Floor(x) })
	case opCeil:
		each(dst, x, func(x float64) float64 { return math.Ceil(x) })
	default:
		each(dst, x, unary[o])
	}
}

func binaryColumn(o op, dst, x, y []float64) {
	switch o {
	case opAdd:
		vec.Add(dst, x, y)
	case opSub:
		vec.Sub(dst, x, y)
	case opMul:
		vec.Mul(dst, x, y)
	case opDiv:
		vec.Div(dst, x, y)
	case opMin:
		vec.Min(dst, x, y)
	case opMax:
		vec.Max(dst, x, y)
	case opLess:
		vec.Less(dst, x, y)
	case opLessEqual:
		vec.AtMost(dst, x, y)
	case opGreater:
		vec.Less(dst, y, x)
	case opGreaterEqual:
		vec.AtMost(dst, y, x)
	case opEqual:
		vec.Equal(dst, x, y)
	case opNotEqual:
		eachPair(dst, x, y, notEqual)
	case opAnd:
		eachPair(dst, x, y, and)
	case opOr:
		eachPair(dst, x, y, or)
	default:
		eachPair(dst, x, y, binary[o])
	}
}

// each and eachPair are inlined together with an f that is named at the call,
// which is why the cheap operations have cases of their own above.
func each(dst, x []float64, f func(x float64) float64) {
	x = x[:len(dst)]
	for i := range dst {
		dst[i] = f(x[i])
	}
}

func eachPair(dst, x, y []float64, f func(x, y float64) float64) {
	x, y = x[:len(dst)], y[:len(dst)]
	for i := range dst {
		dst[i] = f(x[i], y[i])
	}
}

func whereColumn(dst, condition, x, y []float64) {
	condition, x, y = condition[:len(dst)], x[:len(dst)], y[:len(dst)]
	for i := range dst {
		dst[i] = where(condition[i], x[i], y[i])
	}
}
