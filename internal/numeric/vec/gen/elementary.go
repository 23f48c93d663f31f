package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	rounder      = 0x1.8p52
	exponentBias = 1023

	// quantileBlock, as in package vec, is the most values that normalQuantiles takes.
	quantileBlock = 1024
)

var elementaryKernels = []kernel{
	{"logs", "dst, x []float64", "", func(m *machine) { m.logs(func(x value) value { return x }) }},
	{"negatedLogs", "dst, x []float64", "", func(m *machine) { m.logs(m.negate) }},
	{"exps", "dst, x []float64", "", func(m *machine) { m.transform(pick(m, 8, 3), m.exp) }},
	{"affineExps", "dst, x []float64, a, b float64", "", affineExps},
	{"normalQuantiles", "dst, x []float64", "", normalQuantiles},
}

// polynomial evaluates the eight coefficients that start at a variable's first-th float.
func (m *machine) polynomial(name string, first int, x value) value {
	return m.polynomialWith(name, first, x, func(int) {})
}

// polynomialWith lets meanwhile emit other work before each of the seven steps.
func (m *machine) polynomialWith(name string, first int, x value, meanwhile func(turn int)) value {
	p := into(fresh(m.vector, x), build.VMOVAPD, m.variable(name, first))
	for turn := range 7 {
		meanwhile(turn)
		mulAdd(p, x, m.variable(name, first+1+turn))
	}
	return p
}

func (m *machine) rational(name string, x value) value {
	return m.div(m.polynomial(name, 0, x), m.polynomial(name, 8, x))
}

func (m *machine) log(x value) value {
	mantissa, k := pick(m, m.splitByInstruction, m.splitByBits)(x)
	f, s := m.logQuotient(mantissa, m.float(1))
	z := m.mul(s, s)
	return m.finishLog(m.polynomial("logSeries", 0, z), f, s, z, k)
}

// The names in logQuotient and finishLog are those of vec.Log.
func (m *machine) logQuotient(mantissa, one value) (f, s value) {
	f = m.sub(mantissa, one)
	return f, m.div(f, m.add(mantissa, one))
}

func (m *machine) finishLog(series, f, s, z, k value) value {
	rest := into(series, build.VFMSUB213PD, f, z)
	mulAdd(rest, s, m.mul(k, m.variable("ln2Low", 0)))
	return addProduct(m.add(rest, f), k, m.variable("ln2High", 0))
}

// logs sets dst[i] = log(argument(x[i])).
func (m *machine) logs(argument func(x value) value) {
	dst, x, n, index := column("dst"), column("x"), length("dst"), counter()
	if m.wide() {
		m.overlappedLogs(dst, index, n, func(vector int) value {
			return argument(step{machine: m, index: index, vectors: 1}.load(x.Offset(8 * m.lanes * vector)))
		})
	}
	m.loopFrom(index, n, []int{pick(m, 4, 2)}, func(s step) { s.store(dst, m.log(argument(s.load(x)))) })
}

// overlappedLogs divides for the next step during the series of this one, which
// keeps the divider and the multipliers busy at once. It stops while a whole step
// is left, so it never reads past n. load reads a vector, counted from index.
func (m *machine) overlappedLogs(dst operand.Mem, index, n reg.Register, load func(vector int) value) {
	const vectors = 6
	limit, short := build.GP64(), m.label("short")
	build.CMPQ(n, operand.U8(2*vectors*m.lanes))
	build.JL(short)
	build.LEAQ(operand.Mem{Base: n, Disp: -vectors * m.lanes}, limit)
	one := m.float(1)
	quotient := func(vector int) value {
		_, s := m.logQuotient(m.mantissa(load(vector)), one)
		return s
	}
	var s value
	for i := range vectors {
		s = append(s, quotient(i)...)
	}
	m.wholeSteps(index, limit, vectors, func(at step) {
		var next, logs value
		z := m.mul(s, s)
		series := m.polynomialWith("logSeries", 0, z, func(turn int) {
			if turn < vectors {
				next = append(next, quotient(vectors+turn)...)
			}
		})
		// There are too few registers to have kept f and k.
		for i := range vectors {
			mantissa, k := m.splitByInstruction(load(i))
			logs = append(logs, m.finishLog(series[i:i+1], m.sub(mantissa, one), s[i:i+1], z[i:i+1], k)...)
		}
		at.store(dst, logs)
		into(s, build.VMOVAPD, next)
	})
	place(short)
}

// mantissa is the first half of splitByInstruction.
func (m *machine) mantissa(x value) value {
	const threeQuartersOrNaN = 0b1011
	return m.op(build.VGETMANTPD, immediate(threeQuartersOrNaN), x)
}

// splitByInstruction writes x as mantissa·2ᵏ with the mantissa in [3/4, 3/2).
// Where the logarithm is infinite k is too, and where it is NaN one of them is.
func (m *machine) splitByInstruction(x value) (mantissa, k value) {
	mantissa = m.mantissa(x)
	return mantissa, m.sub(m.op(build.VGETEXPPD, x), m.op(build.VGETEXPPD, mantissa))
}

// splitByBits is splitByInstruction for AVX2.
func (m *machine) splitByBits(x value) (mantissa, k value) {
	mantissa, k = m.splitNormal(x)
	infinity := math.Inf(1)
	m.ifAny(m.either(m.compare(x, notAtLeast, m.float(0x1p-1022)), m.compare(x, equal, m.float(infinity))), func() {
		tiny := m.compare(x, less, m.float(0x1p-1022))
		scaled, e := m.splitNormal(m.choose(tiny, m.mul(x, m.float(0x1p54)), x))
		into(mantissa, build.VMOVAPD, scaled)
		e = m.sub(e, m.and(tiny, m.float(54)))
		e = m.choose(m.compare(x, less, m.float(infinity)), e, x)
		e = m.choose(m.compare(x, equal, m.float(0)), m.float(-infinity), e)
		into(k, build.VORPD, e, m.compare(x, less, m.float(0))) // all ones is a NaN
	})
	return mantissa, k
}

func (m *machine) splitNormal(x value) (mantissa, k value) {
	carried := m.addIntegers(x, m.integer(1<<51))
	mantissa = m.addIntegers(m.and(carried, m.integer(1<<52-1)), m.float(0.75))
	return mantissa, m.sub(m.or(m.shiftRight(carried, 52), m.float(0x1p52)), m.float(0x1p52+exponentBias))
}

func (m *machine) exp(x value) value {
	// Past these bounds the result is +Inf or 0 already. A NaN gets through.
	r := m.op(build.VMAXPD, m.lesser(m.float(710), x), m.float(-746))
	shift := m.float(rounder)
	k := m.sub(mulAdd(m.copy(r), m.float(math.Log2E), shift), shift)
	subProduct(r, k, m.variable("ln2High", 0))
	subProduct(r, k, m.variable("ln2Low", 0))
	p := m.polynomial("expHigh", 0, r)
	for i := range 4 {
		mulAdd(p, r, m.variable("expLow", i))
	}
	return m.scale(p, k)
}

func affineExps(m *machine) {
	m.transform(pick(m, 8, 3), func(x value) value { return m.exp(mulAdd(x, m.scalar("a"), m.scalar("b"))) })
}

// scale returns x·2ᵏ, rounded once, for x near 1.
func (m *machine) scale(x, k value) value {
	if m.wide() {
		return m.op(build.VSCALEFPD, k, x)
	}
	// The low bits of half and rest are biased exponents that add up to k.
	shift := m.float(rounder + exponentBias)
	half := mulAdd(m.copy(k), m.float(0.5), shift)
	rest := m.add(m.sub(k, m.sub(half, shift)), shift)
	return m.mul(m.mul(x, m.shiftLeft(half, 52)), m.shiftLeft(rest, 52))
}

// normalQuantiles gives every element the central formula, while it packs those
// in the tails (15% of uniform ones) on the stack. It then works through these
// in full vectors, and puts each in its place.
func normalQuantiles(m *machine) {
	dst, x, count := column("dst"), column("x"), counter()
	size := 8 * (quantileBlock + m.lanes)
	tails, places := build.AllocLocal(size), build.AllocLocal(size)
	m.loop(length("dst"), []int{pick(m, 4, 2)}, func(s step) {
		p := s.load(x)
		q := m.sub(p, m.float(0.5))
		outer, indexes := s.within(m.compare(m.abs(q), greater, m.float(0.425))), s.indexes()
		for i, mask := range outer {
			packed, n := m.compact(mask, value{p[i], indexes[i]})
			into(value{tails.Idx(count, 8), places.Idx(count, 8)}, build.VMOVUPD, packed)
			build.ADDQ(n, count)
		}
		r := into(m.copy(q), build.VFNMADD213PD, m.float(0.180625), q)
		s.store(dst, m.mul(m.rational("quantileCentre", r), q))
	})
	done := m.label("done")
	build.TESTQ(count, count)
	build.JZ(done)
	m.tailQuantiles(tails, count)
	m.scatter(dst, places, tails, count)
	place(done)
}

// tailQuantiles works in place on a buffer that has room for a vector of padding.
func (m *machine) tailQuantiles(tails operand.Mem, count reg.Register) {
	build.VMOVUPD(m.float(0.05)[0], tails.Idx(count, 8))
	index, padded := counter(), build.GP64()
	build.LEAQ(operand.Mem{Base: count, Disp: m.lanes - 1}, padded)
	for _, vectors := range []int{pick(m, 4, 2), 1} {
		m.wholeSteps(index, padded, vectors, func(s step) {
			p := s.load(tails)
			r := m.sqrt(m.negate(m.log(m.lesser(p, m.sub(m.float(1), p)))))
			x := m.rational("quantileNear", m.sub(r, m.float(1.6)))
			far := m.compare(r, greater, m.float(5))
			m.ifAny(far, func() {
				y := m.choose(far, m.rational("quantileFar", m.sub(r, m.float(5))), x)
				into(x, build.VMOVAPD, m.choose(m.compare(r, equal, m.float(math.Inf(1))), r, y))
			})
			s.store(tails, m.or(x, m.and(m.sub(s.load(tails), m.float(0.5)), m.integer(1<<63))))
		})
	}
}

// scatter sets dst[places[i]] = x[i] for i below count, which is positive and is used up.
func (m *machine) scatter(dst, places, x operand.Mem, count reg.Register) {
	again, index, bits := m.label("scatter"), build.GP64(), build.GP64()
	place(again)
	build.MOVQ(places.Idx(count, 8).Offset(-8), index)
	build.MOVQ(x.Idx(count, 8).Offset(-8), bits)
	build.MOVQ(bits, dst.Idx(index, 8))
	build.DECQ(count)
	build.JNZ(again)
}
