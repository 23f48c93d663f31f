package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A mask is a value that says yes or no for each lane: mask registers with
// AVX-512, and vectors of all ones or all zeros with AVX2.

// Predicates of VCMPPD. Only unordered, notEqual and notAtLeast hold for a NaN.
const (
	equal      = 0x00
	unordered  = 0x03
	notEqual   = 0x04
	less       = 0x11
	atMost     = 0x12
	notAtLeast = 0x19
	greater    = 0x1e
)

func (m *machine) maskRegister() operand.Op {
	if m.wide() {
		return build.K()
	}
	return build.YMM()
}

func (m *machine) maskOp(emit instruction, sources ...value) value {
	return into(fresh(m.maskRegister, sources...), emit, sources...)
}

func (m *machine) compare(x value, predicate uint8, y value) value {
	return m.maskOp(build.VCMPPD, immediate(predicate), y, x)
}

func (m *machine) both(a, b value) value {
	return m.maskOp(pick(m, func(o ...operand.Op) { build.KANDB(o[0], o[1], o[2]) }, build.VANDPD), a, b)
}

func (m *machine) either(a, b value) value {
	return m.maskOp(pick(m, func(o ...operand.Op) { build.KORB(o[0], o[1], o[2]) }, build.VORPD), a, b)
}

// choose returns yes where the mask is set, and no elsewhere.
func (m *machine) choose(mask, yes, no value) value {
	if m.wide() {
		return into(into(fresh(m.vector, mask, no), build.VMOVAPD, no), build.VMOVAPD, yes, mask)
	}
	return m.op(func(o ...operand.Op) { build.VBLENDVPD(o[0], o[1], o[2], o[3]) }, mask, yes, no)
}

// bitsOf returns one vector's mask as an integer, a bit for each lane.
func (m *machine) bitsOf(mask operand.Op) reg.GPVirtual {
	bits := build.GP64()
	pick(m, build.KMOVB, build.VMOVMSKPD)(mask, bits.As32())
	return bits
}

// ifAny runs rare only when some lane of the mask is set.
func (m *machine) ifAny(mask value, rare func()) {
	all := mask[:1]
	for i := 1; i < len(mask); i++ {
		all = m.either(all, mask[i:i+1])
	}
	bits, skip := m.bitsOf(all[0]), m.label("usual")
	build.TESTL(bits.As32(), bits.As32())
	build.JZ(skip)
	rare()
	place(skip)
}

// compact moves the chosen lanes of each of the vectors to its front, in order,
// and returns how many there are.
func (m *machine) compact(mask operand.Op, vectors value) (packed value, count reg.Register) {
	bits := m.bitsOf(mask)
	if m.wide() {
		packed = m.op(func(o ...operand.Op) { build.VCOMPRESSPD_Z(o[0], mask, o[1]) }, vectors)
	} else {
		orders := build.GP64()
		build.LEAQ(table("compactions", 16*4, compaction), orders)
		build.SHLQ(operand.U8(5), bits)
		order := m.op(build.VMOVUPD, value{operand.Mem{Base: orders, Index: bits, Scale: 1}})
		packed = m.op(build.VPERMD, vectors, order)
	}
	build.POPCNTQ(bits, bits)
	return packed, bits
}

// compaction returns, as a pair of 32-bit indexes, the source of lane i%4 under the mask i/4.
func compaction(i int) uint64 {
	mask, skip := i/4, i%4
	for lane := range uint64(4) {
		if mask>>lane&1 == 0 {
			continue
		}
		if skip == 0 {
			return (2*lane+1)<<32 | 2*lane
		}
		skip--
	}
	return 0
}
