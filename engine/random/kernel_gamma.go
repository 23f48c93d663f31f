package random

import (
	"github.com/croupier-sim/croupier/internal/numeric/special"
	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// fillRaisedGammas is unitGamma's fillRaised and fillLogFactors with a shape
// for each lane. It reports whether any lane has a factor.
func fillRaisedGammas(x, logFactors, shapes []float64, b Block) (raised bool) {
	b.uniforms(x)
	vec.NormalQuantiles(x, x)
	heights := logFactors
	b.further(1).uniforms(heights)
	for i, z := range x {
		g := newUnitGamma(shapes[i])
		root, square := 1+float64(g.c*z), z*z
		if u := heights[i]; u < 1-float64(0.0331*square*square) {
			x[i] = g.d * root * root * root
		} else {
			x[i] = g.settle(z, u, b.from(i))
		}
		raised = raised || g.raised()
	}
	if !raised {
		clear(logFactors)
		return false
	}
	logUniforms(logFactors, b.further(gammaSpan-1))
	for i, shape := range shapes {
		logFactors[i] *= below(shape, 1) / shape
	}
	return true
}

func fillGammas(x []float64, p columns, b Block) {
	var scratch [batchSize]float64
	factors := scratch[:len(x)]
	if fillRaisedGammas(x, factors, p[0], b) {
		vec.Exps(factors, factors)
		vec.Mul(x, x, factors)
	}
}

func invertGammas(x []float64, p columns) {
	for i, u := range x {
		x[i] = special.GammaInverse(p[0][i], tailsOf(u))
	}
}

// A shaper gives a beta's shapes from a family's parameters.
type shaper func(a, b, c float64) (alpha, beta float64)

func betaShapes(a, b, _ float64) (alpha, beta float64) { return a, b }

func pertShapes(low, mode, high float64) (alpha, beta float64) {
	if low == high {
		return 3, 3
	}
	lean := float64(4 * ((mode - low) / (high - low)))
	return 1 + lean, 5 - lean
}

// fillBetas draws as scaledBeta does.
func fillBetas(x []float64, p columns, b Block, shapes shaper) {
	var scratch [5][batchSize]float64
	n := len(x)
	alphas, betas, y, xLogs, yLogs := scratch[0][:n], scratch[1][:n], scratch[2][:n], scratch[3][:n], scratch[4][:n]
	for i := range x {
		alphas[i], betas[i] = shapes(p[0][i], p[1][i], p[2][i])
	}
	xRaised := fillRaisedGammas(x, xLogs, alphas, b)
	yRaised := fillRaisedGammas(y, yLogs, betas, b.further(gammaSpan))
	vec.Div(x, y, x)
	if xRaised || yRaised {
		vec.Sub(y, yLogs, xLogs)
		vec.Exps(y, y)
		vec.Mul(x, x, y)
	}
	vec.AddScalar(x, x, 1)
	vec.ScalarDiv(x, 1, x)
}

func invertBetas(x []float64, p columns, shapes shaper) {
	for i, u := range x {
		alpha, beta := shapes(p[0][i], p[1][i], p[2][i])
		x[i] = special.BetaInverse(alpha, beta, tailsOf(u))
	}
}

// fillStudents divides normals by the roots of gammas that have a mean of 1.
func fillStudents(x []float64, p columns, b Block) {
	var scratch [2][batchSize]float64
	halves, w := scratch[0][:len(x)], scratch[1][:len(x)]
	vec.MulScalar(halves, p[0], 0.5)
	raised := fillRaisedGammas(x, w, halves, b)
	vec.Div(x, halves, x)
	vec.Sqrts(x, x)
	if raised {
		vec.MulScalar(w, w, -0.5)
		vec.Exps(w, w)
		vec.Mul(x, x, w)
	}
	b.further(gammaSpan).uniforms(w)
	vec.NormalQuantiles(w, w)
	vec.Mul(x, x, w)
}

func invertStudents(x []float64, p columns) {
	for i, u := range x {
		x[i] = student{p[0][i], 0, 1, newUnitGamma(p[0][i] / 2)}.invert(tailsOf(u))
	}
}

// excessOf is a negative binomial's variance/mean - 1, and 0 where NegativeBinomial gives a Poisson.
func excessOf(mean, sd float64) float64 {
	if variance := float64(sd * sd); variance > mean*(1+1e-5) {
		return (variance - mean) / mean
	}
	return 0
}

// fillNegativeBinomials inverts Poissons whose means are gammas.
func fillNegativeBinomials(x []float64, p columns, b Block) {
	var scratch [3][batchSize]float64
	excesses, shapes, u := scratch[0][:len(x)], scratch[1][:len(x)], scratch[2][:len(x)]
	for i, mean := range p[0] {
		excesses[i], shapes[i] = excessOf(mean, p[1][i]), 1
		if excesses[i] > 0 {
			shapes[i] = mean / excesses[i]
		}
	}
	fillGammas(x, columns{shapes}, b)
	b.further(gammaSpan).uniforms(u)
	for i, mean := range p[0] {
		if excesses[i] > 0 {
			mean = x[i] * excesses[i]
		}
		x[i] = panjer{mean: mean}.quantile(u[i])
	}
}
