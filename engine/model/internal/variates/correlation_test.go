package variates

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

func ranked(x []float64) []float64 {
	sorted, ranks := slices.Sorted(slices.Values(x)), make([]float64, len(x))
	for i, v := range x {
		rank, _ := slices.BinarySearch(sorted, v)
		ranks[i] = float64(rank)
	}
	return ranks
}

func spearman(x, y []float64) float64 {
	x, y = ranked(x), ranked(y)
	return covariance(x, y) / math.Sqrt(covariance(x, x)*covariance(y, y))
}

// normals writes n inputs from x000 on, with the ranks that are not 0.
func normals(n int, rank func(i, j int) float64) string {
	var inputs, pairs strings.Builder
	for i := range n {
		fmt.Fprintf(&inputs, "  x%03d: %s\n", i, normal)
		for j := range i {
			if r := rank(j, i); r != 0 {
				fmt.Fprintf(&pairs, "  - {between: [x%03d, x%03d], rank: %v}\n", j, i, r)
			}
		}
	}
	return "inputs:\n" + inputs.String() + "correlation:\n" + pairs.String()
}

func TestRanksAndMarginals(t *testing.T) {
	const rows = 60_000
	text := `
inputs:
  a: {dist: exponential, mean: 2}
  b: {dist: triangular, min: 0, mode: 1, max: 5}
  c: {dist: lognormal, mean: 3, sd: 1}
  heads: {dist: bernoulli, p: 0.5}
  tails: {dist: bernoulli, p: 0.5}
  pinned: 7
correlation:
  - {between: [a, b], rank: 0.6}
  - {between: [b, c], rank: -r}
  - {between: [heads, tails], rank: 0.6}
  - {between: [a, pinned], rank: 0.1}
`
	x, s := sample(t, text, rows), mustRead(t, text)
	// Taking the rank for Pearson's correlation would miss the first two by 0.018.
	near(t, "a with b", spearman(x["a"], x["b"]), 0.6, 0.009)
	near(t, "b with c", spearman(x["b"], x["c"]), -0.5, 0.01)
	near(t, "a with c", spearman(x["a"], x["c"]), 0, 0.015)
	near(t, "the coins", spearman(x["heads"], x["tails"]), 2/math.Pi*math.Asin(2*math.Sin(0.1*math.Pi)), 0.015)
	near(t, "the constant", mean(x["pinned"]), 7, 0)
	for _, name := range []string{"a", "b", "c"} {
		distance := 0.0
		for i, v := range slices.Sorted(slices.Values(x[name])) {
			distance = max(distance, math.Abs(s.draws[s.column[name]].law.Fixed.CDF(v)-float64(i)/rows))
		}
		near(t, "Kolmogorov's distance for "+name, distance, 0, 1.95/math.Sqrt(rows))
	}
}

func TestPerfectRanks(t *testing.T) {
	ranks := [4][4]float64{{0, 1, -1, 0.4}, {0, 0, -1, 0.4}, {0, 0, 0, -0.4}}
	x := sample(t, normals(4, func(i, j int) float64 { return ranks[i][j] }), 10_000)
	for i, v := range x["x000"] {
		if x["x001"][i] != v || x["x002"][i] != -v {
			t.Fatalf("%v gave %v and %v", v, x["x001"][i], x["x002"][i])
		}
	}
	near(t, "the fourth", spearman(x["x002"], x["x003"]), -0.4, 0.03)
}

func TestHundredsOfInputs(t *testing.T) {
	x := sample(t, normals(300, func(i, j int) float64 { return []float64{0, 0.3, 0.1, 0}[min(j-i, 3)] }), 5000)
	for other, want := range map[string]float64{"x298": 0.3, "x297": 0.1, "x296": 0, "x000": 0} {
		near(t, "x299 with "+other, spearman(x["x299"], x[other]), want, 0.05)
	}
	near(t, "the variance", covariance(x["x299"], x["x299"]), 1, 0.07)
}

func TestAnImpossibleSetNamesOnlyThoseAtFault(t *testing.T) {
	chain := func(special map[pair]float64) string {
		return normals(60, func(i, j int) float64 {
			if j == i+1 {
				return 0.01
			}
			return special[pair{i, j}]
		})
	}
	for text, want := range map[string]string{
		chain(map[pair]float64{{5, 20}: 0.9, {20, 41}: 0.9, {5, 41}: -0.5}):          `among "x005", "x020" and "x041" are impossible together`,
		chain(map[pair]float64{{5, 20}: 0.9, {20, 41}: 0.9}):                         `such as "x005" and "x041", has a rank of 0`,
		normals(3, func(i, _ int) float64 { return 1 - 0.1*float64(i) }):             `among "x000", "x001" and "x002" are impossible`,
		normals(3, func(_, _ int) float64 { return -0.5 }):                           "in a Gaussian copula",
		normals(40, func(_, _ int) float64 { return -0.03 }):                         "and 21 more are impossible",
		normals(1001, func(i, _ int) float64 { return 0.01 * float64(1-min(i, 1)) }): "the limit is 1000",
	} {
		if _, err := read(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestScoresBecomeTheirProbabilities(t *testing.T) {
	for z := -8.5; z < 12; z += 0.0037 {
		got, want := []float64{z}, math.Erfc(-z/math.Sqrt2)/2
		toUniforms(got)
		near(t, fmt.Sprint("the probability of ", z), got[0], want, min(1e-11*want, 1e-15))
	}
}
