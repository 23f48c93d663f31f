package random

import (
	"cmp"
	"math"
	"slices"

	"github.com/croupier-sim/croupier/internal/numeric/special"
	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// Student returns location + scale·T, where T is Student's t with df degrees of
// freedom. It has no variance at df ≤ 2 and no mean at df ≤ 1, where Mean gives +Inf.
func Student(df, location, scale float64) (Distribution, error) {
	if err := cmp.Or(checkShape("df", df), finite("location", location), positive("scale", scale)); err != nil {
		return nil, err
	}
	return student{df, location, scale, newUnitGamma(df / 2)}, nil
}

type student struct {
	df, location, scale float64
	half                unitGamma // half of a chi-square
}

// Fill divides a normal by the root of a chi-square over df.
func (d student) Fill(dst []float64, b Block) {
	var scratch [chunk]float64
	for x := range slices.Chunk(dst, chunk) {
		w := scratch[:len(x)]
		d.half.fillRaised(x, w, b)
		vec.ScalarDiv(x, d.half.shape, x)
		vec.Sqrts(x, x)
		if d.half.raised() {
			d.half.fillLogFactors(w, b)
			vec.MulScalar(w, w, -0.5)
			vec.Exps(w, w)
			vec.Mul(x, x, w)
		}
		b.further(gammaSpan).uniforms(w)
		vec.NormalQuantiles(w, w)
		vec.Mul(x, x, w)
		vec.Affine(x, x, d.scale, d.location)
		b = b.from(len(x))
	}
}

func (d student) Mean() float64 {
	if d.df <= 1 {
		return math.Inf(1)
	}
	return d.location
}

func (d student) Variance() float64 {
	if d.df <= 2 {
		return math.Inf(1)
	}
	return d.df / (d.df - 2) * d.scale * d.scale
}

func (d student) Support() (low, high float64) { return math.Inf(-1), math.Inf(1) }
func (d student) CDF(x float64) float64        { return d.tails(x).CDF() }
func (d student) orderAtZero() float64         { return 1 }

const (
	// Past nearlyNormalDF, √((df-½)·log(1+T²/df)) is normal to within about 1/df²,
	// and the incomplete beta function would lose more than that.
	nearlyNormalDF = 1e6
	// Past farRatio, |T|/√df has an exact power law for its tail, and its square may overflow.
	farRatio = 1e100
)

// logBeyond is the logarithm of the chance that |T|/√df exceeds r.
func (d student) logBeyond(r float64) float64 {
	square := float64(r * r)
	switch {
	case r > farRatio:
		return d.logBeyond(farRatio) - float64(d.df*vec.Log(r/farRatio))
	case d.df > nearlyNormalDF:
		return special.NormalTails(math.Sqrt((d.df-0.5)*vec.Log1p(square))).Upper + math.Ln2
	case r < 1:
		return special.BetaTails(0.5, d.half.shape, square/(1+square)).Upper
	}
	return special.BetaTails(d.half.shape, 0.5, 1/(1+square)).Lower
}

// ratioAt is the inverse of logBeyond.
func (d student) ratioAt(logBeyond float64) float64 {
	if logBeyond < -200*d.df {
		if far := d.logBeyond(farRatio); logBeyond < far {
			return farRatio * vec.Exp((far-logBeyond)/d.df)
		}
	}
	switch {
	case d.df > nearlyNormalDF:
		z := special.NormalInverse(special.FromUpper(logBeyond - math.Ln2))
		return math.Sqrt(vec.Expm1(z * z / (d.df - 0.5)))
	case logBeyond > d.logBeyond(1):
		y := special.BetaInverse(0.5, d.half.shape, special.FromUpper(logBeyond))
		return math.Sqrt(y / (1 - y))
	}
	x := special.BetaInverse(d.half.shape, 0.5, special.FromLower(logBeyond))
	return math.Sqrt((1 - x) / x)
}

func (d student) tails(x float64) special.Tails {
	t := special.FromUpper(d.logBeyond(math.Abs(x-d.location)/d.scale/math.Sqrt(d.df)) - math.Ln2)
	if x < d.location {
		return t.Mirror()
	}
	return t
}

func (d student) invert(t special.Tails) float64 {
	size := d.ratioAt(min(min(t.Lower, t.Upper)+math.Ln2, 0)) * math.Sqrt(d.df)
	return math.FMA(math.Copysign(size, t.Lower-t.Upper), d.scale, d.location)
}
