package lines

import (
	"fmt"
	"math"

	"github.com/croupier-sim/croupier/engine/random"
)

// seeds holds the round keys of two Feistel networks, which permute the
// replications into seeds. Unlike an offset, that gives neighbouring study
// seeds unrelated sequences.
type seeds [8]uint64

func newSeeds(streams random.Streams) *seeds {
	var s seeds
	var uniforms [len(s)]float64
	unit, _ := random.Uniform(0, 1) // these bounds are valid
	unit.Fill(uniforms[:], streams.Named("simulator", "seed").Along(0, 0))
	for i, u := range uniforms {
		s[i] = math.Float64bits(u)
	}
	return &s
}

// seedCount is how many replications have a seed.
const seedCount = math.MaxInt32

var errNoSeed = fmt.Errorf("there are only %d distinct seeds, so a point can have no more replications than that", seedCount)

// seed is in [1, 2³¹−1]. The replication must be below seedCount.
func (s *seeds) seed(replication uint64) uint64 { return 1 + s.permute(replication, 16, seedCount) }

// seed64 is in [1, 2⁶³−1].
func (s *seeds) seed64(replication uint64) uint64 {
	return 1 + s.permute(replication, 32, math.MaxInt64)
}

// permute is a bijection on [0, n). It permutes numbers of 2·half bits, and
// follows x's cycle until that comes back below n.
func (s *seeds) permute(x uint64, half uint, n uint64) uint64 {
	for {
		left, right := x>>half, x&(1<<half-1)
		for _, key := range s {
			left, right = right, left^mix(key^right)>>(64-half)
		}
		x = left<<half | right
		if x < n {
			return x
		}
	}
}

// mix is SplitMix64's finaliser, less the last step, which moves only low bits.
func mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	return (x ^ x>>27) * 0x94d049bb133111eb
}
