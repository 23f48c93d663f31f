package plots

import (
	"cmp"
	"math"
	"sort"

	"github.com/croupier-sim/croupier/internal/numeric/fit"
	"github.com/croupier-sim/croupier/internal/report/fitreport"
	"github.com/croupier-sim/croupier/internal/report/svg"
)

// mostFits of the leading fits are drawn, each at mostQuantiles quantiles.
const mostFits, mostQuantiles = 3, 200

// OfFit returns a sample's density beside its leading fits, then their Q–Q
// plots. The analysis must come from fitreport.Analyse: its JSON has no sample.
func OfFit(a *fitreport.Analysis) ([]Figure, error) {
	g, fits := gallery{section: "The sample and its fits"}, first(mostFits, a.Fits)
	var curves []curve
	for _, f := range fits {
		curves = append(curves, curve{f.Dist, f.Estimate.CDF})
	}
	x := svg.Axis{Name: cmp.Or(a.Column, "value"), Unit: a.Unit}
	edges, counts := histogram(a.Sample, a.N)
	caption := "The columns are the sample and the curves its leading fits, best first"
	if edges[0] > float64(a.Min) || edges[len(counts)] < float64(a.Max) {
		caption += "; outlying values are beyond the axis"
	}
	g.xy("Density", caption+".", x, densityAxis(a.Unit), densities("sample", edges, counts, uint64(a.N), curves)...)
	for _, f := range fits {
		g.quantiles(a, f)
	}
	return g.figures, g.err
}

// ranked is the value of a rank, from 0, among a sample's n.
func ranked(s fit.Sample, rank, n int) float64 { return s.Quantile(float64(rank) / float64(n-1)) }

// histogram has even columns, and leaves out tails that would squeeze the rest.
func histogram(s fit.Sample, n int) (edges []float64, counts []uint64) {
	low, high := s.Quantile(0), s.Quantile(1)
	if from, to := s.Quantile(0.05), s.Quantile(0.95); from < to {
		low, high = max(low, from-(to-from)), min(high, to+(to-from))
	}
	columns := min(max(int(2*math.Cbrt(float64(n))), 5), 50)
	edges = append(edges, low)
	before := sort.Search(n, func(i int) bool { return ranked(s, i, n) >= low })
	for c := 1; c <= columns; c++ {
		edge := high - (high-low)*float64(columns-c)/float64(columns)
		upTo := sort.Search(n, func(i int) bool { return ranked(s, i, n) > edge })
		edges, counts, before = append(edges, edge), append(counts, uint64(upTo-before)), upTo
	}
	return edges, counts
}

func (g *gallery) quantiles(a *fitreport.Analysis, f fitreport.Fit) {
	marks, n := svg.Series{Name: "sample"}, min(a.N, mostQuantiles)
	for i := range n {
		rank := i * (a.N - 1) / (n - 1)
		marks.X = append(marks.X, invert(f.Estimate.CDF, (float64(rank)+0.5)/float64(a.N)))
		marks.Y = append(marks.Y, ranked(a.Sample, rank, a.N))
	}
	ends, log := []float64{marks.X[0], marks.X[n-1]}, marks.X[0] > 0 && spreadOut(marks.Y, 100)
	g.xy("Q–Q plot: "+f.Dist, "The closer the marks lie to the line, the better the fit.",
		svg.Axis{Name: "quantile of the fitted " + f.Dist, Unit: a.Unit, Log: log}, svg.Axis{Name: "quantile of the sample", Unit: a.Unit, Log: log},
		marks, svg.Series{Name: "perfect fit", X: ends, Y: ends, Style: svg.Dashed})
}

// invert finds the least x at which cdf reaches p. It bisects the floats in
// their order, which takes 63 steps at any scale.
func invert(cdf func(float64) float64, p float64) float64 {
	sign := 1.0
	if cdf(0) >= p {
		sign = -1
	}
	low, high := uint64(0), math.Float64bits(math.MaxFloat64)
	for high-low > 1 {
		if middle := low + (high-low)/2; (cdf(sign*math.Float64frombits(middle)) >= p) == (sign > 0) {
			high = middle
		} else {
			low = middle
		}
	}
	return sign * math.Float64frombits(high)
}
