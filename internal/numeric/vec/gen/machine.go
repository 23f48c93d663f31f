package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A machine emits one kernel for one width of vector.
type machine struct {
	lanes  int // 64-bit lanes: 8 for AVX-512, 4 for AVX2
	labels int
}

// A value is a group of independent vectors. An operation is emitted for each in
// turn, which interleaves them and hides latency. A group of one is shared by all.
type value []operand.Op

func (v value) at(i int) operand.Op { return v[i%len(v)] }

type instruction = func(...operand.Op)

func (m *machine) wide() bool { return m.lanes == 8 }

// pick chooses by width.
func pick[T any](m *machine, avx512, avx2 T) T {
	if m.wide() {
		return avx512
	}
	return avx2
}

func (m *machine) name() string { return pick(m, "AVX512", "AVX2") }

func (m *machine) vector() operand.Op { return pick(m, build.ZMM, build.YMM)() }

func (m *machine) label(purpose string) operand.LabelRef {
	m.labels++
	return operand.LabelRef(fmt.Sprint(purpose, m.labels))
}

func place(l operand.LabelRef) { build.Label(string(l)) }

// into emits an instruction that writes dst. Operands are in the Go assembler's order.
func into(dst value, emit instruction, sources ...value) value {
	for i, d := range dst {
		var operands []operand.Op
		for _, s := range sources {
			operands = append(operands, s.at(i))
		}
		emit(append(operands, d)...)
	}
	return dst
}

// fresh returns as many new registers as the largest of the groups has.
func fresh(register func() operand.Op, groups ...value) value {
	var v value
	for _, g := range groups {
		for len(v) < len(g) {
			v = append(v, register())
		}
	}
	return v
}

// op emits an instruction that writes new registers.
func (m *machine) op(emit instruction, sources ...value) value {
	return into(fresh(m.vector, sources...), emit, sources...)
}

func immediate(n uint8) value { return value{operand.U8(n)} }

func (m *machine) copy(x value) value   { return m.op(build.VMOVAPD, x) }
func (m *machine) add(x, y value) value { return m.op(build.VADDPD, y, x) }
func (m *machine) sub(x, y value) value { return m.op(build.VSUBPD, y, x) }
func (m *machine) mul(x, y value) value { return m.op(build.VMULPD, y, x) }
func (m *machine) div(x, y value) value { return m.op(build.VDIVPD, y, x) }
func (m *machine) and(x, y value) value { return m.op(build.VANDPD, y, x) }
func (m *machine) or(x, y value) value  { return m.op(build.VORPD, y, x) }
func (m *machine) xor(x, y value) value { return m.op(build.VXORPD, y, x) }
func (m *machine) sqrt(x value) value   { return m.op(build.VSQRTPD, x) }
func (m *machine) abs(x value) value    { return m.and(x, m.integer(math.MaxInt64)) }
func (m *machine) negate(x value) value { return m.xor(x, m.integer(1<<63)) }

func (m *machine) addIntegers(x, y value) value      { return m.op(build.VPADDQ, y, x) }
func (m *machine) shiftLeft(x value, n uint8) value  { return m.op(build.VPSLLQ, immediate(n), x) }
func (m *machine) shiftRight(x value, n uint8) value { return m.op(build.VPSRLQ, immediate(n), x) }

// lesser returns x if x < y, and otherwise y, even if either is NaN.
func (m *machine) lesser(x, y value) value { return m.op(build.VMINPD, y, x) }

// min is Go's builtin: trying both orders lets a NaN or a minus sign through from either side.
func (m *machine) min(x, y value) value { return m.or(m.lesser(x, y), m.lesser(y, x)) }
func (m *machine) max(x, y value) value { return m.negate(m.min(m.negate(x), m.negate(y))) }

// mulAdd overwrites x with x·y + z; addProduct and subProduct overwrite z with z ± x·y.
func mulAdd(x, y, z value) value     { return into(x, build.VFMADD213PD, z, y) }
func addProduct(z, x, y value) value { return into(z, build.VFMADD231PD, y, x) }
func subProduct(z, x, y value) value { return into(z, build.VFNMADD231PD, y, x) }

// xor3 returns x ^ y ^ z, and may overwrite x.
func (m *machine) xor3(x, y, z value) value {
	if m.wide() {
		return into(x, build.VPTERNLOGQ, immediate(0x96), z, y)
	}
	return m.xor(m.xor(y, z), x)
}

// tables holds the read-only data emitted so far, by name.
var tables = map[string]operand.Mem{}

// table returns the address of n words, emitting them on first use.
func table(name string, n int, word func(i int) uint64) operand.Mem {
	if _, ok := tables[name]; !ok {
		tables[name] = build.GLOBL(name, build.RODATA|build.NOPTR)
		for i := range n {
			build.DATA(8*i, operand.U64(word(i)))
		}
	}
	return tables[name]
}

// vectorsAt returns n consecutive vectors in memory.
func (m *machine) vectorsAt(address operand.Mem, n int) value {
	v := make(value, n)
	for i := range v {
		v[i] = address.Offset(8 * m.lanes * i)
	}
	return v
}

func (m *machine) broadcast(address operand.Mem) value {
	return m.op(build.VBROADCASTSD, value{address})
}

func (m *machine) broadcastRegister(r reg.Register) value {
	if !m.wide() {
		x := build.XMM()
		build.VMOVQ(r, x)
		r = x
	}
	return m.op(build.VPBROADCASTQ, value{r})
}

func (m *machine) integer(bits uint64) value {
	return m.broadcast(table(fmt.Sprintf("x%016x", bits), 1, func(int) uint64 { return bits }))
}

func (m *machine) float(x float64) value { return m.integer(math.Float64bits(x)) }

// variable returns the i-th float of a variable of package vec.
func (m *machine) variable(name string, i int) value {
	return m.broadcast(operand.NewDataAddr(operand.Symbol{Name: "·" + name}, 8*i))
}

// reduce folds the lanes of one vector, and stores the result as one float.
func (m *machine) reduce(dst operand.Mem, x value, fold func(x, y value) value) {
	if m.wide() {
		x = fold(x, m.op(build.VSHUFF64X2, immediate(0x4e), x, x))
	}
	x = fold(x, m.op(build.VPERMPD, immediate(0x4e), x))
	x = fold(x, m.op(build.VPERMILPD, immediate(0x55), x))
	build.VMOVSD(lowQuarter(x[0]), dst)
}

// lowQuarter returns the first 128 bits of a vector register.
func lowQuarter(x operand.Op) operand.Op { return x.(reg.Vec).AsX() }
