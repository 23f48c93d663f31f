package random

import (
	"fmt"
	"math"
	"slices"

	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// Mixture returns the distribution that draws from parts[i] with a probability
// proportional to weights[i]. With nil weights the parts are equally likely.
func Mixture(parts []Distribution, weights []float64) (Distribution, error) {
	if len(parts) == 0 {
		return nil, &ParameterError{Name: "of", Cause: `"of" is empty`, Remedy: "list at least one distribution"}
	}
	if weights == nil {
		weights = slices.Repeat([]float64{1}, len(parts))
	}
	if len(weights) != len(parts) {
		return nil, &ParameterError{
			Name:   "weights",
			Cause:  fmt.Sprintf(`weights has %d entries but "of" has %d`, len(weights), len(parts)),
			Remedy: "give one weight for each distribution",
		}
	}
	if err := checkWeights("of", len(parts), weights); err != nil {
		return nil, err
	}
	var (
		flat   []Distribution
		shares []float64
	)
	add := func(part Distribution, share float64) {
		if share > 0 {
			flat, shares = append(flat, part), append(shares, share)
		}
	}
	largest := slices.Max(weights)
	for i, part := range parts {
		inner, nested := part.(*mixture)
		if !nested {
			add(part, weights[i]/largest)
			continue
		}
		for j, p := range inner.picks.probabilities {
			add(inner.parts[j], weights[i]/largest*p)
		}
	}
	return newMixture(flat, shares)
}

func newMixture(parts []Distribution, weights []float64) (Distribution, error) {
	if len(parts) == 1 {
		return parts[0], nil
	}
	values := make([]float64, len(parts))
	if !slices.ContainsFunc(parts, func(d Distribution) bool { return !IsConstant(d) }) {
		for i, part := range parts {
			values[i] = part.Mean()
		}
		return Discrete(values, weights)
	}
	for i := range values {
		values[i] = float64(i)
	}
	return &mixture{parts, newTable(values, weights)}, nil
}

// A mixture has two parts or more, none of them a mixture.
type mixture struct {
	parts []Distribution
	picks *table // of the parts' indexes
}

// pickSubIndex is the last sub-index, which no part reaches. The parts can share
// all the others, since only one of them gives any variate.
const pickSubIndex = 1<<(64-drawBits) - 1

func (d *mixture) Fill(dst []float64, b Block) {
	for x := range slices.Chunk(dst, chunk) {
		d.fillChunk(x, b)
		b = b.from(len(x))
	}
}

// fillChunk has the parts draw into dst, because scratch passed to an interface would be allocated.
func (d *mixture) fillChunk(dst []float64, b Block) {
	// A variate drawn alone costs about as much as loneCost in a column.
	const loneCost = 16
	var (
		picks, kept      [chunk]float64
		indexes, matches [chunk]int
	)
	d.picks.Fill(picks[:len(dst)], b.further(pickSubIndex))
	pending := indexes[:len(dst)]
	for i := range pending {
		pending[i] = i
	}
	for len(pending) > 0 {
		pick, taken, left := picks[pending[0]], 0, 0
		for _, i := range pending {
			matches[taken], pending[left] = i, i
			if picks[i] == pick {
				taken++
			} else {
				left++
			}
		}
		pending = pending[:left]
		part, first, last := d.parts[int(pick)], matches[0], matches[taken-1]
		alone := loneCost*taken < last-first
		if !alone {
			part.Fill(dst[first:last+1], b.from(first))
		}
		for _, i := range matches[:taken] {
			if alone {
				part.Fill(dst[i:i+1], b.from(i))
			}
			kept[i] = dst[i]
		}
	}
	copy(dst, kept[:])
}

// average weighs a figure of each part.
func (d *mixture) average(figure func(Distribution) float64) (sum float64) {
	for i, part := range d.parts {
		sum += float64(d.picks.probabilities[i] * figure(part))
	}
	return sum
}

func (d *mixture) Mean() float64 {
	mean := d.average(Distribution.Mean)
	if math.IsNaN(mean) {
		return math.Inf(1) // Both tails are too heavy.
	}
	return mean
}

func (d *mixture) Variance() float64 {
	mean := d.Mean()
	if math.IsInf(mean, 0) {
		return math.Inf(1)
	}
	return d.average(func(part Distribution) float64 { return squaresAbout(part, mean) })
}

// squaresAbout is the mean squared distance of d's values from x.
func squaresAbout(d Distribution, x float64) float64 {
	gap := d.Mean() - x
	return math.FMA(gap, gap, d.Variance())
}

func (d *mixture) Support() (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, part := range d.parts {
		least, most := part.Support()
		low, high = min(low, least), max(high, most)
	}
	return low, high
}

func (d *mixture) CDF(x float64) float64 {
	// The probabilities may not add up to exactly 1, and the top must.
	return d.average(func(part Distribution) float64 { return part.CDF(x) }) / d.average(func(Distribution) float64 { return 1 })
}

func (d *mixture) atoms() (atoms []float64) {
	for _, part := range d.parts {
		atoms = append(atoms, Atoms(part)...)
	}
	slices.Sort(atoms)
	return atoms
}

// order is OrderAtZero. Values that crowd in on zero say more than an atom there, and go before it.
func (d *mixture) order() float64 {
	least := math.Inf(1)
	for _, part := range d.parts {
		if order := OrderAtZero(part); order > 0 {
			least = min(least, order)
		}
	}
	if math.IsInf(least, 1) && slices.ContainsFunc(d.parts, func(part Distribution) bool { return OrderAtZero(part) == 0 }) {
		return 0
	}
	return least
}

// rareOutcome treats the parts as a table does its values, and looks within each too.
func (d *mixture) rareOutcome() float64 {
	rarest, mean, variance := 1.0, d.Mean(), d.Variance()
	for i, part := range d.parts {
		p := d.picks.probabilities[i]
		if p < 0.1/float64(len(d.parts)) || 2*p*squaresAbout(part, mean) > variance {
			rarest = min(rarest, p)
		}
		if within := RareOutcome(part); within < 1 {
			rarest = min(rarest, p*within)
		}
	}
	return max(rarest, math.SmallestNonzeroFloat64)
}

// restrict truncates each part, and weighs it by the probability that it keeps.
func (d *mixture) restrict(low, high float64, name string) (Distribution, error) {
	var (
		parts   []Distribution
		weights []float64
	)
	for i, part := range d.parts {
		kept, logMass, err := keep(part, low, high, name)
		if err != nil {
			return nil, err
		}
		if logMass > math.Inf(-1) {
			parts, weights = append(parts, kept), append(weights, logMass+vec.Log(d.picks.probabilities[i]))
		}
	}
	if len(parts) == 0 {
		return nil, &ParameterError{
			Name:   name,
			Cause:  fmt.Sprintf("no part has values from low (%v) to high (%v)", low, high),
			Remedy: "widen the range",
		}
	}
	vec.AddScalar(weights, weights, -slices.Max(weights))
	vec.Exps(weights, weights)
	return Mixture(parts, weights)
}

// keep returns a part truncated, and the logarithm of the probability that is left of it.
func keep(part Distribution, low, high float64, name string) (_ Distribution, logMass float64, err error) {
	least, most := part.Support()
	if low <= least && most <= high {
		return part, 0, nil
	}
	if most < low || high < least {
		return nil, math.Inf(-1), nil
	}
	low, high = max(low, least), min(high, most)
	switch d := part.(type) {
	case shifted:
		from, to := d.unshifted(low, high)
		if part, logMass, err = keep(d.base, from, to, name); part != nil {
			part = shift(part, d.by)
		}
		return part, logMass, err
	case *empirical: // It may stand in for a continuous fit.
		first, _ := slices.BinarySearch(d.values, low)
		values := d.values[first:countUpTo(d.values, high)]
		part, _ = Empirical(values) // With no values, it is left out for its mass.
		return part, vec.Log(float64(len(values)) / float64(len(d.values))), nil
	case *truncated:
		logMass = logBetween(d.base.tails(low), d.base.tails(high)) - d.logMass
	case invertible:
		logMass = logBetween(d.tails(low), d.tails(high))
	case continuous:
		logMass = vec.Log(d.CDF(high) - d.CDF(low))
	case negativeBinomial, poisson:
		logMass = vec.Log(d.CDF(high) - d.CDF(math.Ceil(low)-1))
	}
	if math.IsInf(logMass, -1) {
		return nil, logMass, nil
	}
	part, err = restrict(part, low, high, name)
	return part, logMass, err
}
