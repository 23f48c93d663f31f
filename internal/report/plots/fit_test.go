package plots

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/internal/numeric/fit"
	"github.com/croupier-sim/croupier/internal/report/fitreport"
	"github.com/croupier-sim/croupier/internal/result"
)

func analysis(n int) *fitreport.Analysis {
	var values []float64
	for i := range n {
		values = append(values, -math.Log((float64(i)+0.5)/float64(n)))
	}
	a := &fitreport.Analysis{Column: "<wait>", Unit: "s", N: n, Sample: fit.NewSample(values), Min: result.Number(values[n-1]), Max: result.Number(values[0])}
	fits, _ := fit.NewSample(values).Rank()
	for _, f := range fits {
		a.Fits = append(a.Fits, fitreport.Fit{Dist: f.Family, Estimate: f})
	}
	return a
}

func TestFitHasDensityAndQuantilePlots(t *testing.T) {
	for _, n := range []int{fit.FewestValues, 5000} {
		a := analysis(n)
		figures, err := OfFit(a)
		if err != nil || len(figures) != 1+mostFits {
			t.Fatalf("%d values: %d figures, %v", n, len(figures), err)
		}
		if !strings.Contains(figures[0].SVG, ">&lt;wait&gt; (s)<") || figures[1].Title != "Q–Q plot: "+a.Fits[0].Dist {
			t.Errorf("%d values: the density lacks its axis, or %q is not the best fit", n, figures[1].Title)
		}
	}
}

func TestHistogramFollowsTheDensity(t *testing.T) {
	const n = 5000
	edges, counts := histogram(analysis(n).Sample, n)
	for i, count := range counts {
		if want := n * (math.Exp(-edges[i]) - math.Exp(-edges[i+1])); math.Abs(float64(count)-want) > 1.5 {
			t.Errorf("column %d holds %d, want %.1f", i, count, want)
		}
	}
}

func TestInvertFindsQuantilesOfEitherSign(t *testing.T) {
	logistic := func(x float64) float64 { return 1 / (1 + math.Exp(-x)) }
	for _, p := range []float64{1e-9, 0.2, 0.5, 0.99} {
		if got, want := invert(logistic, p), math.Log(p/(1-p)); math.Abs(got-want) > 1e-9 {
			t.Errorf("quantile %g is %g, want %g", p, got, want)
		}
	}
}

func TestStretchedBinsAreDropped(t *testing.T) {
	edges, counts, beyond := withoutTails(&result.Histogram{Edges: []float64{-90, 0, 1, 2, 3, 80}, Counts: []uint64{1, 7, 8, 9, 2}})
	if !slices.Equal(edges, []float64{0, 1, 2, 3}) || fmt.Sprint(counts) != "[7 8 9]" || beyond != 3 {
		t.Errorf("got %v, %v and %d beyond", edges, counts, beyond)
	}
}
