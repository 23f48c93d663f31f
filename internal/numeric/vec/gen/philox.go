package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

const philoxRounds = 10

var philoxKernels = []kernel{
	{"uniforms", "dst []float64, key, first, hi uint64", "", uniforms},
	{"uniformsAt", "dst []float64, key uint64, indexes []uint64, hi uint64", "", uniformsAt},
	{"uniformsEach", "dst []float64, keys, indexes, his []uint64", "", uniformsEach},
}

// roundKeys puts each round's pair of keys on the stack.
func (m *machine) roundKeys() operand.Mem {
	increments := table("keyIncrements", 16, func(round int) uint64 {
		return uint64(uint32(round)*0xBB67AE85)<<32 | uint64(uint32(round)*0x9E3779B9)
	})
	vectors := (philoxRounds + m.lanes - 1) / m.lanes
	keys := build.AllocLocal(8 * m.lanes * vectors)
	into(m.vectorsAt(keys, vectors), build.VMOVUPD, m.op(build.VPADDD, m.vectorsAt(increments, vectors), m.scalar("key")))
	return keys
}

// philox is blocks for the parameter hi, and round keys that all lanes share.
func (m *machine) philox(keys operand.Mem, index value) (c0, c1, c2, c3 value) {
	hi := func() value { return m.scalar("hi") }
	return m.blocks(index, hi, func(word int) value { return m.op(build.VBROADCASTSS, value{keys.Offset(4 * word)}) })
}

// blocks returns the four words of the block at (index>>1, hi). A word is the
// low half of a lane; the high half is junk, which the multiplications ignore.
// It asks for the words of the round keys in order, two to a round.
func (m *machine) blocks(index value, hi func() value, roundKey func(word int) value) (c0, c1, c2, c3 value) {
	c0, c1, c2 = m.shiftRight(index, 1), m.shiftRight(index, 33), hi()
	c3 = m.shiftRight(c2, 32)
	// A round is a chain of three slow instructions, so speed comes from having many
	// blocks in registers: mix takes one vector at a time, and with AVX2 the
	// multipliers stay in memory.
	multipliers := table("multipliers", 16, func(i int) uint64 { return []uint64{0xD2511F53, 0xCD9E8D57}[i/8] })
	m0, m1 := value{multipliers}, value{multipliers.Offset(64)}
	if m.wide() {
		m0, m1 = m.broadcast(multipliers), m.broadcast(multipliers.Offset(64))
	}
	mix := func(product, word value, keyWord int) (mixed value) {
		key := roundKey(keyWord)
		for i := range max(len(product), len(word)) {
			high := m.op(build.VPSHUFD, immediate(0xf5), value{product.at(i)})
			mixed = append(mixed, m.xor3(high, value{word.at(i)}, value{key.at(i)})...)
		}
		return mixed
	}
	for round := range philoxRounds {
		p, q := m.op(build.VPMULUDQ, m0, c0), m.op(build.VPMULUDQ, m1, c2)
		c0, c1, c2, c3 = mix(q, c1, 2*round), q, mix(p, c3, 2*round+1), p
	}
	return c0, c1, c2, c3
}

// evens and odds take, from each 128 bits, two 32-bit words of x and then two of y.
func (m *machine) evens(x, y value) value { return m.op(build.VSHUFPS, immediate(0x88), y, x) }
func (m *machine) odds(x, y value) value  { return m.op(build.VSHUFPS, immediate(0xdd), y, x) }

func (m *machine) unit(bits value) value {
	return m.sub(m.or(m.shiftRight(bits, 12), m.float(1)), m.float(1-0x1p-53))
}

// uniforms makes two vectors of uniforms from each vector of blocks. The blocks of
// the first are in the even lanes, so that no shuffle has to cross 128 bits.
func uniforms(m *machine) {
	groups := pick(m, []int{14, 6, 2}, []int{6, 2})
	dst, keys := column("dst"), m.roundKeys()
	offsets := table("blockOffsets"+m.name(), groups[0]/2*m.lanes, func(i int) uint64 {
		vector, lane := i/m.lanes, i%m.lanes
		return uint64((2*vector+lane%2)*m.lanes + lane/2*2)
	})
	m.loop(length("dst"), groups, func(s step) {
		first := build.Load(build.Param("first"), build.GP64())
		build.ADDQ(s.index, first)
		index := m.addIntegers(m.broadcastRegister(first), m.vectorsAt(offsets, (s.vectors+1)/2))
		c0, c1, c2, c3 := m.philox(keys, index)
		a, b := m.evens(c0, c1), m.evens(c2, c3)
		var bits value
		for i := range s.vectors {
			half := []func(x, y value) value{m.evens, m.odds}[i%2]
			bits = append(bits, half(value{a[i/2]}, value{b[i/2]})...)
		}
		s.store(dst, m.unit(bits))
	})
}

func uniformsAt(m *machine) {
	dst, indexes, keys := column("dst"), column("indexes"), m.roundKeys()
	m.loop(length("dst"), []int{pick(m, 6, 3)}, func(s step) {
		c0, c1, c2, c3 := m.philox(keys, s.load(indexes))
		s.store(dst, s.half(indexes, c0, c1, c2, c3))
	})
}

// half returns the uniform in the half of each block that its index names.
func (s step) half(indexes operand.Mem, c0, c1, c2, c3 value) value {
	one := s.integer(1)
	odd := s.maskOp(build.VPCMPEQQ, s.and(s.load(indexes), one), one)
	words := s.evens(s.choose(odd, c2, c0), s.choose(odd, c3, c1))
	return s.unit(s.op(build.VPSHUFD, immediate(0xd8), words))
}

func uniformsEach(m *machine) {
	dst, keys, indexes, his := column("dst"), column("keys"), column("indexes"), column("his")
	m.loop(length("dst"), []int{pick(m, 4, 2)}, func(s step) {
		pairs := s.load(keys)
		c0, c1, c2, c3 := m.blocks(s.load(indexes), func() value { return s.load(his) }, func(word int) value {
			if word%2 == 1 {
				return m.shiftRight(pairs, 32)
			}
			if word > 0 {
				pairs = m.op(build.VPADDD, m.integer(0xBB67AE85<<32|0x9E3779B9), pairs)
			}
			return pairs
		})
		s.store(dst, s.half(indexes, c0, c1, c2, c3))
	})
}
