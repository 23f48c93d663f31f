package expr

import (
	"math"
	"slices"
)

// Program is a list of column operations. It is immutable, so threads may share
// it, each through its own Evaluator.
//
// Instructions address columns by slot: the inputs, then the outputs, then
// registers for what lies between.
type Program struct {
	code      []instruction
	used      []bool // by input
	outputs   int
	registers int
	// nodes and results are the same program as a graph, for Lock and Probe.
	nodes    []node
	results  []ref
	switches []Switch
}

type instruction struct {
	op     op // opNumber fills dst with scalar
	dst    int32
	args   [3]int32
	scalar float64
}

// Uses reports whether any output depends on the input with this index. Run
// never touches the column of one that is unused, which may be nil.
func (p *Program) Uses(input int) bool { return p.used[input] }

// IsZero reports whether an output is the constant 0.
func (p *Program) IsZero(output int) bool { return p.nodes[p.results[output]] == node{op: opNumber} }

// Constants gives the value of each output that depends on no input and is
// finite, and nil for the others.
func (p *Program) Constants() []*float64 {
	values := make([]*float64, p.outputs)
	for _, in := range p.code {
		output := int(in.dst) - len(p.used)
		if in.op == opNumber && output >= 0 && output < p.outputs && math.Abs(in.scalar) <= math.MaxFloat64 {
			values[output] = new(in.scalar)
		}
	}
	return values
}

// Build compiles what the outputs so far need. The Builder remains usable.
func (b *Builder) Build() *Program {
	p := &Program{
		code:    make([]instruction, 0, len(b.nodes)),
		used:    make([]bool, len(b.inputs)),
		outputs: len(b.outputs),
	}
	a := allocator{Builder: b, program: p, places: make([]place, len(b.nodes))}
	a.countReaders()
	for i, r := range b.inputs {
		p.used[i] = a.places[r].readers > 0
		a.pin(r, i)
	}
	for i, r := range b.outputs {
		if b.nodes[r].op != opNumber && !a.places[r].pinned {
			a.pin(r, len(b.inputs)+i)
		}
	}
	for r, n := range b.nodes {
		if n.op.arity() > 0 && a.places[r].readers > 0 {
			a.compute(n, &a.places[r])
		}
	}
	for i, r := range b.outputs {
		a.deliver(r, int32(len(b.inputs)+i))
	}
	p.keep(b, nil)
	return p
}

// An allocator gives each needed node a slot. It reuses the register freed
// last, which is the likeliest to be in the cache.
type allocator struct {
	*Builder
	program *Program
	places  []place // by node
	free    []int32
}

type place struct {
	slot    int32
	readers int32 // operands and outputs yet to read it
	pinned  bool  // the slot is one of the caller's columns
}

func (a *allocator) countReaders() {
	for _, r := range a.outputs {
		a.places[r].readers++
	}
	for r, n := range slices.Backward(a.nodes) {
		if a.places[r].readers > 0 {
			for _, arg := range n.args[:n.op.arity()] {
				a.places[arg].readers++
			}
		}
	}
}

func (a *allocator) pin(r ref, slot int) {
	a.places[r].slot, a.places[r].pinned = int32(slot), true
}

func (a *allocator) register() int32 {
	if last := len(a.free) - 1; last >= 0 {
		slot := a.free[last]
		a.free = a.free[:last]
		return slot
	}
	a.program.registers++
	return int32(len(a.inputs) + len(a.outputs) + a.program.registers - 1)
}

func (a *allocator) emit(in instruction) { a.program.code = append(a.program.code, in) }

// compute emits n. Its result may overwrite an operand that nothing else reads.
func (a *allocator) compute(n node, result *place) {
	in := instruction{op: n.op, scalar: math.Float64frombits(n.bits)}
	args := n.args[:n.op.arity()]
	for i, r := range args {
		in.args[i] = a.places[r].slot
		// Filling a register afresh is cheaper than keeping it in the cache.
		if x, ok := a.constant(r); ok {
			in.args[i] = a.register()
			a.emit(instruction{op: opNumber, dst: in.args[i], scalar: x})
		}
	}
	for i, r := range args {
		operand := &a.places[r]
		operand.readers--
		if a.nodes[r].op == opNumber || operand.readers == 0 && !operand.pinned {
			a.free = append(a.free, in.args[i])
		}
	}
	if !result.pinned {
		result.slot = a.register()
	}
	in.dst = result.slot
	a.emit(in)
}

// deliver writes an output that was not computed in place: a constant, an input
// or a repeat of another output.
func (a *allocator) deliver(r ref, slot int32) {
	if x, ok := a.constant(r); ok {
		a.emit(instruction{op: opNumber, dst: slot, scalar: x})
	} else if from := a.places[r].slot; from != slot {
		a.emit(instruction{op: opCopy, dst: slot, args: [3]int32{from}})
	}
}
