package result

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"
)

// noiseLevel is how often means that differ by noise alone are given shares.
const noiseLevel = 0.01

// onlyNoise says that the points' means vary no more than their standard errors
// explain, by a chi-square test. It is false where those are not known.
func onlyNoise(column []*Metric, means []float64, independent bool) bool {
	var sum, squares float64
	for _, m := range column {
		v := m.squaredError()
		sum, squares = sum+v, squares+v*v
	}
	if !(squares > 0 && Number(squares).Valid()) || !independent && shifted(column) {
		return false
	}
	k := float64(len(column))
	// On common streams all the points may err together, as one variable does.
	df := 1.0
	if independent {
		df = max(1, sum*sum/squares*(1-1/k)) // Satterthwaite's
	}
	ratio := variance(means) / (sum / k * (1 - 1/k))
	return Number(df*ratio).Valid() && mathext.GammaIncRegComp(df/2, df*ratio/2) > noiseLevel
}

// squaredError is the variance of a mean, or of an estimate.
func (m *Metric) squaredError() float64 {
	if e := m.Estimate; e != nil {
		return float64(e.StandardError * e.StandardError)
	}
	if e := m.StandardError; e != nil {
		return float64(*e * *e)
	}
	return float64(m.Variance) / float64(m.N)
}

// shifted says that every point's values are the first's plus a constant, as far
// as the extremes tell. The noise then cancels from the means' differences.
func shifted(column []*Metric) bool {
	first := column[0]
	return first.N > 2 && !slices.ContainsFunc(column, func(m *Metric) bool {
		shift := m.Mean - first.Mean
		off := math.Abs(float64(m.Min-first.Min-shift)) + math.Abs(float64(m.Max-first.Max-shift))
		return !(off < 1e-6*math.Abs(float64(shift))) && (shift != 0 || off != 0)
	})
}

// changes says that a paired comparison shows the metric to differ from its
// baseline at some point, which the unpaired means may be too noisy to show.
func changes(points []Point, name string) bool {
	z := -mathext.NormalQuantile(noiseLevel / float64(2*len(points)))
	return slices.ContainsFunc(points, func(p Point) bool {
		m, found := p.Figure(name + ".delta")
		return found && m.Delta && math.Abs(float64(m.Mean)) > z*math.Sqrt(m.squaredError())
	})
}
