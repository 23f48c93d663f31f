package distspec

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

func isVariable(name string) bool { return name == "x" }

// A varyingCase is a distribution over x, whose lanes take the values in turn.
type varyingCase struct {
	text   string
	values []float64
	// slow means that some lanes are parsed one at a time.
	slow bool
}

var varyingCases = []varyingCase{
	{"2 * x", []float64{-1, 0, 3}, false},
	{"{dist: uniform, min: 1, max: x}", []float64{1, 2, 50}, false},
	{"{dist: exponential, rate: x}", []float64{0.1, 7}, false},
	{"{dist: exponential, mean: x, high: 3}", []float64{0.1, 7}, false},
	{"{dist: exponential, mean: 1, low: x}", []float64{-1, 2, 1000}, true},
	{"{dist: normal, mean: load, sd: x}", []float64{0, 1, 9}, false},
	{"{dist: normal, mean: x, sd: 2, low: 0}", []float64{-3, 1, 9}, false},
	{"{dist: lognormal, mean: 3, sd: x}", []float64{0, 1e-9, 1, 9}, false},
	{"{dist: lognormal, mean: x, sd: 2, low: 1, high: 2 * x}", []float64{1, 9}, false},
	{"{dist: lognormal, mu: x, sigma: 0.5, high: 9}", []float64{-1, 2}, false},
	{"{dist: weibull, shape: x, scale: 2}", []float64{0.5, 1, 4}, false},
	{"{dist: frechet, shape: 3, scale: x, high: 20}", []float64{0.5, 4}, false},
	{"{dist: pareto, shape: x, scale: x}", []float64{0.5, 4}, false},
	{"{dist: gamma, shape: x, scale: 2}", []float64{0.2, 1, 3.5, 400}, false},
	{"{dist: gamma, shape: 2.5, scale: x}", []float64{0.2, 400}, false},
	{"{dist: gamma, shape: x, scale: 2, low: 1}", []float64{0.5, 3}, false},
	{"{dist: erlang, k: x, mean: 2}", []float64{1, 2, 30}, false},
	{"{dist: hyperexponential, mean: x, scv: 4}", []float64{1, 30}, false},
	{"{dist: hyperexponential, mean: 2, scv: x}", []float64{1, 6}, false},
	{"{dist: hyperexponential, weights: [x, 1], means: [1, 5 * x]}", []float64{0.5, 3}, false},
	{"{dist: triangular, min: 0, mode: x / 3, max: x}", []float64{0, 1, 6}, false},
	{"{dist: pert, min: 1, mode: x, max: 2 * x - 1}", []float64{1, 2, 6}, false},
	{"{dist: pert, min: 1, mode: x, max: 9, high: 7}", []float64{1, 2, 9}, false},
	{"{dist: beta, alpha: x, beta: 2}", []float64{0.3, 1, 20}, false},
	{"{dist: gumbel, location: x, scale: 2, low: 0}", []float64{-3, 1, 20}, false},
	{"{dist: student, df: x}", []float64{0.7, 2, 30}, false},
	{"{dist: student, df: 4, location: x, scale: x, high: 9}", []float64{1, 8}, false},
	{"{dist: loglogistic, shape: x, scale: 3, high: 50}", []float64{0.7, 5}, false},
	{"{dist: negative_binomial, mean: x, sd: x}", []float64{0, 1, 3, 200}, false},
	{"{dist: negative_binomial, mean: x, sd: 30}", []float64{100, 800}, false},
	{"{dist: gamma, shape: 2, scale: 1, high: 3, shift: x}", []float64{-1, 0, 8}, false},
	{"{dist: poisson, mean: x, shift: 2}", []float64{0, 8}, false},
	{"{dist: empirical, file: one.txt, shift: x}", []float64{0, 8}, false},
	{"{dist: mixture, weights: [x, 1], of: [x, {dist: normal, mean: x, sd: 1}]}", []float64{0, 1, 4}, false},
	{"{dist: mixture, of: [{dist: mixture, of: [x, {dist: poisson, mean: 3}]}, {dist: mixture, of: [7, {dist: exponential, mean: 1}]}]}", []float64{0.5}, false},
	{"{dist: mixture, of: [{dist: uniform, min: 0, max: x}, {dist: exponential, mean: 1}], low: 1}", []float64{3}, true},
	{"{dist: bernoulli, p: x}", []float64{0, 0.3, 1}, false},
	{"{dist: geometric, p: x}", []float64{0.01, 0.3, 1}, false},
	{"{dist: binomial, n: x, p: 0.7}", []float64{0, 1, 12, 500, 1e9}, false},
	{"{dist: binomial, n: 100, p: x}", []float64{0, 0.05, 0.5, 1}, false},
	{"{dist: binomial, n: 100 * x, p: 0.5}", []float64{0.07}, true},
	{"{dist: poisson, mean: x}", []float64{0, 0.5, 4}, false},
	{"{dist: poisson, mean: 10 * x}", []float64{3, 40, 1e5}, false},
	{"{dist: discrete, values: [x, 2, 1], weights: [1, x, 2]}", []float64{0, 1.5, 3}, false},
	{"{dist: discrete, values: [x, 1]}", []float64{0, 3}, false},
}

func parseCase(t testing.TB, text string) *Varying {
	t.Helper()
	v, err := ParseVarying(node(t, text), newScope(), spec.Plain, isVariable)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return v
}

// columnsOf works out v's parameters for n lanes, in which x takes the values in turn.
func columnsOf(t testing.TB, v *Varying, values []float64, n int) [][]float64 {
	t.Helper()
	columns := make([][]float64, len(v.Params))
	for j, param := range v.Params {
		e, err := param.Expr()
		if err != nil {
			t.Fatal(err)
		}
		for _, x := range values {
			y, _ := e.Eval(newScope().With("x", x).Lookup)
			columns[j] = append(columns[j], y)
		}
		columns[j] = slices.Repeat(columns[j], n/len(values)+1)[:n]
	}
	return columns
}

func twinOf(t testing.TB, text string, x float64) random.Distribution {
	t.Helper()
	d, err := Parse(node(t, text), newScope().With("x", x), spec.Plain)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

var laneStream = random.NewStreams(7, "").Named("lanes")

func TestVaryingInvertsAsItsFixedTwinsDo(t *testing.T) {
	const n = 600
	u, got := make([]float64, n), make([]float64, n)
	laneStream.Across(0, 0).Uniforms(u)
	for _, c := range varyingCases {
		v := parseCase(t, c.text)
		copy(got, u)
		if filled, err := v.Invert(got, columnsOf(t, v, c.values, n), got); filled != n || err != nil {
			t.Fatalf("%s: %d filled, %v", c.text, filled, err)
		}
		for j, x := range c.values {
			want := make([]float64, n)
			random.NewInverse(twinOf(t, c.text, x)).Invert(want, u)
			for i := j; i < n; i += len(c.values) {
				if !(math.Abs(got[i]-want[i]) <= 1e-9*math.Abs(want[i])) {
					t.Errorf("%s at x = %v: the quantile of %v is %v, want %v", c.text, x, u[i], got[i], want[i])
					break
				}
			}
		}
	}
}

// Each value is put through its twin's CDF, with a uniform share of any atom, and must then be uniform.
func TestVaryingDrawsFromEachLanesDistribution(t *testing.T) {
	const each = 2000
	r := rand.New(rand.NewPCG(3, 4))
	for _, c := range varyingCases {
		v, n := parseCase(t, c.text), each*len(c.values)
		got := make([]float64, n)
		if _, err := v.Fill(got, columnsOf(t, v, c.values, n), laneStream.Across(0, 1)); err != nil {
			t.Fatal(err)
		}
		for j, x := range c.values {
			d, places, gap := twinOf(t, c.text, x), make([]float64, each), 0.0
			for i := range places {
				y := got[j+i*len(c.values)]
				before := d.CDF(math.Nextafter(y, math.Inf(-1)))
				places[i] = before + r.Float64()*(d.CDF(y)-before)
			}
			slices.Sort(places)
			for i, p := range places {
				gap = max(gap, math.Abs(p-(float64(i)+0.5)/each))
			}
			if !(gap < 2.3/math.Sqrt(each)) {
				t.Errorf("%s at x = %v: the CDFs differ by %v", c.text, x, gap)
			}
		}
	}
}

func TestALaneDoesNotDependOnItsNeighbours(t *testing.T) {
	const n = 700
	for _, c := range varyingCases {
		v := parseCase(t, c.text)
		columns, across, along := columnsOf(t, v, c.values, n), make([]float64, n), make([]float64, n)
		_, _ = v.Fill(along, columns, laneStream.Along(3, 0))
		allocations := testing.AllocsPerRun(5, func() { _, _ = v.Fill(across, columns, laneStream.Across(10, 2)) })
		// The race detector empties pools at random, which costs a few allocations.
		if !c.slow && allocations > 10 {
			t.Errorf("%s: %v allocations for %d lanes", c.text, allocations, n)
		}
		for i := 0; i < n; i += 23 {
			one, got := make([][]float64, len(columns)), make([]float64, 2)
			for j := range one {
				one[j] = columns[j][i:]
			}
			_, _ = v.Fill(got[:1], one, laneStream.Among([]uint64{uint64(10 + i)}, 2))
			_, _ = v.Fill(got[1:], one, laneStream.Along(3, uint64(i)))
			if got[0] != across[i] || got[1] != along[i] {
				t.Errorf("%s: lane %d is %v alone, but %v and %v in columns", c.text, i, got, across[i], along[i])
				break
			}
		}
	}
}

func TestAnInvalidLaneIsNamed(t *testing.T) {
	for _, c := range []struct {
		text string
		bad  float64
		want string
	}{
		{"{dist: normal, mean: 0, sd: x}", -2, "study.yaml:2:32: normal: sd cannot be -2"},
		{"{dist: normal, mean: x, sd: 1}", math.NaN(), "is NaN"},
		{"{dist: normal, mean: 0, sd: 1, high: x}", math.Inf(1), "is +Inf"},
		{"{dist: normal, mean: 0, sd: 1, low: x, high: 2}", 3, "low (3) is not below high (2)"},
		{"{dist: uniform, min: x, max: 2}", 3, "max (2) is below min (3)"},
		{"{dist: poisson, mean: x}", -1, "mean cannot be -1"},
		{"{dist: binomial, n: x, p: 0.5}", 2.5, "2.5"},
		{"{dist: gamma, shape: x, scale: 1}", math.NaN(), "is NaN"},
		{"{dist: discrete, values: [1, 2], weights: [x, 0]}", 0, "the weights are all 0"},
		{"{dist: mixture, weights: [1, 0], of: [1, {dist: poisson, mean: x}]}", -1, "mean cannot be -1"},
		{"{dist: negative_binomial, mean: x, sd: 2}", 5, "sd cannot be 2"},
		{"{dist: poisson, mean: 1, shift: x}", math.NaN(), "is NaN"},
		{"x", math.Inf(-1), "is -Inf"},
	} {
		v, column, got := parseCase(t, c.text), slices.Repeat([]float64{1}, 900), slices.Repeat([]float64{math.NaN()}, 900)
		column[600], column[800] = c.bad, c.bad
		filled, err := v.Fill(got, [][]float64{column}, laneStream.Across(0, 0))
		if filled != 600 || err == nil || !strings.Contains(err.Error(), c.want) || slices.ContainsFunc(got[:600], math.IsNaN) {
			t.Errorf("%s: %d filled, with the error %v; want 600 and %q", c.text, filled, err, c.want)
		}
	}
}

func TestFaultsThatNoVariableCuresAreFoundAtOnce(t *testing.T) {
	for text, want := range map[string]string{
		"{dist: normal, mean: x, sd: -1}":                   "sd cannot be -1",
		"{dist: gamma, file: one.txt, shift: x}":            "fitted to a file cannot vary",
		"{dist: mixture, of: [x, {dist: normal, mean: 1}]}": `"sd" is missing`,
		"{dist: normal, mean: x}":                           `"sd" is missing`,
		"{dist: normal, mean: x, sd: 1, sigma: 2}":          "sigma",
		"{dist: normal, mean: x, sd: lod}":                  "lod",
		"{dist: poisson, mean: 1, low: x}":                  "truncates only a continuous",
		"{dist: discrete, values: [x], weights: [1, 2]}":    "weights has 2 entries",
		`{dist: gamma, file: "${x}.txt"}`:                   `"file" cannot vary`,
	} {
		if _, err := ParseVarying(node(t, text), newScope(), spec.Plain, isVariable); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

func TestWithNoVariablesItIsTheFixedDistribution(t *testing.T) {
	const text = "{dist: gamma, shape: load, scale: 2}"
	told := 0
	v, err := ParseVarying(node(t, text), newScope().Listening(func(any) { told++ }), spec.Plain, isVariable)
	if err != nil || v.Params != nil || told != 1 {
		t.Fatalf("told %d times, error %v", told, err)
	}
	got, want := make([]float64, 50), make([]float64, 50)
	_, _ = v.Fill(got, nil, laneStream.Across(0, 0))
	twinOf(t, text, 0).Fill(want, laneStream.Across(0, 0))
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestAVaryingDurationWithNoRateNeverEnds(t *testing.T) {
	v, err := ParseVaryingDuration(node(t, "{dist: exponential, rate: x}"), newScope(), isVariable)
	if err != nil {
		t.Fatal(err)
	}
	got := make([]float64, 2)
	if _, err := v.Fill(got, [][]float64{{0, 1}}, laneStream.Across(0, 0)); err != nil || !math.IsInf(got[0], 1) || got[1] > 40 {
		t.Errorf("got %v, %v", got, err)
	}
}

// BenchmarkVarying gives the time of a value, and its ratio to that of the fixed twins.
func BenchmarkVarying(b *testing.B) {
	const n = 1024
	for _, c := range varyingCases {
		b.Run(c.text, func(b *testing.B) {
			v, x := parseCase(b, c.text), make([]float64, n)
			columns, twins := columnsOf(b, v, c.values, n), []random.Distribution{}
			for _, value := range c.values {
				twins = append(twins, twinOf(b, c.text, value))
			}
			b.ResetTimer()
			for i := range b.N {
				_, _ = v.Fill(x, columns, laneStream.Across(0, uint64(i)))
			}
			varying := b.Elapsed()
			for i := range b.N {
				twins[i%len(twins)].Fill(x, laneStream.Across(0, uint64(i)))
			}
			b.ReportMetric(float64(varying.Nanoseconds())/float64(b.N*n), "ns/value")
			b.ReportMetric(float64(varying)/float64(b.Elapsed()-varying), "x-fixed")
		})
	}
}
