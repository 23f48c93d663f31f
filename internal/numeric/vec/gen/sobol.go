package main

import (
	"math/bits"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

const scrambles = 32

var sobolKernels = []kernel{
	{"scrambleRows", "dst []float64, points []uint64, keys []float64", "", scrambleRows},
}

// scrambleRows takes a few of the scrambles down all the rows, so that their keys stay in registers.
func scrambleRows(m *machine) {
	vectors := pick(m, 2, 1)
	dst, points, keys, rows := column("dst"), column("points"), column("keys"), length("points")
	times := func(x, y value) value { return m.op(build.VPMULUDQ, y, x) }
	lane, nextLanes, nextRow := counter(), m.label("lanes"), m.label("row")
	place(nextLanes)
	key := func(k int) value {
		return m.add(m.float(1-0x1p-53), m.vectorsAt(keys.Idx(lane, 8).Offset(8*scrambles*k), vectors))
	}
	flip, last, shift := key(0), key(1), key(2)
	first, offset := m.or(m.shiftRight(flip, 20), m.integer(1)), m.shiftRight(last, 32)
	last = m.or(last, m.integer(1))
	row, out := counter(), build.GP64()
	build.LEAQ(dst.Idx(lane, 8), out)
	place(nextRow)
	y := times(m.xor(m.broadcast(points.Idx(row, 8)), flip), first)
	y = m.addIntegers(m.xor(y, times(y, m.integer(0x9e3779b6))), offset)
	y = m.xor(y, times(y, m.integer(0x6a09e66a)))
	y = m.addIntegers(times(y, last), shift)
	into(m.vectorsAt(operand.Mem{Base: out}, vectors), build.VMOVUPD, m.unit(m.reverse(y)))
	build.ADDQ(operand.U32(8*scrambles), out)
	build.INCQ(row)
	build.CMPQ(row, rows)
	build.JL(nextRow)
	build.ADDQ(operand.U8(vectors*m.lanes), lane)
	build.CMPQ(lane, operand.U8(scrambles))
	build.JL(nextLanes)
}

// reverse reverses the bits of each lane: its bytes, and then each half of a byte by a table.
func (m *machine) reverse(x value) value {
	bytes := func(name string, at func(i uint8) uint8) value {
		return value{table(name, 8, func(word int) (packed uint64) {
			for i := range 8 {
				packed |= uint64(at(uint8(word%2*8+i))) << (8 * i)
			}
			return packed
		})}
	}
	lookUp := func(entries, indexes value) value {
		return m.op(build.VPSHUFB, m.and(indexes, m.integer(0x0f0f0f0f0f0f0f0f)), m.op(build.VMOVUPD, entries))
	}
	x = m.op(build.VPSHUFB, bytes("reversedBytes", func(i uint8) uint8 { return i ^ 7 }), x)
	high := lookUp(bytes("reversedLowHalves", bits.Reverse8), x)
	low := lookUp(bytes("reversedHighHalves", func(i uint8) uint8 { return bits.Reverse8(i << 4) }), m.shiftRight(x, 4))
	return m.or(high, low)
}
