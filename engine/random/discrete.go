package random

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// Discrete returns the distribution that draws values[i] with a probability
// proportional to weights[i]. With nil weights it is [Empirical]. The order of
// the pairs does not change what is drawn.
func Discrete(values, weights []float64) (Distribution, error) {
	if weights == nil {
		return Empirical(values)
	}
	t, err := weighted("values", values, weights)
	if err != nil {
		return nil, err
	}
	if IsConstant(t) {
		return Constant(t.values[0]), nil
	}
	return t, nil
}

// table inverts a finite distribution, in constant time on average.
type table struct {
	values        []float64 // ascending
	probabilities []float64
	cumulative    []float64 // ends with exactly 1
	// guide[j] is the first index that a uniform of at least j/len(guide) can
	// select. Its length is a power of two, so that j is computed exactly.
	guide          []int32
	mean, variance float64
}

// weighted checks, sorts and tabulates the values of the parameter called name.
func weighted(name string, values, weights []float64) (*table, error) {
	if err := cmp.Or(checkValues(name, values), checkWeights(name, len(values), weights)); err != nil {
		return nil, err
	}
	pairs := make([][2]float64, 0, len(values))
	largest := slices.Max(weights) // dividing by it keeps the total finite
	for i, w := range weights {
		if w > 0 {
			pairs = append(pairs, [2]float64{values[i] + 0, w / largest}) // -0 + 0 is 0
		}
	}
	slices.SortFunc(pairs, func(a, b [2]float64) int { return slices.Compare(a[:], b[:]) })
	values, weights = make([]float64, len(pairs)), make([]float64, len(pairs))
	for i, pair := range pairs {
		values[i], weights[i] = pair[0], pair[1]
	}
	return newTable(values, weights), nil
}

func checkValues(name string, values []float64) error {
	if len(values) == 0 {
		return &ParameterError{Name: name, Cause: name + " is empty", Remedy: "list at least one number"}
	}
	for _, x := range values {
		if err := finite(name, x); err != nil {
			return err
		}
	}
	return nil
}

func checkWeights(name string, count int, weights []float64) error {
	if len(weights) != count {
		return &ParameterError{
			Name:   "weights",
			Cause:  fmt.Sprintf("weights has %d entries but %s has %d", len(weights), name, count),
			Remedy: "give one weight for each of the " + name,
		}
	}
	for _, w := range weights {
		if err := notNegative("weights", w); err != nil {
			return err
		}
	}
	if !slices.ContainsFunc(weights, func(w float64) bool { return w > 0 }) {
		return &ParameterError{Name: "weights", Cause: "the weights are all 0", Remedy: "make at least one positive"}
	}
	return nil
}

// newTable keeps both slices. The values must ascend.
func newTable(values, weights []float64) *table {
	t := &table{values: values, probabilities: weights, cumulative: make([]float64, len(values))}
	total := 0.0
	for i, w := range weights {
		total += w
		t.cumulative[i] = total
	}
	vec.DivScalar(t.cumulative, t.cumulative, total)
	vec.DivScalar(t.probabilities, weights, total)
	t.mean, t.variance = moments(values, func(i int) float64 { return t.probabilities[i] })

	size := 64
	for size < 2*len(values) {
		size *= 2
	}
	t.guide = make([]int32, size)
	i := int32(0)
	for j := range t.guide {
		for t.cumulative[i] <= float64(j)/float64(size) {
			i++
		}
		t.guide[j] = i
	}
	return t
}

// moments returns the mean and variance of values with those probabilities.
func moments(values []float64, probability func(i int) float64) (mean, variance float64) {
	for i, x := range values {
		mean += float64(probability(i) * x)
	}
	for i, x := range values {
		variance += float64(probability(i) * (x - mean) * (x - mean))
	}
	return mean, variance
}

func (t *table) Fill(dst []float64, b Block) {
	b.uniforms(dst)
	t.invert(dst)
}

// invert turns uniforms into values, in place.
func (t *table) invert(dst []float64) {
	size := float64(len(t.guide))
	for i, u := range dst {
		k := t.guide[int(u*size)]
		for t.cumulative[k] <= u {
			k++
		}
		dst[i] = t.values[k]
	}
}

func (t *table) Mean() float64                { return t.mean }
func (t *table) Variance() float64            { return t.variance }
func (t *table) Support() (low, high float64) { return t.values[0], t.values[len(t.values)-1] }

func (t *table) CDF(x float64) float64 {
	if n := countUpTo(t.values, x); n > 0 {
		return t.cumulative[n-1]
	}
	return 0
}

// countUpTo returns how many of the ascending values are at most x.
func countUpTo(values []float64, x float64) int {
	n, _ := slices.BinarySearch(values, math.Nextafter(x, math.Inf(1)))
	return n
}
