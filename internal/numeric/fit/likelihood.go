package fit

import (
	"errors"
	"math"
	"slices"

	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// Why a sample cannot be fitted.
var (
	ErrNotPositive = errors.New("the values are not all positive and finite")
	ErrConstant    = errors.New("there are fewer than two different values")
	errWeights     = errors.New("each value needs one positive, finite weight")
)

// A profile is the Weibull likelihood of a sample with the scale maximised out.
type profile struct {
	// logs are those of the values over the greatest, so that none is positive,
	// no power overflows and the sample's unit drops out.
	logs    []float64
	weights []float64 // they add up to 1
	mean    float64   // of logs; negative
	powers  []float64 // scratch
}

// fitExtreme fits a Weibull to values^sign.
func fitExtreme(values, weights []float64, sign float64) (Extreme, error) {
	if !allPositive(values) {
		return Extreme{}, ErrNotPositive
	}
	if weights != nil && (len(weights) != len(values) || !allPositive(weights)) {
		return Extreme{}, errWeights
	}
	if len(values) == 0 {
		return Extreme{}, ErrConstant
	}
	anchor := slices.Max(values)
	if sign < 0 {
		anchor = slices.Min(values)
	}
	p := newProfile(values, weights, anchor, sign)
	if p.mean == 0 {
		return Extreme{}, ErrConstant
	}
	shape := p.solve()
	total, _, _ := p.moments(shape)
	// The factor is applied in halves, as it alone may overflow.
	half := vec.Exp(sign * vec.Log(total) / shape / 2)
	return Extreme{Shape: shape, Scale: anchor * half * half, sign: sign}, nil
}

func allPositive(xs []float64) bool {
	return !slices.ContainsFunc(xs, func(x float64) bool { return !(x > 0) || math.IsInf(x, 1) })
}

func newProfile(values, weights []float64, anchor, sign float64) *profile {
	n := len(values)
	p := &profile{logs: logRatios(values, anchor), weights: make([]float64, n), powers: make([]float64, n)}
	vec.Fill(p.weights, 1)
	copy(p.weights, weights)
	total := 0.0
	for _, w := range p.weights {
		total += w
	}
	vec.DivScalar(p.weights, p.weights, total)
	vec.MulScalar(p.logs, p.logs, sign)
	for i, y := range p.logs {
		p.mean = math.FMA(p.weights[i], y, p.mean)
	}
	return p
}

// moments reweights the sample by value^shape, and gives the total weight and
// the mean and variance of the logs.
func (p *profile) moments(shape float64) (total, mean, variance float64) {
	vec.MulScalar(p.powers, p.logs, shape)
	vec.Exps(p.powers, p.powers)
	var sum, squares float64
	for i, y := range p.logs {
		w := float64(p.weights[i] * p.powers[i])
		total += w
		sum = math.FMA(w, y, sum)
		squares = math.FMA(w*y, y, squares)
	}
	mean = sum / total
	return total, mean, math.FMA(-mean, mean, squares/total)
}

// solve finds the shape k at which the score, (reweighted mean) − mean − 1/k,
// is zero. The score rises with k and is negative up to −1/mean, so the root is
// unique. Newton's steps are held inside a bracket.
func (p *profile) solve() float64 {
	const maxSteps, tolerance = 200, 1e-13
	low, high := -1/p.mean, math.Inf(1)
	k := low
	for range maxSteps {
		_, mean, variance := p.moments(k)
		score := mean - p.mean - 1/k
		if score < 0 {
			low = k
		} else {
			high = k
		}
		next := k - score/(max(variance, 0)+1/(k*k))
		if math.Abs(next-k) <= tolerance*k {
			return next
		}
		if !(next > low && next < high) {
			next = min(2*low, (low+high)/2)
		}
		if next == k {
			break
		}
		k = next
	}
	return k
}
