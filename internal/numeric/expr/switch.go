package expr

import (
	"math"
	"slices"
)

// A Switch is a place where a program jumps or bends: a comparison, min, max,
// abs, floor, ceil, round or %. Its mode says which smooth piece applies, and
// follows from one value, its level: the sign of a difference, or a whole number.
type Switch struct {
	// Input is the input that a comparison tests against a value that does not move, or -1.
	Input int
	// rounding turns the level into the mode. It is opNumber for the sign.
	rounding op
	// bound is the value that Input is tested against.
	level, bound ref
}

// Signed reports whether the modes are -1, 0 and 1, by the sign of the level.
func (s Switch) Signed() bool { return s.rounding == opNumber }

// Mode returns the mode at a level. It never falls as the level rises.
func (s Switch) Mode(level float64) float64 {
	switch {
	case !s.Signed():
		return unary[s.rounding](level)
	case level > 0:
		return 1
	case level < 0:
		return -1
	}
	return level
}

// Piece bounds the levels that have a mode.
func (s Switch) Piece(mode float64) Span {
	switch {
	case s.rounding == opFloor:
		return Span{mode, mode + 1}
	case s.rounding == opCeil:
		return Span{mode - 1, mode}
	case s.rounding == opRound:
		return Span{mode - 0.5, mode + 0.5}
	case mode == 0:
		return Span{}
	}
	return Between(0, math.Copysign(math.Inf(1), mode))
}

// A locker copies a program, and gives each switch's mode an input of its own.
type locker struct {
	*Builder
	switches []Switch
	// index finds a switch by its level and rounding.
	index map[node]int
}

// Lock returns a program that is smooth in the inputs from firstMoving on. It
// takes a further input for each switch, its mode, and agrees with p but for
// rounding when the modes are right. A switch depends only on earlier ones.
func (p *Program) Lock(firstMoving int) *Program {
	l := locker{Builder: NewBuilder(nil), index: map[node]int{}}
	for range p.used {
		l.Input("")
	}
	copies, moves := make([]ref, len(p.nodes)), make([]bool, len(p.nodes))
	for r, n := range p.nodes {
		var argMoves [3]bool
		for i, arg := range n.args[:n.op.arity()] {
			n.args[i], argMoves[i] = copies[arg], moves[arg]
		}
		moves[r] = slices.Contains(argMoves[:], true) || n.op == opName && int(n.bits) >= firstMoving
		if moves[r] {
			copies[r] = l.lock(n, argMoves)
		} else {
			copies[r] = l.intern(n)
		}
	}
	for _, r := range p.results {
		l.outputs = append(l.outputs, copies[r])
	}
	var levels []ref
	for _, s := range l.switches {
		levels = append(levels, s.level, s.bound)
	}
	locked := l.Build()
	locked.switches = l.switches
	renamed := locked.keep(l.Builder, levels)
	for i, s := range l.switches {
		l.switches[i].level, l.switches[i].bound = renamed[s.level], renamed[s.bound]
	}
	return locked
}

// Switches lists those of a program that Lock made, in the order of their inputs.
func (p *Program) Switches() []Switch { return p.switches }

// LevelsUsing marks the switches whose levels use an input from first up to end.
func (p *Program) LevelsUsing(first, end int) []bool {
	uses, marks := make([]bool, len(p.nodes)), make([]bool, len(p.switches))
	for r, n := range p.nodes {
		uses[r] = n.op == opName && int(n.bits) >= first && int(n.bits) < end
		for _, arg := range n.args[:n.op.arity()] {
			uses[r] = uses[r] || uses[arg]
		}
	}
	for i, s := range p.switches {
		marks[i] = uses[s.level]
	}
	return marks
}

func (l *locker) lock(n node, moves [3]bool) ref {
	x, y, zero := n.args[0], n.args[1], l.number(0)
	if n.op == opMinScalar || n.op == opMaxScalar {
		y = l.number(math.Float64frombits(n.bits))
	}
	switch n.op {
	case opFloor, opCeil, opRound:
		return l.inputs[l.input(l.find(n.op, x))]
	case opMod:
		quotient := l.inputs[l.input(l.find(opFloor, l.operation(opDiv, x, y)))]
		return l.operation(opSub, x, l.operation(opMul, quotient, y))
	case opAbs:
		return l.operation(opWhere, l.compare(opLess, x, zero, moves, false), l.operation(opNeg, x), x)
	case opMin, opMinScalar:
		return l.operation(opWhere, l.compare(opLess, x, y, moves, false), x, y)
	case opMax, opMaxScalar:
		return l.operation(opWhere, l.compare(opGreater, x, y, moves, false), x, y)
	case opLess, opLessEqual, opGreater, opGreaterEqual, opEqual, opNotEqual:
		return l.compare(n.op, x, y, moves, true)
	}
	return l.intern(n)
}

// compare is o on x and y. All comparisons of one pair share a switch.
func (l *locker) compare(o op, x, y ref, moves [3]bool, jumps bool) ref {
	swapped := !moves[0] || moves[1] && y < x
	if swapped {
		x, y = y, x
	}
	i := l.find(opNumber, l.operation(opSub, x, y))
	if jumps && moves[0] != moves[1] && l.nodes[x].op == opName {
		l.switches[i].Input, l.switches[i].bound = int(l.nodes[x].bits), y
	}
	mode, zero := l.inputs[l.input(i)], l.number(0)
	if swapped {
		return l.operation(o, zero, mode)
	}
	return l.operation(o, mode, zero)
}

// find returns the index of a switch, which it adds if it is new.
func (l *locker) find(rounding op, level ref) int {
	key := node{op: rounding, args: [3]ref{level}}
	if _, known := l.index[key]; !known {
		l.index[key] = len(l.switches)
		l.switches = append(l.switches, Switch{Input: -1, rounding: rounding, level: level, bound: level})
		l.Input("")
	}
	return l.index[key]
}

// input returns the index of the input that holds a switch's mode.
func (l *locker) input(index int) int { return len(l.inputs) - len(l.switches) + index }

// keep stores the nodes that b's outputs and the extra ones need, with every mode
// among them. It returns each one's new place.
func (p *Program) keep(b *Builder, extra []ref) []ref {
	needed, renamed := make([]bool, len(b.nodes)), make([]ref, len(b.nodes))
	for _, r := range slices.Concat(b.outputs, extra, b.inputs[len(b.inputs)-len(p.switches):]) {
		needed[r] = true
	}
	for r, n := range slices.Backward(b.nodes) {
		for _, arg := range n.args[:n.op.arity()] {
			needed[arg] = needed[arg] || needed[r]
		}
	}
	p.nodes, p.results = nil, nil
	for r, n := range b.nodes {
		if !needed[r] {
			continue
		}
		for i, arg := range n.args[:n.op.arity()] {
			n.args[i] = renamed[arg]
		}
		renamed[r] = ref(len(p.nodes))
		p.nodes = append(p.nodes, n)
	}
	for _, r := range b.outputs {
		p.results = append(p.results, renamed[r])
	}
	return renamed
}
