package fit

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/croupier-sim/croupier/internal/numeric/special"
	"github.com/croupier-sim/croupier/internal/numeric/stats"
	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

const (
	// fewestOnASide of the median make the runs test's normal approximation sound.
	fewestOnASide = 10
	// leastRunsVariance is missed only when one side dwarfs the other. The count
	// of runs then hardly varies, and is far from normal.
	leastRunsVariance = 2
	// leastExpected is the least expected count in a cell of the chi-square test.
	leastExpected = 5
	// fewestCells bounds the error that comes of fitting to the values and not to
	// their counts. With four, a test at 5% rejects a true family one time in ten.
	fewestCells = 5
)

// A Test is the outcome of a test. If Why is set, it could not be made.
type Test struct {
	Statistic, P float64
	// DF is the degrees of freedom, for chi-square.
	DF  int
	Why string
	// beyond, if set, estimates a p too small for the bootstraps to measure.
	beyond float64
}

// Rejects reports whether the test was made, and rejects at a level.
func (t Test) Rejects(level float64) bool {
	return t.Why == "" && cmp.Or(t.beyond, t.P) <= level
}

// A Sample is values in the order measured, and what its tests share.
type Sample struct {
	Values []float64
	Sums   *stats.Summary
	// Shift goes with every family that is fitted.
	Shift  Shift
	sorted []float64
	sd     float64 // divides by n, as a fit's does
	grid   grid
}

// NewSample keeps values, which are finite and at least one.
func NewSample(values []float64) Sample {
	sorted, sums := ascending(values), Summarise(values)
	return Sample{values, sums, Shift{}, sorted, spread(sums), findGrid(sorted)}
}

// Step is what the values are rounded to, or 0 if the tests take them as exact.
func (s Sample) Step() float64 { return s.grid.step }

// Quantile interpolates between the values around rank p(n−1).
func (s Sample) Quantile(p float64) float64 {
	rank := float64(p * float64(len(s.sorted)-1))
	low, high, part := s.sorted[int(rank)], s.sorted[int(math.Ceil(rank))], rank-math.Floor(rank)
	if math.IsInf(high-low, 0) {
		return math.FMA(part, high, (1-part)*low)
	}
	return math.FMA(part, high-low, low)
}

// Runs is the Wald–Wolfowitz test about the median, with values equal to it left
// out and no continuity correction. Its statistic is z, which is below 0 when
// like values cluster.
func (s Sample) Runs() Test {
	median := s.Quantile(0.5)
	var above, below, runs float64
	last := 0
	for _, x := range s.Values {
		side := cmp.Compare(x, median)
		if side == 0 {
			continue
		}
		if side != last {
			runs, last = runs+1, side
		}
		if side > 0 {
			above++
		} else {
			below++
		}
	}
	if min(above, below) < fewestOnASide {
		return Test{Why: fmt.Sprintf("it needs %d values on each side of the median, and has %.0f below and %.0f above", fewestOnASide, below, above)}
	}
	n, pairs := above+below, float64(2*above*below)
	variance := pairs * (pairs - n) / (n * n * (n - 1))
	if variance < leastRunsVariance {
		return Test{Why: fmt.Sprintf("ties at the median leave its sides too unequal: %.0f values below and %.0f above", below, above)}
	}
	z := (runs - pairs/n - 1) / math.Sqrt(variance)
	return Test{Statistic: z, P: 2 * special.NormalCDF(-math.Abs(z))}
}

// cells is about 2·n^0.4, or as many as leave each an expected count of 5.
func (s Sample) cells() int {
	n := len(s.sorted)
	return min(n/leastExpected, int(math.Ceil(2*vec.Pow(float64(n), 0.4))))
}

// ChiSquare is Pearson's test on equiprobable cells. It takes the values as exact,
// where Judge allows for rounding.
func (s Sample) ChiSquare(f *Fit) Test {
	n, cells := len(s.sorted), s.cells()
	lost := 1 + f.fitted() - f.family().ends
	if cells < fewestCells {
		return Test{Why: fmt.Sprintf("it needs %d values, and has %d", fewestCells*leastExpected, n)}
	}
	expected, statistic, start := float64(n)/float64(cells), 0.0, 0
	for cell := 1; cell <= cells; cell++ {
		end := n
		if cell < cells {
			end, _ = slices.BinarySearchFunc(s.sorted, float64(cell)/float64(cells), func(x, bound float64) int {
				return cmp.Or(cmp.Compare(f.CDF(x), bound), -1)
			})
		}
		excess := float64(end-start) - expected
		statistic, start = statistic+excess*excess/expected, end
	}
	return chiSquareTest(statistic, cells-lost)
}

func chiSquareTest(statistic float64, df int) Test {
	return Test{Statistic: statistic, DF: df, P: vec.Exp(special.GammaTails(float64(df)/2, statistic/2).Upper)}
}

// Holm returns which of some tests reject, with a chance of at most alpha that
// any does wrongly. Those that could not be made do not count.
func Holm(tests []Test, alpha float64) []bool {
	var order []int
	for i, t := range tests {
		if t.Why == "" {
			order = append(order, i)
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(tests[a].P, tests[b].P) })
	rejected := make([]bool, len(tests))
	for rank, i := range order {
		if tests[i].P > alpha/float64(len(order)-rank) {
			break
		}
		rejected[i] = true
	}
	return rejected
}
