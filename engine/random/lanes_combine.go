package random

import (
	"cmp"
	"math"
	"slices"

	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// Unvarying returns d as a Varying, to be part of one that does vary.
func Unvarying(d Distribution) Varying { return unvarying{NewInverse(d)} }

type unvarying struct{ *Inverse }

func (v unvarying) draw(x []float64, in *batch) {
	if in.inverting {
		v.Invert(x, x)
	} else {
		v.d.Fill(x, in.block)
	}
}

func (v unvarying) cdfs(dst, x []float64, _ *batch) {
	for i := range dst {
		dst[i] = v.d.CDF(x[i])
	}
}

// VaryShift returns v plus an operand.
func VaryShift(v Varying, by Operand) Varying {
	if v == nil {
		return nil
	}
	return varyingShift{v, by}
}

type varyingShift struct {
	base Varying
	by   Operand
}

func (v varyingShift) draw(x []float64, in *batch) {
	v.base.draw(x, in)
	by := in.column(v.by)
	vec.Add(x, x, by)
	span{-math.MaxFloat64, math.MaxFloat64}.mark(x, by)
}

// boundable is a Varying that has a distribution function in each lane.
type boundable interface {
	Varying
	// cdfs gives NaN for the lanes that are not ordinary.
	cdfs(dst, x []float64, in *batch)
}

// VaryBounds returns v truncated. A bound that is absent is fixed and infinite.
// The result is nil if v cannot be truncated a column at a time.
func VaryBounds(v Varying, low, high Operand) Varying {
	if fixed, ok := v.(unvarying); ok {
		if _, ok := fixed.d.(continuous); !ok {
			return nil
		}
	}
	if base, ok := v.(boundable); ok {
		return varyingBounds{base, low, high}
	}
	return nil
}

type varyingBounds struct {
	base      boundable
	low, high Operand
}

// leastMass is the least probability between an ordinary lane's bounds. Inverting
// over so little costs a uniform 14 of its 52 bits.
const leastMass = 0x1p-14

func (v varyingBounds) draw(x []float64, in *batch) {
	low, from := v.bound(v.low, 0, in)
	high, mass := v.bound(v.high, 1, in)
	vec.Sub(mass, mass, from)
	vec.Mul(x, x, mass)
	vec.Add(x, x, from)
	for i, m := range mass {
		if !(m >= leastMass) {
			x[i] = 0.5
		}
	}
	confine(x, x)
	inverting := in.inverting
	in.inverting = true
	v.base.draw(x, in)
	in.inverting = inverting
	vec.Max(x, x, low)
	vec.Min(x, x, high)
	span{leastMass, 1}.mark(x, mass)
}

// bound returns a bound's values and the probabilities below them.
func (v varyingBounds) bound(o Operand, absent float64, in *batch) (values, probabilities []float64) {
	values, probabilities = in.column(o), in.take()
	if o.Column < 0 && math.IsInf(o.Value, 0) {
		vec.Fill(probabilities, absent)
		return values, probabilities
	}
	tame := in.take()
	for i, x := range values {
		tame[i] = x
		if !anyNumber.holds(x) {
			tame[i] = 0
		}
	}
	v.base.cdfs(probabilities, tame, in)
	anyNumber.mark(probabilities, values)
	return values, probabilities
}

// VaryValues returns [Discrete] for operands. There is a weight for each value.
func VaryValues(values, weights []Operand) Varying {
	v := varyingValues{sorted: !slices.ContainsFunc(values, func(o Operand) bool { return o.Column >= 0 })}
	for j, value := range values {
		v.choices = append(v.choices, choice{value, weights[j]})
	}
	slices.SortStableFunc(v.choices, func(a, b choice) int { return cmp.Compare(a.value.Value, b.value.Value) })
	return v
}

type choice struct{ value, weight Operand }

type varyingValues struct {
	choices []choice
	sorted  bool // the values ascend in every lane
}

func (v varyingValues) draw(x []float64, in *batch) {
	for i, u := range x {
		pairs, ordinary := in.pairs[:0], true
		for _, c := range v.choices {
			value := in.value(c.value, i) + 0
			pairs = append(pairs, [2]float64{value, in.value(c.weight, i)})
			ordinary = ordinary && anyNumber.holds(value)
		}
		if !v.sorted {
			slices.SortFunc(pairs, func(a, b [2]float64) int { return cmp.Compare(a[0], b[0]) })
		}
		in.pairs = pairs
		x[i] = math.NaN()
		if ordinary {
			x[i] = pick(pairs, u)
		}
	}
}

// pick returns the first of a pair, chosen by u with the seconds for weights,
// or NaN if those are not ordinary.
func pick(pairs [][2]float64, u float64) float64 {
	total := 0.0
	for _, pair := range pairs {
		if !zeroOrAbove.holds(pair[1]) {
			return math.NaN()
		}
		total += pair[1]
	}
	if !aboveZero.holds(total) {
		return math.NaN()
	}
	target := float64(u * total) // u ≤ 1 - 2⁻⁵³, so it rounds below the total
	k := 0
	for sum := pairs[0][1]; sum <= target; sum += pairs[k][1] {
		k++
	}
	return pairs[k][0]
}

// VaryMixture returns the mixture of parts, with a weight for each.
func VaryMixture(parts []Varying, weights []Operand) Varying {
	if slices.Contains(parts, nil) {
		return nil
	}
	return varyingMixture{parts, weights}
}

type varyingMixture struct {
	parts   []Varying
	weights []Operand
}

func (v varyingMixture) draw(x []float64, in *batch) {
	if in.inverting {
		vec.Fill(x, math.NaN()) // each lane's quantile needs a search
		return
	}
	u, picks, drawn := in.take(), in.take(), in.take()
	copy(u, x)
	// Each level of nesting picks with its own uniform, and a fixed mixture within has pickSubIndex.
	in.block.further(pickSubIndex - 1 - in.depth).uniforms(picks)
	for i := range picks {
		in.pairs = in.pairs[:0]
		for j, w := range v.weights {
			in.pairs = append(in.pairs, [2]float64{float64(j), in.value(w, i)})
		}
		picks[i] = pick(in.pairs, picks[i])
	}
	vec.Fill(x, math.NaN())
	in.depth++
	taken := in.taken
	for j, part := range v.parts {
		copy(drawn, u)
		part.draw(drawn, in)
		in.taken = taken
		for i, value := range drawn {
			if math.IsNaN(value) {
				x[i], picks[i] = value, value
			} else if picks[i] == float64(j) {
				x[i] = value
			}
		}
	}
	in.depth--
}
