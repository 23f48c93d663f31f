package result

import (
	"math"

	"github.com/croupier-sim/croupier/internal/numeric/fit"
	"github.com/croupier-sim/croupier/internal/numeric/stats"
)

// curveRows is the length of each curve. Large sweeps get shorter ones, so that
// curves do not swamp the result.
func curveRows(points int) int {
	const fewest, most, inAll = 5, 101, 202_000
	return min(max(inAll/max(points, 1), fewest), most)
}

// fit fits both families to the middles of n values' bins, and adds them to the curve.
func (f *Fits) fit(bins []stats.Bin, n uint64) error {
	values, weights := make([]float64, len(bins)), make([]float64, len(bins))
	for i, b := range bins {
		values[i], weights[i] = b.Low+(b.High-b.Low)/2, float64(b.Count)
	}
	weibull, err := fit.Weibull(values, weights)
	if err != nil {
		return err
	}
	frechet, err := fit.Frechet(values, weights)
	if err != nil {
		return err
	}
	f.Weibull, f.Frechet = describeFit(weibull, bins, n), describeFit(frechet, bins, n)
	for i := range f.Curve {
		row := &f.Curve[i]
		row.WeibullCDF, row.FrechetCDF = Number(weibull.CDF(float64(row.T))), Number(frechet.CDF(float64(row.T)))
	}
	return nil
}

func describeFit(e fit.Extreme, bins []stats.Bin, n uint64) *Fit {
	return &Fit{
		Shape:    Number(e.Shape),
		Scale:    Number(e.Scale),
		Mean:     Number(e.Mean()),
		Variance: Number(e.Variance()),
		KS:       Number(distance(e, bins, n)),
	}
}

// distance is the Kolmogorov–Smirnov distance at the bins' edges, where the
// empirical distribution is known exactly.
func distance(e fit.Extreme, bins []stats.Bin, n uint64) float64 {
	var worst float64
	var below uint64
	for _, b := range bins {
		fitted := e.CDF(b.Low)
		worst = max(worst, math.Abs(fitted-float64(below)/float64(n)))
		if b.High != b.Low {
			fitted = e.CDF(b.High)
		}
		below += b.Count
		worst = max(worst, math.Abs(fitted-float64(below)/float64(n)))
	}
	return worst
}

// empiricalCurve has rows in ascending order from the least value to the
// greatest. Positive values are spaced by equal ratios, which shows the bulk as
// well as a long tail.
func empiricalCurve(sketch *stats.Sketch, low, high float64, rows int) []CurveRow {
	curve := make([]CurveRow, 0, rows)
	add := func(t, cdf float64) {
		curve = append(curve, CurveRow{Number(t), Number(cdf), Number(1 - cdf), None(), None()})
	}
	last := math.Inf(-1)
	for i := range rows - 1 {
		share := float64(i) / float64(rows-1)
		t := low*(1-share) + high*share
		if low > 0 {
			t = math.Pow(low, 1-share) * math.Pow(high, share)
		}
		if t > last && t >= low && t < high {
			add(t, sketch.CDF(t))
			last = t
		}
	}
	add(high, 1)
	return curve
}
