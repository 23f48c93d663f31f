package random

import (
	"encoding/binary"
	"math/bits"

	"github.com/cespare/xxhash/v2"

	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// lcgStep is the generator. Its multiplier is one of those that Steele and
// Vigna chose by the spectral test (2022). Being 1 modulo 4, with an odd
// increment, it meets the Hull-Dobell conditions for the full period of 2¹²⁸.
var lcgStep = affine{
	multiplier: uint128{0xdb36357734e34abb, 0x0050d0761fcdfc15},
	increment:  uint128{0, 1},
}

// lcgRun is how many consecutive elements are consecutive states. Each run
// starts at a hashed place in the cycle, because states a large power of two
// apart are related: any three spaced by 2⁶³ are in arithmetic progression.
const lcgRun = 1 << 16

// lcgJumps[k][n] takes n·256^k steps, so two of them reach any place in a run.
var lcgJumps = func() (jumps [2][256]affine) {
	stride := lcgStep
	for k := range jumps {
		jump := affine{multiplier: uint128{0, 1}}
		for n := range jumps[k] {
			jumps[k][n], jump = jump, jump.then(stride)
		}
		stride = jump
	}
	return jumps
}()

// lcgUniforms is uniforms for the LCG, with the counters that Philox is given.
func (b Block) lcgUniforms(dst []float64) {
	switch b.layout {
	case across:
		lcgRow{b.key, b.draw}.fill(dst, b.replication)
	case among:
		lcgRow{b.key, b.draw}.fillAt(dst, b.scattered[:len(dst)])
	case along:
		lcgRow{b.key ^ alongKey, b.replication}.fill(dst, b.draw)
	}
}

// An lcgRow is the 2⁶⁴ uniforms of a stream that share one fixed coordinate.
type lcgRow struct{ key, fixed uint64 }

// fill sets dst[i] to the row's element first+i.
func (r lcgRow) fill(dst []float64, first uint64) {
	for len(dst) > 0 {
		n := min(len(dst), int(lcgRun-first%lcgRun))
		state, step := lcgJump(r.start(first/lcgRun), first), lcgStep
		for i := range dst[:n] {
			dst[i], state = vec.Unit(state.hi), step.apply(state)
		}
		dst, first = dst[n:], first+uint64(n)
	}
}

// fillAt sets dst[i] to the row's element indexes[i].
func (r lcgRow) fillAt(dst []float64, indexes []uint64) {
	var start uint128
	for i, index := range indexes {
		if i == 0 || index/lcgRun != indexes[i-1]/lcgRun {
			start = r.start(index / lcgRun)
		}
		dst[i] = vec.Unit(lcgJump(start, index).hi)
	}
}

// start returns the first state of one of the row's runs.
func (r lcgRow) start(run uint64) uint128 {
	var text [25]byte // the extra byte gives the second half its own hash
	binary.LittleEndian.PutUint64(text[0:], r.key)
	binary.LittleEndian.PutUint64(text[8:], r.fixed)
	binary.LittleEndian.PutUint64(text[16:], run)
	return uint128{xxhash.Sum64(text[:24]), xxhash.Sum64(text[:])}
}

// lcgJump returns the state index%lcgRun steps after start.
func lcgJump(start uint128, index uint64) uint128 {
	return lcgJumps[1][byte(index>>8)].apply(lcgJumps[0][byte(index)].apply(start))
}

type uint128 struct{ hi, lo uint64 }

// affine is the map from x to multiplier·x + increment, modulo 2¹²⁸.
type affine struct{ multiplier, increment uint128 }

func (f affine) apply(x uint128) uint128 {
	hi, lo := bits.Mul64(f.multiplier.lo, x.lo)
	lo, carry := bits.Add64(lo, f.increment.lo, 0)
	return uint128{hi + f.multiplier.hi*x.lo + f.multiplier.lo*x.hi + f.increment.hi + carry, lo}
}

// then returns the map that applies f and then g.
func (f affine) then(g affine) affine {
	return affine{affine{multiplier: g.multiplier}.apply(f.multiplier), g.apply(f.increment)}
}
