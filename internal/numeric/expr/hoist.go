package expr

import "slices"

// Constant gives the value of a defined name that depends on no input.
func (b *Builder) Constant(name string) (float64, bool) {
	r, known := b.names[name]
	if !known {
		return 0, false
	}
	return b.constant(r)
}

// OutputName makes an input or a definition the next output column, and returns its index.
func (b *Builder) OutputName(name string) int {
	b.outputs = append(b.outputs, b.names[name])
	return len(b.outputs) - 1
}

// Rebind makes a name mean an output's value in later expressions.
func (b *Builder) Rebind(name string, output int) { b.names[name] = b.outputs[output] }

// Outputs is the number of output columns.
func (p *Program) Outputs() int { return p.outputs }

// Hoist splits a program that is run again and again. The outputs of once are
// whatever p computes from the steady inputs alone. The rest takes those as
// further inputs, after p's own, uses no steady input, and gives p's bits.
func (p *Program) Hoist(steady func(input int) bool) (once, rest *Program) {
	early, late := NewBuilder(nil), NewBuilder(nil)
	for range p.used {
		early.Input("")
		late.Input("")
	}
	// A node's copy is in late if it moves, and otherwise in early.
	copies, moves := make([]ref, len(p.nodes)), make([]bool, len(p.nodes))
	passed := map[ref]ref{}
	inLate := func(r ref) ref {
		switch _, done := passed[r]; {
		case moves[r]:
			return copies[r]
		case p.nodes[r].op == opNumber:
			return late.intern(p.nodes[r])
		case !done:
			early.outputs = append(early.outputs, copies[r])
			input := late.Input("")
			passed[r] = late.inputs[input]
		}
		return passed[r]
	}
	for r, n := range p.nodes {
		args := n.args[:n.op.arity()]
		moves[r] = n.op == opName && !steady(int(n.bits)) || slices.ContainsFunc(args, func(arg ref) bool { return moves[arg] })
		into, find := early, func(arg ref) ref { return copies[arg] }
		if moves[r] {
			into, find = late, inLate
		}
		for i, arg := range args {
			args[i] = find(arg)
		}
		copies[r] = into.intern(n)
	}
	for _, r := range p.results {
		late.outputs = append(late.outputs, inLate(r))
	}
	return early.Build(), late.Build()
}
