package random

import "github.com/croupier-sim/croupier/internal/numeric/vec"

// A Design ties the uniforms of different replications together, so that their
// mean varies less. Each replication alone has independent uniforms, as without one.
//
// A model opts in: it numbers the draws that a design covers from 0, as
// dimensions, and makes each by inverting what [Design.Uniforms] gives.
type Design uint8

const (
	// Independent is the default, and covers nothing.
	Independent Design = iota
	// Sobol makes replication i point ⌊i/32⌋ of scramble i mod 32 of a Sobol sequence.
	Sobol
	// Antithetic gives replications i and i+32 of each 64 the uniforms u and 1 − u.
	Antithetic
)

// sections is how many independent parts a design has.
const sections = vec.Scrambles

// Sampled returns the same family of streams, for models to sample by d.
func (s Streams) Sampled(d Design) Streams {
	s.design = d
	return s
}

// Design returns the design that models should sample by.
func (s Streams) Design() Design { return s.design }

// Covers reports whether the design reaches a dimension. Any other is drawn in the ordinary way.
func (d Design) Covers(dimension uint64) bool {
	return d == Antithetic || d == Sobol && dimension < vec.SobolDimensions
}

// Uniforms fills dst with the design's uniforms in one dimension, or with b's own if
// it is not covered. b comes from Across or Among, and no other dimension may share
// both its stream and its draw.
func (d Design) Uniforms(dst []float64, b Block, dimension uint64) {
	switch {
	case !d.Covers(dimension):
		b.uniforms(dst)
	case d == Sobol && b.layout == among:
		b.sobolAmong(dst, int(dimension))
	case d == Sobol:
		b.sobolFrom(dst, int(dimension), b.replication)
	case b.layout == among:
		b.mirroredAmong(dst)
	default:
		b.mirroredAcross(dst)
	}
}

// mirroredAcross gives the second of each pair 1 − u, which is exact for 52-bit uniforms.
func (b Block) mirroredAcross(dst []float64) {
	b.uniforms(dst)
	for i := 0; i < len(dst); {
		first := b.from(i)
		run := dst[i:min(len(dst), i+sections-int(first.replication%sections))]
		if first.replication&sections != 0 {
			partners := run
			if i >= sections {
				partners = dst[i-sections:][:len(run)]
			} else {
				first.replication -= sections
				first.uniforms(partners)
			}
			vec.ScalarSub(run, 1, partners)
		}
		i += len(run)
	}
}

func (b Block) mirroredAmong(dst []float64) {
	var firsts [chunk]uint64
	for start := 0; start < len(dst); start += chunk {
		part := dst[start:min(start+chunk, len(dst))]
		replications := b.scattered[start:][:len(part)]
		for i, r := range replications {
			firsts[i] = r &^ sections
		}
		Stream{key: b.key, generator: b.generator}.Among(firsts[:], b.draw).uniforms(part)
		for i, r := range replications {
			part[i] = [2]float64{part[i], 1 - part[i]}[r/sections%2]
		}
	}
}
