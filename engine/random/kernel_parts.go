package random

import (
	"math"

	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

func wholeFirst(n, _, _ float64) bool      { return n == math.Floor(n) }
func inOrder(low, mode, high float64) bool { return low <= mode && mode <= high }
func timesSecond(x []float64, p columns)   { vec.Mul(x, x, p[1]) }
func complements(x []float64)              { vec.ScalarSub(x, 1, x) }

func negatedLogs(x []float64) {
	vec.Logs(x, x)
	vec.MulScalar(x, x, -1)
}

func unitExponentials(x []float64, _ columns) {
	complements(x)
	negatedLogs(x)
}

func unitGumbels(x []float64, _ columns) {
	negatedLogs(x)
	negatedLogs(x)
}

// scaledRoots sets x to scale·exp(x/shape).
func scaledRoots(x []float64, p columns) {
	vec.Div(x, x, p[0])
	vec.Exps(x, x)
	timesSecond(x, p)
}

// scaledPower returns (x/scale)^shape, and takes a negative x for 0.
func scaledPower(x, shape, scale float64) float64 {
	return vec.Exp(float64(shape * vec.Log(max(x, 0)/scale)))
}

func normals(x []float64, p columns) {
	vec.NormalQuantiles(x, x)
	timesSecond(x, p)
	vec.Add(x, x, p[0])
}

func lognormalsOfMoments(x []float64, p columns) {
	var scratch [2][batchSize]float64
	scv, logs := scratch[0][:len(x)], scratch[1][:len(x)]
	vec.Div(scv, p[1], p[0])
	vec.Mul(scv, scv, scv)
	vec.AddScalar(logs, scv, 1)
	vec.Logs(logs, logs)
	vec.NormalQuantiles(x, x)
	for i, z := range x {
		sum := 1 + scv[i]
		variance := logs[i] + (scv[i]-(sum-1))/sum // restores what the sum rounded off
		x[i] = float64(z*math.Sqrt(variance)) - float64(variance/2)
	}
	vec.Exps(x, x)
	vec.Mul(x, x, p[0])
}

// triangle allows low to equal high, and its quantile is then that value.
func triangle(low, mode, high float64) triangular {
	width := high - low
	if width == 0 {
		return triangular{low: low, high: high}
	}
	return triangular{low, high, width, (mode - low) / width, (high - mode) / width}
}

func fillHyperexponentials(x []float64, p columns, b Block) {
	var scratch [batchSize]float64
	picks := scratch[:len(x)]
	b.further(1).uniforms(picks)
	negatedLogs(x)
	for i, scv := range p[0] {
		share := float64((1 + math.Sqrt((scv-1)/(scv+1))) / 2)
		if picks[i] >= share {
			share = 0.5 / (scv + 1) / share
		}
		x[i] /= 2 * share
	}
}
