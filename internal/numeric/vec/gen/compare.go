package main

import "math"

var compareKernels = []kernel{
	comparison("lessColumn", less),
	comparison("atMostColumn", atMost),
	comparison("equalColumn", equal),
	{"chooseColumn", "dst, x []float64, c float64, yes, no []float64", "", chooseColumn},
	{"lowerColumn", "least, which, x []float64, c float64", "", lowerColumn},
}

func comparison(name string, predicate uint8) kernel {
	return kernel{name, "dst, x, y []float64", "", func(m *machine) {
		dst, x, y := column("dst"), column("x"), column("y")
		zero, one, missing := m.float(0), m.float(1), m.float(math.NaN())
		m.loop(length("dst"), []int{2}, func(s step) {
			a, b := s.load(x), s.load(y)
			holds := m.choose(m.compare(a, predicate, b), one, zero)
			s.store(dst, m.choose(m.compare(a, unordered, b), missing, holds))
		})
	}}
}

func chooseColumn(m *machine) {
	dst, x, c, yes, no := column("dst"), column("x"), m.scalar("c"), column("yes"), column("no")
	m.loop(length("dst"), []int{pick(m, 4, 2)}, func(s step) {
		s.store(dst, m.choose(m.compare(s.load(x), equal, c), s.load(yes), s.load(no)))
	})
}

func lowerColumn(m *machine) {
	least, which, x, c := column("least"), column("which"), column("x"), m.scalar("c")
	m.loop(length("x"), []int{pick(m, 4, 2)}, func(s step) {
		v, old := s.load(x), s.load(least)
		s.store(which, m.choose(m.compare(v, less, old), c, s.load(which)))
		s.store(least, m.lesser(v, old))
	})
}
