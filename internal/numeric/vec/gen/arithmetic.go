package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

type binary = func(m *machine, x, y value) value

func arithmeticKernels() []kernel {
	return []kernel{
		twoColumns("addColumn", (*machine).add),
		twoColumns("subColumn", (*machine).sub),
		twoColumns("mulColumn", (*machine).mul),
		twoColumns("divColumn", (*machine).div),
		twoColumns("minima", (*machine).min),
		twoColumns("maxima", (*machine).max),
		columnAndScalar("addScalar", (*machine).add),
		columnAndScalar("mulScalar", (*machine).mul),
		columnAndScalar("divScalar", (*machine).div),
		columnAndScalar("minScalar", (*machine).min),
		columnAndScalar("maxScalar", (*machine).max),
		scalarAndColumn("scalarSub", (*machine).sub),
		scalarAndColumn("scalarDiv", (*machine).div),
		{"sqrts", "dst, x []float64", "", func(m *machine) { m.transform(4, m.sqrt) }},
		{"affine", "dst, x []float64, a, b float64", "", affine},
		{"fillColumn", "dst []float64, c float64", "", fill},
		{"above", "indexes []int32, x []float64, c float64", "int", above},
		{"nonzero", "dst, x []float64", "int", nonzero},
		{"addAndMin", "sum, least, x []float64", "", addAndMin},
	}
}

func twoColumns(name string, f binary) kernel {
	return kernel{name, "dst, x, y []float64", "", func(m *machine) {
		dst, x, y := column("dst"), column("x"), column("y")
		m.loop(length("dst"), []int{4}, func(s step) { s.store(dst, f(m, s.load(x), s.load(y))) })
	}}
}

func columnAndScalar(name string, f binary) kernel {
	return kernel{name, "dst, x []float64, c float64", "", func(m *machine) {
		c := m.scalar("c")
		m.transform(4, func(x value) value { return f(m, x, c) })
	}}
}

func scalarAndColumn(name string, f binary) kernel {
	k := columnAndScalar(name, func(m *machine, x, c value) value { return f(m, c, x) })
	k.params = "dst []float64, c float64, x []float64"
	return k
}

func affine(m *machine) {
	a, b := m.scalar("a"), m.scalar("b")
	m.transform(4, func(x value) value { return mulAdd(x, a, b) })
}

func fill(m *machine) {
	dst, c := column("dst"), m.scalar("c")
	m.loop(length("dst"), []int{4}, func(s step) { s.store(dst, c) })
}

func addAndMin(m *machine) {
	sum, least, x := column("sum"), column("least"), column("x")
	m.loop(length("x"), []int{pick(m, 4, 2)}, func(s step) {
		v := s.load(x)
		s.store(sum, m.add(s.load(sum), v))
		s.store(least, m.min(s.load(least), v))
	})
}

// nonzero, like above, stores a whole vector at each turn.
func nonzero(m *machine) {
	dst, x, zero, count := column("dst"), column("x"), m.float(0), counter()
	m.loop(length("x"), []int{4}, func(s step) {
		v := s.load(x) // zero past the end
		for i, mask := range m.compare(v, notEqual, zero) {
			packed, n := m.compact(mask, v[i:i+1])
			step{m, count, 1, s.live}.store(dst, packed)
			build.ADDQ(n, count)
		}
	})
	build.Store(count, build.ReturnIndex(0))
}

// above stores a whole vector of indexes at each turn. The count never passes
// the index, so the stores stay within len(x) elements.
func above(m *machine) {
	dst, x, c, count := column("indexes"), column("x"), m.scalar("c"), counter()
	m.loop(length("x"), []int{4}, func(s step) {
		chosen, indexes := s.within(m.compare(s.load(x), greater, c)), s.indexes()
		for i, mask := range chosen {
			packed, n := m.compact(mask, indexes[i:i+1])
			s.storeInt32s(dst.Idx(count, 4), packed)
			build.ADDQ(n, count)
		}
	})
	build.Store(count, build.ReturnIndex(0))
}

// storeInt32s stores the low half of each live lane of one vector.
func (s step) storeInt32s(address operand.Mem, x value) {
	narrow := func(x value) operand.Op {
		pairs := s.op(build.VPSHUFD, immediate(0x08), x)
		return lowQuarter(s.op(build.VPERMQ, immediate(0x08), pairs)[0])
	}
	switch {
	case s.wide() && s.live == nil:
		build.VPMOVQD(x[0], address)
	case s.wide():
		build.VPMOVQD(x[0], s.live[0], address)
	case s.live == nil:
		build.VMOVDQU(narrow(x), address)
	default:
		build.VPMASKMOVD(narrow(x), narrow(s.live), address)
	}
}
