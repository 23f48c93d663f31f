package random

import (
	"math"
	"slices"

	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// sampler is the part of a distribution that draws.
type sampler interface {
	Fill(dst []float64, b Block)
}

// tabulateBelow is the mean under which a count is inverted from a table. It
// must be at least 10, where the hats begin to hold.
const tabulateBelow = 30

// tabulate lists the counts from 0 until their probabilities are far below a
// uniform's resolution. ratio(k) is P(k+1)/P(k).
func tabulate(ratio func(k float64) float64) *table {
	var values, weights []float64
	for k, weight, peak := 0.0, 1.0, 1.0; weight > 0x1p-64*peak; k++ {
		values, weights = append(values, k), append(weights, weight)
		weight *= ratio(k)
		peak = max(peak, weight)
	}
	return newTable(values, weights)
}

// hat draws counts by Hörmann's transformed rejection with a squeeze (1993),
// whose cost does not depend on the mean. An attempt takes two sub-indexes.
type hat struct {
	a, b    float64 // the transformation's coefficients
	centre  float64
	squeeze float64 // most attempts under this height need no test
	height  float64 // scales the hat to lie over the probabilities
	most    float64 // the largest count
	logMass func(k float64) float64
}

func (h *hat) Fill(dst []float64, b Block) {
	b.uniforms(dst)
	var scratch [chunk]float64
	for x := range slices.Chunk(dst, chunk) {
		heights := scratch[:len(x)]
		b.further(1).uniforms(heights)
		for i, u := range x {
			k, ok := h.attempt(u, heights[i])
			for sub := uint64(2); !ok; sub += 2 {
				again := b.from(i).further(sub)
				k, ok = h.attempt(again.uniform(), again.further(1).uniform())
			}
			x[i] = k
		}
		b = b.from(len(x))
	}
}

func (h *hat) attempt(u, v float64) (k float64, ok bool) {
	u -= 0.5
	edge := 0.5 - math.Abs(u)
	// The centre's whole part is added last, so that a huge one cannot round the rest.
	base := math.Floor(h.centre)
	k = base + math.Floor(float64((2*h.a/edge+h.b)*u)+(h.centre-base))
	switch {
	case k < 0 || k > h.most:
		return k, false
	case edge >= 0.07 && v <= h.squeeze:
		return k, true
	}
	return k, vec.Log(v*h.height/(h.a/(edge*edge)+h.b)) <= h.logMass(k)
}
