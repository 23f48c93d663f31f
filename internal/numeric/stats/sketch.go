package stats

import (
	"math"
	"slices"
	"sort"
)

// leastSpan is how many buckets the values must span for quantiles read from
// the buckets to say more than the minimum and maximum do.
const leastSpan = 8

// Bin is a range of values, and how many fell in it. Where the values are known
// exactly, Low equals High.
type Bin struct {
	Low, High float64
	Count     uint64
}

// Sketch is a metric's distribution, as it stood when the sketch was made.
type Sketch struct {
	bins   []Bin
	before []uint64 // for each bin, the count in those before it
	n      uint64
	coarse bool
}

// Sketch unpacks the summary's distribution. It returns nil if the summary is
// not sketched. Each call does the work again, so keep the answer.
func (s *Summary) Sketch() *Sketch { return s.SketchIn(new(Sketch)) }

// SketchIn is Sketch in the memory of k, whose earlier bins it overwrites.
func (s *Summary) SketchIn(k *Sketch) *Sketch {
	if !s.sketched {
		return nil
	}
	// A bucket takes two bytes at least.
	most := len(s.values) + len(s.buckets)/2
	*k = Sketch{bins: slices.Grow(k.bins[:0], most), before: slices.Grow(k.before[:0], most)}
	for _, x := range s.values {
		k.push(Bin{x, x, 1})
	}
	onEdges := s.onEdges()
	for r := (bucketReader{rest: s.buckets}); r.next(); {
		inner, outer := edges(r.key)
		if onEdges {
			outer = inner
		}
		k.push(Bin{max(min(inner, outer), s.min), min(max(inner, outer), s.max), r.count})
	}
	k.coarse = s.n > keptValues && !onEdges && s.min != s.max && keyOf(s.max)-keyOf(s.min)+1 < leastSpan
	return k
}

// onEdges reports whether every value in the buckets lies on its bucket's inner
// edge, as whole numbers up to 256 do. Any other value has a greater square
// than its edge, so the exact Σx² settles it.
func (s *Summary) onEdges() bool {
	for _, extreme := range []float64{s.min, s.max} {
		if inner, _ := edges(keyOf(extreme)); inner != extreme {
			return false
		}
	}
	var squares exact
	for r := (bucketReader{rest: s.buckets}); r.next(); {
		inner, _ := edges(r.key)
		edge := exactFloat(inner)
		squares = squares.plus(edge.times(edge).times(exactCount(r.count)))
	}
	return squares.equal(s.squares)
}

func (k *Sketch) push(b Bin) {
	if last := len(k.bins) - 1; last >= 0 && k.bins[last].Low == b.Low && k.bins[last].High == b.High {
		k.bins[last].Count += b.Count
	} else {
		k.bins, k.before = append(k.bins, b), append(k.before, k.n)
	}
	k.n += b.Count
}

// Bins lists the occupied bins in ascending order, cut to the least and
// greatest value. The caller must not change it.
func (k *Sketch) Bins() []Bin { return k.bins }

// Coarse reports that the values vary but span so few buckets that quantiles,
// though within 1%, say little of the distribution's shape.
func (k *Sketch) Coarse() bool { return k.coarse }

// Quantile interpolates between the two values around rank p(n-1), counted from
// 0. It is NaN if there are no values.
func (k *Sketch) Quantile(p float64) float64 {
	if k.n == 0 || math.IsNaN(p) {
		return math.NaN()
	}
	last := float64(k.n - 1)
	position := max(0, float64(p*last))
	if !(position < last) {
		return k.ranked(k.n - 1)
	}
	rank := uint64(position)
	return between(k.ranked(rank), k.ranked(rank+1), position-float64(rank))
}

// ranked gives the value of a rank, taking each bin's values as evenly spread.
func (k *Sketch) ranked(rank uint64) float64 {
	i := sort.Search(len(k.before), func(i int) bool { return k.before[i] > rank }) - 1
	b := k.bins[i]
	switch rank {
	case 0:
		return b.Low
	case k.n - 1:
		return b.High
	}
	return between(b.Low, b.High, (float64(rank-k.before[i])+0.5)/float64(b.Count))
}

// between goes a share of the way from low to high.
func between(low, high, share float64) float64 {
	if width := high - low; isFinite(width) {
		return min(high, math.FMA(share, width, low))
	}
	return float64(low*(1-share)) + float64(high*share)
}

// CDF is the share of the values that are at most x, or NaN if there are none.
func (k *Sketch) CDF(x float64) float64 {
	if k.n == 0 || math.IsNaN(x) {
		return math.NaN()
	}
	i := sort.Search(len(k.bins), func(i int) bool { return k.bins[i].High > x })
	if i == len(k.bins) {
		return 1
	}
	count := float64(k.before[i])
	if b := k.bins[i]; x > b.Low {
		count = math.FMA((x-b.Low)/(b.High-b.Low), float64(b.Count), count)
	}
	return min(1, count/float64(k.n))
}
