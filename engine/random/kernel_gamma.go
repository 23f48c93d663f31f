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
