package sim

import "math"

const (
	// A bucket is a float's exponent and bucketBits of its fraction: under 0.8% wide.
	bucketBits = 7
	bucketSize = 52 - bucketBits
)

// A histogram counts durations, in memory that does not grow with their number.
type histogram struct {
	// octaves is indexed by exponent, and filled in as it is needed.
	octaves     [2048]*[1 << bucketBits]int64
	count       int64
	least, most float64
}

func exponentOf(x float64) uint64 { return math.Float64bits(x) >> 52 & 2047 }

func (h *histogram) add(x float64) {
	// A clock that has overflowed gives durations that are not numbers.
	if math.IsNaN(x) {
		x = math.Inf(1)
	}
	octave := &h.octaves[exponentOf(x)]
	if *octave == nil {
		*octave = new([1 << bucketBits]int64)
	}
	(*octave)[math.Float64bits(x)>>bucketSize%(1<<bucketBits)]++
	if x < h.least || h.count == 0 {
		h.least = x
	}
	if x > h.most {
		h.most = x
	}
	h.count++
}

func (h *histogram) clear() {
	for _, octave := range h.octaves[exponentOf(h.least) : exponentOf(h.most)+1] {
		if octave != nil {
			clear(octave[:])
		}
	}
	h.count, h.least, h.most = 0, 0, 0
}

// percentile returns the least duration that at least p% do not exceed, as the
// middle of its bucket. The least and greatest durations are exact.
func (h *histogram) percentile(p float64) float64 {
	if h == nil || h.count == 0 {
		return math.NaN()
	}
	// The factor keeps 99.9% of 1,000 from being rounded up past 999.
	rank := int64(math.Ceil(p * float64(h.count) / 100 * (1 - 1e-14)))
	if rank <= 1 {
		return h.least
	}
	for exponent := exponentOf(h.least); rank < h.count && exponent <= exponentOf(h.most); exponent++ {
		if h.octaves[exponent] == nil {
			continue
		}
		for i, n := range h.octaves[exponent] {
			rank -= n
			if rank > 0 {
				continue
			}
			switch exponent {
			case 0:
				return h.least
			case exponentOf(math.Inf(1)):
				return h.most
			}
			middle := math.Float64frombits(exponent<<52 | uint64(i)<<bucketSize | 1<<(bucketSize-1))
			return min(max(middle, h.least), h.most)
		}
	}
	return h.most
}
