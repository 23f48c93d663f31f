package random

import "github.com/croupier-sim/croupier/internal/numeric/vec"

// Picks selects numbers that [Stream.Along] gives, each from its own stream,
// replication and draw. The streams are of one family. Unlike the rest of the
// package, it is not safe for concurrent use.
type Picks struct {
	keys, draws []uint64
	generator   Generator
}

// NewPicks makes room for count numbers from the family's streams.
func (s Streams) NewPicks(count int) Picks {
	return Picks{keys: make([]uint64, count), draws: make([]uint64, count), generator: s.generator}
}

// Set makes element i a draw of a stream.
func (p *Picks) Set(i int, s *Stream, draw uint64) { p.keys[i], p.draws[i] = s.key^alongKey, draw }

// Exponentials sets dst[i] to what the exponential of mean 1 gives for element i in replications[i].
func (p *Picks) Exponentials(dst []float64, replications []uint64) {
	if p.generator == Philox {
		vec.UniformsEach(dst, p.keys, p.draws, replications)
	} else {
		for i := range dst {
			dst[i] = Stream{key: p.keys[i] ^ alongKey, generator: p.generator}.Along(replications[i], p.draws[i]).uniform()
		}
	}
	vec.Logs(dst, dst)
	exponential{1}.fromLogs(dst)
}
