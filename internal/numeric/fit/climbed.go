package fit

import (
	"errors"
	"math"
	"slices"

	"github.com/croupier-sim/croupier/internal/numeric/special"
	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// This file has the estimates that are found by a search.

var errTies = errors.New("too many of the values are equal")

// gumbel uses that exp(−x) is then a Weibull.
func gumbel(values []float64) (location, scale, logLikelihood float64, _ error) {
	low, high, _ := vec.Extent(values)
	n := len(values)
	p := &profile{logs: make([]float64, n), weights: make([]float64, n), powers: make([]float64, n)}
	vec.Fill(p.weights, 1/float64(n))
	vec.ScalarSub(p.logs, low, values)
	vec.DivScalar(p.logs, p.logs, high-low)
	p.mean = average(p.logs)
	shape := p.solve()
	total, _, _ := p.moments(shape)
	scale = (high - low) / shape
	return math.FMA(-scale, vec.Log(total), low), scale, times(values, math.FMA(shape, p.mean, -vec.Log(total)-vec.Log(scale)-1)), nil
}

func average(values []float64) float64 {
	sum := 0.0
	for _, x := range values {
		sum += x
	}
	return sum / float64(len(values))
}

// standardise moves values, in place, to a median of 0 and a spread of about 1 that outliers do not sway.
func standardise(values []float64) (centre, unit float64) {
	sorted, last := ascending(values), len(values)-1
	centre, unit = sorted[last/2], sorted[last-last/4]-sorted[last/4]
	if unit == 0 {
		unit = sorted[last] - sorted[0]
	}
	vec.AddScalar(values, values, -centre)
	vec.DivScalar(values, values, unit)
	return centre, unit
}

// settled is how little the mean log-likelihood varies about a maximum that has been found.
const settled = 1e-11

// loglogistic fits a logistic to the logarithms.
func loglogistic(values []float64) (shape, scale, logLikelihood float64, _ error) {
	logs, z := logRatios(values, values[0]), make([]float64, len(values))
	meanLog := average(logs) + vec.Log(values[0])
	centre, unit := standardise(logs)
	// The point is the location, and the logarithm of the shape.
	height := func(p point) float64 {
		steepness := vec.Exp(p[1])
		for i, y := range logs {
			z[i] = -math.Abs(y-p[0]) * steepness
		}
		each := p[1] + average(z)
		vec.Exps(z, z)
		vec.AddScalar(z, z, 1)
		vec.Logs(z, z)
		return math.FMA(-2, average(z), each)
	}
	p := maximise(point{0, 0.8}, point{0.1, 0.2}, 2, settled, height)
	return vec.Exp(p[1]) / unit, values[0] * vec.Exp(math.FMA(p[0], unit, centre)), times(values, height(p)-vec.Log(unit)-meanLog), nil
}

// A fitted Student's t has from leastDF to mostDF degrees of freedom. With fewer,
// the likelihood of a small sample has no maximum, and with more it is a normal's.
const leastDF, mostDF = 0.5, 1000

func student(values []float64) (point, float64, error) {
	x, z := slices.Clone(values), make([]float64, len(values))
	centre, unit := standardise(x)
	// The point is 1/df, the location, and the logarithm of the scale. The first is
	// mirrored at its upper bound, so that the search meets no plateau there.
	dfAt := func(p point) float64 { return max(1/(1.0/mostDF+math.Abs(p[0])), leastDF) }
	height := func(p point) float64 {
		df := dfAt(p)
		vec.AddScalar(z, x, -p[1])
		vec.MulScalar(z, z, vec.Exp(-p[2])/math.Sqrt(df))
		vec.Mul(z, z, z)
		vec.AddScalar(z, z, 1)
		vec.Logs(z, z)
		front := special.Lgamma((df+1)/2) - special.Lgamma(df/2) - vec.Log(math.Sqrt(df*math.Pi))
		return math.FMA(-(df+1)/2, average(z), front-p[2])
	}
	p := maximise(point{0.2, 0, -0.4}, point{0.1, 0.1, 0.2}, 3, settled, height)
	if p[2] < -20 {
		return p, 0, errTies
	}
	return point{dfAt(p), math.FMA(p[1], unit, centre), unit * vec.Exp(p[2])}, times(values, height(p)-vec.Log(unit)), nil
}

// negativeBinomial has the sample's mean. With no more variance than that, the best is a Poisson.
func negativeBinomial(values []float64) (mean, sd, logLikelihood float64, _ error) {
	sums, sorted := Summarise(values), ascending(values)
	mean = sums.Mean()
	total := func(logMass func(k float64) float64) (sum float64) {
		for i, next := 0, 0; i < len(sorted); i = next {
			next, _ = slices.BinarySearch(sorted, math.Nextafter(sorted[i], math.Inf(1)))
			sum = math.FMA(float64(next-i), logMass(sorted[i]), sum)
		}
		return sum
	}
	if spread(sums) <= math.Sqrt(mean) {
		return mean, math.Sqrt(mean), total(func(k float64) float64 { return special.LogPoisson(k, mean) }), nil
	}
	// The variance is the mean times 1 + excess.
	height := func(logExcess float64) float64 {
		excess := vec.Exp(logExcess)
		size := mean / excess
		return total(func(k float64) float64 { return special.LogBinomial(size, k, 1/(1+excess)) - vec.Log1p(k/size) })
	}
	logExcess := peak(-11, 27, height)
	return mean, math.Sqrt(mean * (1 + vec.Exp(logExcess))), height(logExcess), nil
}

// peak returns where a function is highest between low and high. It steps over
// the range, and then narrows down by golden sections.
func peak(low, high float64, height func(float64) float64) float64 {
	const steps, tolerance, golden = 8, 1e-4, 2 - math.Phi
	stride, best, most := float64((high-low)/steps), low, math.Inf(-1)
	for i := range steps + 1 {
		x := math.FMA(float64(i), stride, low)
		if h := height(x); h > most {
			best, most = x, h
		}
	}
	// far is the end of the bracket that is further from best.
	near, far := max(best-stride, low), min(best+stride, high)
	for math.Abs(far-near) > tolerance {
		if math.Abs(far-best) < math.Abs(near-best) {
			near, far = far, near
		}
		x := math.FMA(golden, far-best, best)
		if h := height(x); h > most {
			near, best, most = best, x, h
		} else {
			far = x
		}
	}
	return best
}
