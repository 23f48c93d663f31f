package stats

import (
	"math"

	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

const (
	// leastTail is the fewest values from which a tail is judged.
	leastTail = 25
	// leastReach is how many of its own widths the bin at which a tail starts
	// must lie from the median, for distances to be known well enough.
	leastReach = 4
)

// TailIndex estimates a in P(|X - median| > x) ∝ x^-a, on the heavier side, by
// Hill's method on about the √n furthest values. heavy says that the tail looks
// like a power and that a is clearly under 2, so the variance may be infinite.
// The index is NaN if the sketch is nil or shows too little of either tail.
func TailIndex(k *Sketch) (index float64, heavy bool) {
	index = math.NaN()
	if k == nil || k.n < 2*leastTail {
		return index, false
	}
	median := k.Quantile(0.5)
	for _, upper := range []bool{false, true} {
		t := k.tail(median, upper)
		if t.count < leastTail {
			continue
		}
		a := t.count / t.sum
		if h := a < heavyBelow(t.count) && t.powerLike(); math.IsNaN(index) || h && !heavy || h == heavy && a < index {
			index, heavy = a, h
		}
	}
	return index, heavy
}

// heavyBelow is 2 less a margin, for an index from so many values. The first
// term is the estimate's standard error. The second is measured: a short tail
// starts so near the median that a lognormal with σ = 1.5 passes for a power.
func heavyBelow(count float64) float64 { return 2 / (1 + 1/math.Sqrt(count) + 20/count) }

// A tail holds the values beyond a threshold. Each has an excess: the logarithm
// of its distance from the median over the threshold's. Under a power law the
// excesses are exponential, with the index as their rate.
type tail struct {
	steps      []tailStep // the furthest first
	count, sum float64    // of the excesses
}

type tailStep struct{ excess, count float64 }

// tail takes whole bins from one end. It is empty if they cannot be measured.
func (k *Sketch) tail(median float64, upper bool) tail {
	// Counting only this side keeps the tail clear of a mass at the median, such
	// as an option's zeros.
	share, sign := k.CDF(math.Nextafter(median, math.Inf(-1))), -1.0
	if upper {
		share, sign = 1-k.CDF(median), 1
	}
	fromEnd := func(i int) (b Bin, distance float64) {
		if upper {
			i = len(k.bins) - 1 - i
		}
		b = k.bins[i]
		return b, sign * (between(b.Low, b.High, 0.5) - median)
	}

	room, taken := math.Sqrt(2*share*float64(k.n)), 0
	start, threshold := fromEnd(0)
	for taken+1 < len(k.bins) && float64(start.Count) <= room {
		room -= float64(start.Count)
		taken++
		start, threshold = fromEnd(taken)
	}
	width := start.High - start.Low
	if !(threshold > leastReach*width) {
		return tail{}
	}
	threshold = math.FMA(width, 0.5, threshold)

	t := tail{steps: make([]tailStep, taken)}
	for i := range t.steps {
		b, distance := fromEnd(i)
		step := tailStep{vec.Log(distance / threshold), float64(b.Count)}
		t.steps[i], t.count, t.sum = step, t.count+step.count, math.FMA(step.count, step.excess, t.sum)
	}
	return t
}

// powerLike reports whether the excesses could be exponential. The furthest
// must be about as far out as that implies, which a bounded tail fails, and
// Kolmogorov's distance must be small, which spikes and lumps fail.
func (t tail) powerLike() bool {
	rate := t.count / t.sum
	// The furthest of k exponentials falls short of this with chance exp(-∛k).
	if !(rate*t.steps[0].excess > 2.0/3*vec.Log(t.count)) {
		return false
	}
	// The constant allows for a tail that only tends to a power.
	limit, beyond := 0.05+1/math.Sqrt(t.count), 0.0
	for _, step := range t.steps {
		expected := vec.Exp(-rate * step.excess)
		if expected-beyond/t.count > limit || (beyond+step.count)/t.count-expected > limit {
			return false
		}
		beyond += step.count
	}
	return true
}
