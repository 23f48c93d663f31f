package fit

import (
	"math"

	"github.com/croupier-sim/croupier/internal/numeric/special"
	"github.com/croupier-sim/croupier/internal/numeric/stats"
	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// logTwoPi is ln 2π.
const logTwoPi = 1.8378770664093454836

// Summarise returns the exact sums of some values.
func Summarise(values []float64) *stats.Summary {
	a := stats.NewAccumulator(false)
	a.Add(values)
	return a.Take()
}

// logRatios is logRatio(x, unit) for each value. A unit near them keeps their digits.
func logRatios(values []float64, unit float64) []float64 {
	logs := make([]float64, len(values))
	vec.DivScalar(logs, values, unit)
	vec.Logs(logs, logs)
	for i, y := range logs {
		if math.Abs(y) > 690 { // the quotient may have left the floats' range
			logs[i] = logRatio(values[i], unit)
		}
	}
	return logs
}

func logsOver(values []float64, unit float64) *stats.Summary {
	return Summarise(logRatios(values, unit))
}

func times(values []float64, each float64) float64 { return float64(float64(len(values)) * each) }

func exponential(values []float64) (rate, _, logLikelihood float64, _ error) {
	mean := Summarise(values).Mean()
	return 1 / mean, 0, times(values, -vec.Log(mean)-1), nil
}

// spread is the maximum-likelihood standard deviation, which divides by n.
func spread(s *stats.Summary) float64 { return s.SD() * math.Sqrt(float64(s.N()-1)/float64(s.N())) }

func normal(values []float64) (mean, sd, logLikelihood float64, _ error) {
	s := Summarise(values)
	return s.Mean(), spread(s), times(values, -vec.Log(spread(s))-(logTwoPi+1)/2), nil
}

func lognormal(values []float64) (mu, sigma, logLikelihood float64, _ error) {
	s := logsOver(values, values[0])
	mu = s.Mean() + vec.Log(values[0])
	return mu, spread(s), times(values, -mu-vec.Log(spread(s))-(logTwoPi+1)/2), nil
}

func uniform(values []float64) (low, high, logLikelihood float64, _ error) {
	low, high, _ = vec.Extent(values)
	return low, high, times(values, -vec.Log(high-low)), nil
}

func pareto(values []float64) (shape, scale, logLikelihood float64, _ error) {
	scale, _, _ = vec.Extent(values)
	excess := logsOver(values, scale).Mean()
	return 1 / excess, scale, times(values, -vec.Log(excess)-vec.Log(scale)-1-excess), nil
}

func weibull(values []float64) (shape, scale, logLikelihood float64, err error) {
	return extreme(values, 1)
}

func frechet(values []float64) (shape, scale, logLikelihood float64, err error) {
	return extreme(values, -1)
}

// extreme uses that at the maximum, the mean of (x/scale)^±shape is 1.
func extreme(values []float64, sign float64) (shape, scale, logLikelihood float64, err error) {
	e, err := fitExtreme(values, nil, sign)
	if err != nil {
		return 0, 0, 0, err
	}
	each := math.FMA(math.FMA(sign, e.Shape, -1), logsOver(values, e.Scale).Mean(), vec.Log(e.Shape)-vec.Log(e.Scale)-1)
	return e.Shape, e.Scale, times(values, each), nil
}

// gamma solves ln k − ψ(k) = ln(mean) − mean(ln x). The left side falls with k,
// and lies between 1/2k and 1/k.
func gamma(values []float64) (shape, scale, logLikelihood float64, _ error) {
	mean := Summarise(values).Mean()
	gap := logGap(values, mean)
	low, high := 0.5/gap, 1/gap
	for range 60 {
		shape = float64((low + high) / 2)
		if logLessDigamma(shape) > gap {
			low = shape
		} else {
			high = shape
		}
	}
	// LogPoisson gives k ln k − k − ln Γ(k+1) without the cancellation.
	each := math.FMA(1-shape, gap, special.LogPoisson(shape, shape)+vec.Log(shape)-vec.Log(mean))
	return shape, mean / shape, times(values, each), nil
}

// logGap is the mean of d − ln(1+d) for d = x/mean − 1. No term is negative, so
// it keeps its digits when the values lie close together.
func logGap(values []float64, mean float64) float64 {
	terms := logRatios(values, mean)
	for i, x := range values {
		if d := (x - mean) / mean; math.Abs(d) < 1e-3 {
			terms[i] = d * d * math.FMA(d, math.FMA(d, math.FMA(d, -1./5, 1./4), -1./3), 1./2)
		} else {
			terms[i] = d - terms[i]
		}
	}
	return Summarise(terms).Mean()
}

// logLessDigamma is ln x − ψ(x), by the recurrence up to 16 and Stirling's series there.
func logLessDigamma(x float64) float64 {
	sum, y := 0.0, x
	for ; y < 16; y++ {
		sum += 1 / y
	}
	r := 1 / (y * y)
	series := math.FMA(r, math.FMA(r, math.FMA(r, math.FMA(r, 1./132, -1./240), 1./252), -1./120), 1./12)
	return sum + vec.Log(x/y) + math.FMA(r, series, 0.5/y)
}
