package expr

// A Row runs a Program on the first row of its columns, with an Evaluator's bits
// but without the cost of calling a vector kernel for each operation. It is not
// safe for concurrent use.
type Row struct {
	program *Program
	inputs  []int // those that are used
	slots   []float64
}

// NewRow prepares to run p on one row at a time.
func (p *Program) NewRow() *Row {
	r := &Row{program: p, slots: make([]float64, len(p.used)+p.outputs+p.registers)}
	for i, used := range p.used {
		if used {
			r.inputs = append(r.inputs, i)
		}
	}
	return r
}

// Run sets the first row of the outputs from that of the inputs. It does not allocate.
func (r *Row) Run(inputs, outputs [][]float64) {
	p, slots := r.program, r.slots
	for _, i := range r.inputs {
		slots[i] = inputs[i][0]
	}
	for i := range p.code {
		in := &p.code[i]
		x, c := slots[in.args[0]], in.scalar
		switch in.op {
		case opNumber:
			x = c
		case opCopy:
		case opAddScalar:
			x += c
		case opMulScalar:
			x = float64(x * c)
		case opDivScalar:
			x /= c
		case opMinScalar:
			x = min(x, c)
		case opMaxScalar:
			x = max(x, c)
		case opScalarSub:
			x = c - x
		case opScalarDiv:
			x = c / x
		case opAdd:
			x += slots[in.args[1]]
		case opLess:
			x = less(x, slots[in.args[1]])
		case opGreater:
			x = less(slots[in.args[1]], x)
		case opLessEqual:
			x = lessEqual(x, slots[in.args[1]])
		case opAnd:
			x = and(x, slots[in.args[1]])
		case opNot:
			x = not(x)
		default:
			x = in.op.apply(x, slots[in.args[1]], slots[in.args[2]])
		}
		slots[in.dst] = x
	}
	for i, x := range slots[len(p.used):][:p.outputs] {
		outputs[i][0] = x
	}
}
