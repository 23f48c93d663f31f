package stats

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/croupier-sim/croupier/internal/numeric/special"
)

// Interval implements Estimator. It is Clopper and Pearson's for a proportion
// of independent values, and otherwise Student's.
func (m Mean) Interval(confidence float64) (low, high float64) {
	s, tail := m.Of, (1-confidence)/2
	switch {
	case !(confidence > 0 && confidence < 1):
	case s.designed():
		return m.designInterval(tail)
	case s.Binary() && !m.Signed:
		ones := nearest(s.sum.over(exactCount(1)))
		zeros := nearest(exactCount(s.n).minus(s.sum).over(exactCount(1)))
		if s.Sampling() == Antithetic { // The values are all alike, and a pair may be no more than one of them.
			ones, zeros = math.Ceil(ones/2), math.Ceil(zeros/2)
		}
		return logistic(leastLogOdds(ones, zeros, tail)), logistic(-leastLogOdds(zeros, ones, tail))
	case s.n > 1:
		mean, half := m.Value(), special.StudentQuantile(float64(s.n)-1, tail)*m.StandardError()
		return mean - half, mean + half
	}
	return math.NaN(), math.NaN()
}

func logistic(logOdds float64) float64 { return 1 / (1 + math.Exp(-logOdds)) }

// manyOutcomes is the count of both hits and misses from which a series gives
// Clopper and Pearson's bounds to about eight digits.
const manyOutcomes = 500

// leastLogOdds gives the log-odds of a hit at which so many hits, or more, have
// probability tail. This is a quantile of Beta(hits, misses+1). gonum's inverse
// is not used, since it loses its digits when the counts are in the billions.
func leastLogOdds(hits, misses, tail float64) float64 {
	if hits == 0 {
		return math.Inf(-1)
	}
	z := mathext.NormalQuantile(tail)
	if min(hits, misses) >= manyOutcomes {
		return logOddsSeries(hits, misses+1, z)
	}
	// The tail's logarithm is concave in the log-odds, so Newton's method
	// converges from any start.
	logOdds := math.Log(hits/(misses+1)) + z*math.Sqrt(1/hits+1/(misses+1))
	logWays := logChoose(hits+misses, min(hits, misses))
	for range 100 {
		odds := math.Exp(logOdds)
		logExactly := logWays - hits*math.Log1p(1/odds) - misses*math.Log1p(odds)
		ratio := tailRatio(hits, misses, odds)
		step := (logExactly + math.Log(ratio/tail)) * ratio * (1 + odds) / hits
		logOdds -= step
		if math.Abs(step) < 1e-8 {
			break
		}
	}
	return logOdds
}

// tailRatio is the binomial P(at least so many hits) / P(exactly so many).
func tailRatio(hits, misses, odds float64) float64 {
	sum, term := 1.0, 1.0
	for i := 0.0; i < misses && term > 1e-17*sum; i++ {
		term *= odds * (misses - i) / (hits + i + 1)
		sum += term
	}
	return sum
}

// logChoose is ln C(n, k) for small k. A difference of log-gammas would cancel
// when n is great.
func logChoose(n, k float64) float64 {
	sum, product := 0.0, 1.0
	for i := 0.0; i < k; i++ {
		product *= (n - i) / (i + 1)
		if product > 1e250 {
			sum, product = sum+math.Log(product), 1
		}
	}
	return sum + math.Log(product)
}

// logOddsSeries is the Cornish–Fisher expansion, at the normal quantile z, for
// the log-odds of Beta(a, b). That is a difference of the logarithms of two
// gamma variables, whose cumulants are polygamma functions.
func logOddsSeries(a, b, z float64) float64 {
	p, q := polygammas(a), polygammas(b)
	variance := p[1] + q[1]
	sd := math.Sqrt(variance)
	g1 := (p[2] - q[2]) / (variance * sd)
	g2 := (p[3] + q[3]) / (variance * variance)
	g3 := (p[4] - q[4]) / (variance * variance * sd)
	y := z * z
	w := z + g1*(y-1)/6 +
		g2*z*(y-3)/24 - g1*g1*z*(2*y-5)/36 +
		g3*((y-6)*y+3)/120 - g1*g2*((y-5)*y+2)/24 + g1*g1*g1*((12*y-53)*y+17)/324
	return p[0] - q[0] + sd*w
}

// polygammas gives ψ(x) and its first four derivatives, for great x.
func polygammas(x float64) [5]float64 {
	r := 1 / x
	return [5]float64{
		math.Log(x) - r/2 - r*r/12,
		r * (1 + r/2 + r*r/6),
		-r * r * (1 + r + r*r/2),
		r * r * r * (2 + 3*r),
		-r * r * r * r * (6 + 12*r),
	}
}
