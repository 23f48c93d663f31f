package main

import (
	"log"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// addressOf returns where a parameter or result lies.
func addressOf(c gotypes.Component) operand.Mem {
	basic, err := c.Resolve()
	if err != nil {
		log.Fatal(err)
	}
	return basic.Addr
}

// column returns the address of the first element of a slice parameter.
func column(name string) operand.Mem {
	return operand.Mem{Base: build.Load(build.Param(name).Base(), build.GP64())}
}

func length(name string) reg.Register { return build.Load(build.Param(name).Len(), build.GP64()) }

func (m *machine) scalar(name string) value { return m.broadcast(addressOf(build.Param(name))) }

func counter() reg.Register {
	r := build.GP64()
	build.XORQ(r, r)
	return r
}

// A step is one turn of a loop over columns.
type step struct {
	*machine
	index   reg.Register // of the first element
	vectors int
	live    value // the mask of the last, partial vector; otherwise nil
}

// loop covers n elements: in steps of each of the given numbers of vectors, then
// in single vectors, then in one partial vector.
func (m *machine) loop(n reg.Register, groups []int, body func(s step)) {
	m.loopFrom(counter(), n, groups, body)
}

// loopFrom is loop for the elements from index on.
func (m *machine) loopFrom(index, n reg.Register, groups []int, body func(s step)) {
	for _, vectors := range append(groups, 1) {
		m.wholeSteps(index, n, vectors, body)
	}
	left, done := build.GP64(), m.label("done")
	build.MOVQ(n, left)
	build.SUBQ(index, left)
	build.JZ(done)
	body(step{m, index, 1, m.maskOp(build.VPCMPGTQ, m.ascending(1), m.broadcastRegister(left))})
	place(done)
}

// wholeSteps advances index for as long as a whole step fits below n.
func (m *machine) wholeSteps(index, n reg.Register, vectors int, body func(s step)) {
	last, again, done := build.GP64(), m.label("step"), m.label("rest")
	build.LEAQ(operand.Mem{Base: n, Disp: -vectors * m.lanes}, last)
	build.CMPQ(index, last)
	build.JG(done)
	place(again)
	body(step{machine: m, index: index, vectors: vectors})
	build.ADDQ(operand.U8(vectors*m.lanes), index)
	build.CMPQ(index, last)
	build.JLE(again)
	place(done)
}

// ascending returns up to four vectors, in memory, of the integers from 0.
func (m *machine) ascending(vectors int) value {
	return m.vectorsAt(table("ascending", 32, func(i int) uint64 { return uint64(i) }), vectors)
}

// indexes returns the index of each element of the step.
func (s step) indexes() value {
	return s.addIntegers(s.broadcastRegister(s.index), s.ascending(s.vectors))
}

// load reads the step's elements of a column. Lanes past the end are zero.
func (s step) load(column operand.Mem) value {
	at := s.vectorsAt(column.Idx(s.index, 8), s.vectors)
	switch {
	case s.live == nil:
		return s.op(build.VMOVUPD, at)
	case s.wide():
		return s.op(func(o ...operand.Op) { build.VMOVUPD_Z(o[0], o[1], o[2]) }, at, s.live)
	default:
		return s.op(maskedMove, at, s.live)
	}
}

func (s step) store(column operand.Mem, x value) {
	at := s.vectorsAt(column.Idx(s.index, 8), s.vectors)
	if s.live == nil {
		into(at, build.VMOVUPD, x)
		return
	}
	into(at, pick(s.machine, build.VMOVUPD, maskedMove), x, s.live)
}

func maskedMove(o ...operand.Op) { build.VMASKMOVPD(o[0], o[1], o[2]) }

// within clears the lanes of a mask that are past the end.
func (s step) within(mask value) value {
	if s.live == nil {
		return mask
	}
	return s.both(mask, s.live)
}

// transform sets dst[i] = f(x[i]), working on the given number of vectors at once.
func (m *machine) transform(vectors int, f func(x value) value) {
	dst, x := column("dst"), column("x")
	m.loop(length("dst"), []int{vectors}, func(s step) { s.store(dst, f(s.load(x))) })
}
