package fit

import (
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

const (
	// mostMarks bounds the work of a likelihood. Marks between those taken are pooled.
	mostMarks = 256
	// impossible stands for a chance too small for a distribution function to give.
	impossible = 1e-300
	// closeEnough is how near its maximum the log-likelihood of the counts is brought.
	closeEnough = 0.003
)

// A bin is the count of values above the bin before, up to and including a mark.
type bin struct{ mark, count float64 }

func (s Sample) bins() (bins []bin) {
	n, counted := len(s.sorted), 0
	for i := 0; counted < n; i = min(max(counted, i+n/mostMarks), n-1) {
		k := s.grid.mark(s.sorted[i])
		for _, mark := range []float64{k - 1, k} {
			if len(bins) == 0 || mark > bins[len(bins)-1].mark {
				upTo := s.grid.upTo(s.sorted, mark)
				bins, counted = append(bins, bin{mark, float64(upTo - counted)}), upTo
			}
		}
	}
	return bins
}

// likelihood is the logarithm of the chance of the bins' counts, and whether the
// fit can give them at all.
func (g grid) likelihood(bins []bin, f *Fit) (sum float64, possible bool) {
	below, possible := 0.0, true
	for _, b := range bins {
		upTo := f.CDF(g.edge(b.mark))
		if b.count > 0 {
			sum, possible = math.FMA(b.count, vec.Log(max(upTo-below, impossible)), sum), possible && upTo > below
		}
		below = upTo
	}
	return sum, possible
}

// regroup fits f's family again, to the counts between the edges of g. Its
// LogLikelihood is −Inf if that fit has no room for some value, since a fit that
// ignores an outlier would pass tests that f should fail.
func (g grid) regroup(bins []bin, f *Fit) *Fit {
	family, n := f.family(), f.fitted()
	start := point{f.Values[0], f.Values[0]}
	copy(start[:], f.Values[:n])
	stride := point{start[0] / 16, start[1] / 16, start[2] / 16}
	origin := f.Shift.By
	if f.Shift.Auto {
		origin, stride[n-1] = start[n-1], -g.step/4
	}
	switch f.Family {
	case "normal", "lognormal", "gumbel":
		stride[0] = stride[1]
	case "student":
		stride[1] = stride[2]
	case "uniform":
		start, stride = point{g.edge(-1) - origin, g.edge(g.last) - origin}, point{g.step / 4, -g.step / 4}
	case "pareto":
		start[1], stride[1] = max(g.edge(-1)-origin, (g.edge(0)-origin)/4), g.step/4
	}
	at := func(p point) (_ *Fit, possible bool) {
		moved, err := family.at(p)
		if err != nil {
			return &Fit{LogLikelihood: math.Inf(-1)}, false
		}
		moved.LogLikelihood, possible = g.likelihood(bins, moved)
		return moved, possible
	}
	best, possible := at(maximise(start, stride, max(n, 2), closeEnough, func(p point) float64 {
		moved, _ := at(p)
		return moved.LogLikelihood
	}))
	if !possible {
		best.LogLikelihood = math.Inf(-1)
	}
	return best
}

// unrounded returns the member of f's family, and the way of rounding, that best
// explain the sample. The tests judge that member: f itself took the values as
// exact, which biases it by enough for a large sample to reject a true family.
func (s Sample) unrounded(f *Fit) (*Fit, grid) {
	best, way, most := f, s.grid, math.Inf(-1)
	if f.family().support == counts {
		return f, grid{origin: s.sorted[0], step: 1, last: s.sorted[len(s.sorted)-1] - s.sorted[0], reach: 0.5}
	}
	if s.grid.step == 0 {
		return best, way
	}
	bins, g := s.bins(), s.grid
	for _, g.reach = range []float64{0.5, 1, 0} {
		if again := g.regroup(bins, f); again.LogLikelihood > most {
			best, way, most = again, g, again.LogLikelihood
		}
	}
	return best, way
}

// roundedChiSquare moves the edges of ChiSquare's cells to those of the grid, and
// pools the cells that then expect too few values.
func (s Sample) roundedChiSquare(f *Fit, g grid) Test {
	n, wanted := float64(len(s.sorted)), s.cells()
	if wanted < fewestCells {
		return s.ChiSquare(f)
	}
	var statistic, below float64
	cells, counted := 0, 0
	add := func(upTo float64, count int) {
		expected := float64(n * (upTo - below))
		excess := float64(count-counted) - expected
		statistic, below, counted, cells = statistic+excess*excess/expected, upTo, count, cells+1
	}
	for cell := 1; cell < wanted; cell++ {
		share := max(float64(cell)/float64(wanted), below+leastExpected/n)
		k := float64(sort.Search(int(g.last)+1, func(i int) bool { return f.CDF(g.edge(float64(i-1))) >= share }) - 1)
		upTo := f.CDF(g.edge(k))
		if n*(upTo-below) >= leastExpected && n*(1-upTo) >= leastExpected && below < float64(cell)/float64(wanted) {
			add(upTo, g.upTo(s.sorted, k))
		}
	}
	add(1, len(s.sorted))
	if cells < fewestCells {
		return Test{Why: fmt.Sprintf("it needs %d cells, and values in steps of %.6g fill fewer", fewestCells, g.step)}
	}
	df := cells - 1 - f.fitted()
	if float64(2*cells) <= g.last {
		// Cells of several marks leave an end of the range known as well as ever.
		df += f.family().ends
	}
	return chiSquareTest(statistic, df)
}

// Estimate is the package's Estimate, but a family of positive values also holds
// zeros that come of rounding. It is then fitted to the counts at each mark.
func (s Sample) Estimate(name string) (*Fit, *SampleError) {
	f, fault := s.Shift.Estimate(name, s.Values)
	if fault == nil || !s.roundedToZero(name) {
		return f, fault
	}
	values := slices.Clone(s.sorted)
	vec.Fill(values[:s.grid.upTo(values, 0)], s.grid.step/4)
	f, err := Estimate(name, values)
	if err != nil {
		return nil, fault
	}
	if again := s.grid.regroup(s.bins(), f); !math.IsInf(again.LogLikelihood, 0) {
		f = again
	}
	// A chance over its step is a density, as in the other families' likelihoods.
	f.LogLikelihood = -times(values, vec.Log(s.grid.step))
	for i := 0; i < len(values); {
		k := s.grid.mark(s.sorted[i])
		next, chance := s.grid.upTo(s.sorted, k), f.CDF(s.grid.edge(k))-f.CDF(s.grid.edge(k-1))
		f.LogLikelihood, i = math.FMA(float64(next-i), vec.Log(max(chance, impossible)), f.LogLikelihood), next
	}
	return f, nil
}

// roundedToZero reports whether a family is to take the sample's zeros for small
// values: the next mark has values too, and there are enough to test the fit.
func (s Sample) roundedToZero(name string) bool {
	f := familyNamed(name)
	return f != nil && s.Shift == Shift{} && f.support == positive && f.ends == 0 && s.grid.step > 0 && s.sorted[0] == 0 &&
		s.cells() >= fewestCells && s.grid.upTo(s.sorted, 1) > s.grid.upTo(s.sorted, 0)
}
