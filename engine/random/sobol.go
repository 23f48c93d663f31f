package random

import (
	"slices"

	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// sobolKey separates the uniforms that choose a stream's scrambles from its own.
const sobolKey = 0xc2b2ae3d27d4eb4f

// sobolKeys draws the scrambles for a replication. Each period of the sequence has its own.
func (b Block) sobolKeys(keys *vec.SobolKeys, replication uint64) {
	period := replication / vec.SobolPeriod
	Stream{key: b.key ^ sobolKey, generator: b.generator}.Across(period*uint64(len(keys)), b.draw).uniforms(keys[:])
}

// sobolFrom fills dst for the replications from first on.
func (b Block) sobolFrom(dst []float64, dimension int, first uint64) {
	var keys vec.SobolKeys
	for len(dst) > 0 {
		n := min(uint64(len(dst)), vec.SobolPeriod-first%vec.SobolPeriod)
		b.sobolKeys(&keys, first)
		vec.Sobols(dst[:n], dimension, &keys, first)
		dst, first = dst[n:], first+n
	}
}

// Scattered replications are usually what is left of a block. While they span less
// than widestSpan, and at most sparsest times their number, it is quickest to fill the span.
const widestSpan, sparsest = 1024, 16

func (b Block) sobolAmong(dst []float64, dimension int) {
	replications := b.scattered[:len(dst)]
	if len(replications) == 0 {
		return
	}
	low, high := slices.Min(replications), slices.Max(replications)
	if high-low < uint64(min(widestSpan, sparsest*len(dst))) {
		var span [widestSpan]float64
		b.sobolFrom(span[:high-low+1], dimension, low)
		for i, r := range replications {
			dst[i] = span[r-low]
		}
		return
	}
	var keys vec.SobolKeys
	for i, r := range replications {
		if i == 0 || r/vec.SobolPeriod != replications[i-1]/vec.SobolPeriod {
			b.sobolKeys(&keys, r)
		}
		dst[i] = vec.Sobol(dimension, &keys, r)
	}
}
