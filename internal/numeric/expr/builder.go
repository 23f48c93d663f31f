package expr

import "math"

// Builder compiles expressions over columns into one Program. A name means the
// latest input or definition so called, and failing that a constant.
type Builder struct {
	constants func(name string) (float64, bool)
	names     map[string]ref
	nodes     []node       // operands come before their users
	shared    map[node]ref // the inverse of nodes
	inputs    []ref
	outputs   []ref
}

// A ref is an index into Builder.nodes.
type ref = int32

// A node is one distinct value: a constant (opNumber), an input (opName), or an
// operation of which some operand is not constant.
type node struct {
	bits uint64 // the constant, or the input's index
	args [3]ref
	op   op
}

// NewBuilder starts a program whose fixed values come from constants, which may be nil.
func NewBuilder(constants func(name string) (float64, bool)) *Builder {
	return &Builder{constants: constants, names: map[string]ref{}, nodes: make([]node, 0, 16), shared: map[node]ref{}}
}

// Input names the next input column and returns its index.
func (b *Builder) Input(name string) int {
	index := len(b.inputs)
	r := b.intern(node{op: opName, bits: uint64(index)})
	b.names[name] = r
	b.inputs = append(b.inputs, r)
	return index
}

// Define names the value of e for later expressions. It costs nothing at run
// time unless an output needs it. The only error is an *UnknownNameError.
func (b *Builder) Define(name string, e *Expr) error {
	r, err := b.add(e)
	if err != nil {
		return err
	}
	b.names[name] = r
	return nil
}

// Output makes e the next output column and returns its index. The only error
// is an *UnknownNameError.
func (b *Builder) Output(e *Expr) (int, error) {
	r, err := b.add(e)
	if err != nil {
		return 0, err
	}
	b.outputs = append(b.outputs, r)
	return len(b.outputs) - 1, nil
}

func (b *Builder) add(e *Expr) (ref, error) {
	stack := make([]ref, 0, 16)
	for _, t := range e.terms {
		var r ref
		switch t.op {
		case opNumber:
			r = b.number(t.number)
		case opName:
			var known bool
			r, known = b.names[t.name]
			if !known {
				x, err := t.resolve(b.constants)
				if err != nil {
					return 0, err
				}
				r = b.number(x)
			}
		default:
			rest := len(stack) - t.op.arity()
			r = b.operation(t.op, stack[rest:]...)
			stack = stack[:rest]
		}
		stack = append(stack, r)
	}
	return stack[0], nil
}

func (b *Builder) intern(n node) ref {
	r, ok := b.shared[n]
	if !ok {
		r = ref(len(b.nodes))
		b.nodes = append(b.nodes, n)
		b.shared[n] = r
	}
	return r
}

func (b *Builder) number(x float64) ref {
	return b.intern(node{op: opNumber, bits: math.Float64bits(x)})
}

func (b *Builder) constant(r ref) (float64, bool) {
	return math.Float64frombits(b.nodes[r].bits), b.nodes[r].op == opNumber
}

// operation adds o, or something cheaper with the same bits.
func (b *Builder) operation(o op, args ...ref) ref {
	var values [3]float64
	var fixed [3]bool
	foldable := true
	for i, r := range args {
		values[i], fixed[i] = b.constant(r)
		foldable = foldable && fixed[i]
	}
	switch {
	case foldable:
		return b.number(o.apply(values[0], values[1], values[2]))
	case o == opWhere && fixed[0]:
		if math.IsNaN(values[0]) {
			return args[0]
		}
		return args[2-bit(values[0] != 0)]
	case o == opPow && fixed[1]:
		if r, ok := b.power(args[0], values[1]); ok {
			return r
		}
	case o == opNeg:
		return b.withScalar(opMulScalar, args[0], -1)
	case o == opSub && fixed[1]:
		return b.withScalar(opAddScalar, args[0], -values[1])
	case fixed[0] && scalarForms[o].left != 0:
		return b.withScalar(scalarForms[o].left, args[1], values[0])
	case fixed[1] && scalarForms[o].right != 0:
		return b.withScalar(scalarForms[o].right, args[0], values[1])
	}
	n := node{op: o}
	copy(n.args[:], args)
	return b.intern(n)
}

// scalarForms gives the kernel, if any, for a constant on the left or the right.
var scalarForms = [opWhere + 1]struct{ left, right op }{
	opAdd: {opAddScalar, opAddScalar},
	opSub: {left: opScalarSub},
	opMul: {opMulScalar, opMulScalar},
	opDiv: {opScalarDiv, opDivScalar},
	opMin: {opMinScalar, opMinScalar},
	opMax: {opMaxScalar, opMaxScalar},
}

func (b *Builder) withScalar(o op, x ref, c float64) ref {
	return b.intern(node{op: o, args: [3]ref{x}, bits: math.Float64bits(c)})
}

// power spells out the cheap forms of the function power.
func (b *Builder) power(x ref, y float64) (ref, bool) {
	switch y {
	case -1:
		return b.withScalar(opScalarDiv, x, 1), true
	case 0.5:
		return b.operation(opSqrt, x), true
	case 1:
		return x, true
	case 2:
		return b.operation(opMul, x, x), true
	case 3:
		return b.operation(opMul, b.operation(opMul, x, x), x), true
	case 4:
		square := b.operation(opMul, x, x)
		return b.operation(opMul, square, square), true
	}
	return 0, false
}
