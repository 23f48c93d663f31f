package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

var sumKernels = []kernel{
	{"extent", "x []float64", "(low, high float64)", extent},
	{"widen", "low, high, x []float64", "float64", widen},
	{"splitSums", "parts *Parts, x []float64, at *[3]cuts", "float64", splitSums},
}

// extent finds the greatest value as the least of the negated ones.
func extent(m *machine) {
	x, low, negatedHigh := column("x"), m.float(math.Inf(1)), m.float(math.Inf(1))
	m.loop(length("x"), []int{4}, func(s step) {
		v := s.load(x)
		s.lower(low, v)
		s.lower(negatedHigh, m.negate(v))
	})
	m.reduce(addressOf(build.Return("low")), low, m.min)
	m.reduce(addressOf(build.Return("high")), m.negate(negatedHigh), m.max)
}

func widen(m *machine) {
	low, high, x, gap := column("low"), column("high"), column("x"), m.float(math.Inf(1))
	m.loop(length("x"), []int{pick(m, 4, 2)}, func(s step) {
		v, old := s.load(x), s.load(high)
		s.store(low, m.lesser(v, s.load(low)))
		s.store(high, m.op(build.VMAXPD, old, v))
		s.lower(gap, m.abs(m.sub(v, old)))
	})
	m.reduce(addressOf(build.ReturnIndex(0)), gap, m.lesser)
}

// lower takes the live lanes of x into the running minima.
func (s step) lower(least, x value) {
	if s.live != nil {
		x = s.choose(s.live, x, least)
	}
	for len(x) > 1 {
		x = s.min(x[:len(x)/2], x[len(x)/2:])
	}
	into(least, build.VMOVAPD, s.min(least, x))
}

// splitSums keeps nine independent sums, so one vector at a time hides the
// latency. They are exact, so their order is free; lanes past the end add zero.
func splitSums(m *machine) {
	x, at := column("x"), operand.Mem{Base: build.Load(build.Param("at"), build.GP64())}
	var sums [9]value
	for i := range sums {
		sums[i] = m.float(0)
	}
	least := m.float(math.Inf(1))
	add, subtract := m.accumulators()
	cut := func(kind int, term value) {
		for piece := range 2 {
			c := m.broadcast(at.Offset(8 * (2*kind + piece)))
			part := m.sub(m.add(term, c), c)
			add(sums[3*kind+piece], part)
			subtract(term, part)
		}
		add(sums[3*kind+2], term)
	}
	m.loop(length("x"), nil, func(s step) {
		v := s.load(x)
		// One less than the bits of zero is a NaN, which VMINPD passes over.
		into(least, build.VMINPD, least, m.addIntegers(m.abs(v), m.integer(math.MaxUint64)))
		square := m.mul(v, v)
		lost := into(m.copy(v), build.VFMSUB213PD, square, v)
		cut(0, v)
		cut(1, square)
		cut(2, lost)
	})
	parts := operand.Mem{Base: build.Load(build.Param("parts"), build.GP64())}
	for i, sum := range sums {
		m.reduce(parts.Offset(8*i), sum, m.add)
	}
	m.reduce(addressOf(build.ReturnIndex(0)), least, m.lesser)
}

// accumulators returns x += y and x -= y. With a register to spare they multiply
// by one, which moves half of the work from the adders to the idle multipliers.
func (m *machine) accumulators() (add, subtract func(x, y value)) {
	if m.wide() {
		one := m.float(1)
		return func(x, y value) { addProduct(x, y, one) }, func(x, y value) { subProduct(x, y, one) }
	}
	return func(x, y value) { into(x, build.VADDPD, y, x) }, func(x, y value) { into(x, build.VSUBPD, y, x) }
}
