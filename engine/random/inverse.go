package random

import (
	"math"
	"sync"

	"github.com/croupier-sim/croupier/internal/numeric/special"
	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// An Inverse is a distribution's quantile function. Make it once and keep it:
// it costs nothing until it is used, and then keeps the tables that it builds.
// Goroutines may share it, and no value depends on what was asked before.
type Inverse struct {
	d    Distribution
	once sync.Once
	// tabled inverts a distribution that has no formula.
	tabled interface{ invert(x []float64) }
}

// NewInverse returns the quantile function of d.
func NewInverse(d Distribution) *Inverse { return &Inverse{d: d} }

// Invert sets dst[i] to the quantile of u[i], which rises with u[i]. dst may be u.
// A u beyond the range of a stream's uniforms, such as 0 or 1, counts as its end.
func (v *Inverse) Invert(dst, u []float64) {
	confine(dst, u)
	v.invert(v.d, dst)
}

// confine copies u into the range of a stream's uniforms.
func confine(dst, u []float64) {
	vec.MaxScalar(dst, u, 0x1p-53)
	vec.MinScalar(dst, dst, 1-0x1p-53)
}

func (v *Inverse) invert(d Distribution, x []float64) {
	if s, ok := d.(shifted); ok {
		v.invert(s.base, x)
		vec.AddScalar(x, x, s.by)
		return
	}
	if byFormula(d, x) {
		return
	}
	v.once.Do(func() {
		if count, ok := d.(negativeBinomial); ok {
			v.tabled = count.panjer().tabled()
		} else {
			v.tabled = &curve{d: d}
		}
	})
	v.tabled.invert(x)
}

// quantile inverts one uniform with no tables, for a distribution that is used once.
func quantile(d Distribution, u float64) float64 {
	switch d := d.(type) {
	case shifted:
		return quantile(d.base, u) + d.by
	case negativeBinomial:
		return d.panjer().quantile(u)
	}
	x := []float64{u}
	if byFormula(d, x) {
		return x[0]
	}
	return solve(d, tailsOf(u))
}

func tailsOf(u float64) special.Tails { return special.Tails{Lower: vec.Log(u), Upper: vec.Log1p(-u)} }

// byFormula turns uniforms into quantiles in place, and reports whether d has a
// quick way to do so.
func byFormula(d Distribution, x []float64) bool {
	switch d := d.(type) {
	case constant:
		vec.Fill(x, float64(d))
	case uniform:
		vec.Affine(x, x, d.width(), d.low)
	case scoreBased:
		vec.NormalQuantiles(x, x)
		d.fromScores(x)
	case frechet, gumbel:
		vec.Logs(x, x)
		d.(logBased).fromLogs(x)
	case loglogistic:
		d.fromUniforms(x)
	case exponential, weibull, pareto:
		logComplements(x)
		d.(logBased).fromLogs(x)
	case triangular:
		for i, u := range x {
			x[i] = d.quantile(u, 1-u)
		}
	case *table:
		d.invert(x)
	case *empirical:
		for i, u := range x {
			x[i] = d.values[int(u*float64(len(d.values)))]
		}
	case bernoulli:
		for i, u := range x {
			x[i] = below(1-u, d.p)
		}
	case geometric:
		logComplements(x)
		for i, logLeft := range x {
			x[i] = math.Ceil(logLeft / d.logFailure)
		}
	case poisson:
		invertCounts(x, d.sampler, panjer{mean: d.mean})
	case binomial:
		d.invert(x)
	default:
		return false
	}
	return true
}

// logComplements replaces each u by log(1 - u).
func logComplements(x []float64) {
	vec.ScalarSub(x, 1, x)
	vec.Logs(x, x)
}

// below returns 1 if a < b and else 0, with no branch to mispredict.
func below(a, b float64) float64 { return float64(int64(math.Float64bits(a-b) >> 63)) }

// solve returns the least value of d that has the given lower tail.
func solve(d Distribution, at special.Tails) float64 {
	low, high := d.Support()
	switch d := d.(type) {
	case *truncated:
		return d.quantile(at)
	case invertible:
		return min(max(d.invert(at), low), high)
	}
	p := min(at.CDF(), 1-0x1p-48) // a sum of probabilities may round short of 1
	a, b := rank(low)-1, rank(high)
	for b-a > 1 {
		if middle := a + (b-a)/2; d.CDF(unrank(middle)) >= p {
			b = middle
		} else {
			a = middle
		}
	}
	return unrank(b) + 0
}

// rank numbers the floats in ascending order, and unrank undoes it.
func rank(x float64) uint64 {
	bits := math.Float64bits(x)
	if bits>>63 == 1 {
		return ^bits
	}
	return bits | 1<<63
}

func unrank(r uint64) float64 {
	if r>>63 == 0 {
		return math.Float64frombits(^r)
	}
	return math.Float64frombits(r &^ (1 << 63))
}

// Uniforms fills dst with one uniform for each element of b.
func (b Block) Uniforms(dst []float64) { b.uniforms(dst) }
