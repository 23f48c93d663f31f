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
	Code{p.code}.Run(slots)
	for i, x := range slots[len(p.used):][:p.outputs] {
		outputs[i][0] = x
	}
}
