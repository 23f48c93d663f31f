package expr

// Code is a Program that works in place on one row of values, which many programs
// may share. It gives an Evaluator's bits. It is immutable.
type Code struct{ code []instruction }

// Link returns p as Code that finds input i at row[inputs[i]], and leaves output i at
// row[scratch+i]. It overwrites the row from scratch up to end, where no input may lie.
func (p *Program) Link(inputs []int, scratch int) (c Code, end int) {
	place := func(slot int32) int32 {
		if int(slot) < len(inputs) {
			return int32(inputs[slot])
		}
		return slot + int32(scratch-len(inputs))
	}
	c.code = make([]instruction, len(p.code))
	for i, in := range p.code {
		in.dst, in.args = place(in.dst), [3]int32{place(in.args[0]), place(in.args[1]), place(in.args[2])}
		c.code[i] = in
	}
	return c, scratch + p.outputs + p.registers
}

// Run works out the outputs. It does not allocate.
func (c Code) Run(slots []float64) {
	code := c.code
	for i := range code {
		in := &code[i]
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
		case opSub:
			x -= slots[in.args[1]]
		case opMul:
			x = float64(x * slots[in.args[1]])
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
}
