package vec

// Philox's multipliers, and what each round adds to the two words of the key.
const (
	multiplier0, multiplier1 = 0xD2511F53, 0xCD9E8D57
	keyStep0, keyStep1       = 0x9E3779B9, 0xBB67AE85
)

// roundKeys holds the two words of the key for each round.
type roundKeys [10][2]uint32

// A block is Philox's four words.
type block struct{ c0, c1, c2, c3 uint32 }

func (b block) round(key *[2]uint32) block {
	p, q := uint64(b.c0)*multiplier0, uint64(b.c2)*multiplier1
	return block{uint32(q>>32) ^ (b.c1 ^ key[0]), uint32(q), uint32(p>>32) ^ (b.c3 ^ key[1]), uint32(p)}
}

// uniformsGo, like the kernels, needs first to be even.
func uniformsGo(dst []float64, key, first, hi uint64) {
	var keys roundKeys
	k0, k1 := uint32(key), uint32(key>>32)
	for i := range keys {
		keys[i] = [2]uint32{k0, k1}
		k0, k1 = k0+keyStep0, k1+keyStep1
	}
	for len(dst) >= 2 {
		lo := first >> 1
		n := 2 * min(uint64(len(dst)/2), 1<<32-uint64(uint32(lo)))
		consecutiveBlocks(dst[:n], &keys, block{uint32(lo), uint32(lo >> 32), uint32(hi), uint32(hi >> 32)})
		dst, first = dst[n:], first+n
	}
	if len(dst) == 1 {
		dst[0] = Uniform(key, first, hi)
	}
}

// consecutiveBlocks writes two uniforms for each counter from the given one on. Only c0 may
// change, so two of the four products of the first two rounds are fixed, and one goes up in steps.
func consecutiveBlocks(dst []float64, keys *roundKeys, counter block) {
	once := counter.round(&keys[0]) // its c0 and c1 are fixed
	fixed := uint64(once.c0) * multiplier0
	x, y, z := counter.c3^keys[0][1], once.c1^keys[1][0], uint32(fixed>>32)^keys[1][1]
	p := uint64(counter.c0) * multiplier0
	for i := 0; i < len(dst)-1; i, p = i+2, p+multiplier0 {
		q := uint64(uint32(p>>32)^x) * multiplier1
		b := block{uint32(q>>32) ^ y, uint32(q), uint32(p) ^ z, uint32(fixed)} // after two rounds
		b = b.round(&keys[2]).round(&keys[3]).round(&keys[4]).round(&keys[5])
		b = b.round(&keys[6]).round(&keys[7]).round(&keys[8]).round(&keys[9])
		dst[i], dst[i+1] = Unit(uint64(b.c1)<<32|uint64(b.c0)), Unit(uint64(b.c3)<<32|uint64(b.c2))
	}
}
