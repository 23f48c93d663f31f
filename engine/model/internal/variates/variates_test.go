package variates

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/limit"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

const (
	unit   = "{dist: uniform, min: 0, max: 1}"
	normal = "{dist: normal, mean: 0, sd: 1}"
	// tangled has every sort of tie, and two inputs with none.
	tangled = `
inputs:
  n: {dist: poisson, mean: twice}
  twice: 2 * level
  level: {dist: gamma, shape: 3, scale: 1}
  a: {dist: pert, min: 1, mode: 2, max: 9}
  b: {dist: normal, mean: level, sd: 2}
  c: {dist: lognormal, mu: 0, sigma: 1}
  x: {dist: exponential, mean: 2}
  y: {dist: gamma, shape: 2, scale: 1}
correlation: [{between: [a, b], rank: r}, {between: [c, a], rank: -0.3}, {between: [x, y], rank: 0}]
`
)

var streams = random.NewStreams(1, "")

func read(text string, outer ...string) (*Set, error) {
	n, err := spec.Parse("f.yaml", []byte(text), limit.Default())
	if err != nil {
		return nil, err
	}
	source := Inputs(spec.Fields{Node: n})
	source.Outer, source.inputs = outer, outer == nil
	return Read(source, spec.NewScope(nil, limit.Default()).With("r", 0.5))
}

func mustRead(t testing.TB, text string, outer ...string) *Set {
	t.Helper()
	s, err := read(text, outer...)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func newColumns(s *Set, rows int) [][]float64 {
	return slices.Collect(slices.Chunk(make([]float64, rows*len(s.draws)), rows))
}

// sample returns each input's values in the first replications.
func sample(t *testing.T, text string, rows int) map[string][]float64 {
	t.Helper()
	s := mustRead(t, text)
	columns, named := newColumns(s, rows), map[string][]float64{}
	if _, err := s.NewSampler(streams, nil).Fill(columns, nil, Lanes{Count: rows}); err != nil {
		t.Fatal(err)
	}
	for i, e := range s.Entries() {
		named[e.Name] = columns[i]
	}
	return named
}

func mean(x []float64) (sum float64) {
	for _, v := range x {
		sum += v
	}
	return sum / float64(len(x))
}

func covariance(x, y []float64) (sum float64) {
	mx, my := mean(x), mean(y)
	for i := range x {
		sum += (x[i] - mx) * (y[i] - my)
	}
	return sum / float64(len(x))
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %v, want %v ± %v", what, got, want, tolerance)
	}
}

func TestAPoissonWhoseMeanIsGammaIsNegativeBinomial(t *testing.T) {
	n := sample(t, "inputs: {n: {dist: poisson, mean: level}, level: {dist: gamma, shape: 3, scale: 2}}", 20_000)["n"]
	near(t, "the mean", mean(n), 6, 0.12)
	near(t, "the variance", covariance(n, n), 18, 1)
}

func TestOrderChangesNothing(t *testing.T) {
	lines := strings.Split(strings.TrimSpace(tangled), "\n")
	slices.Reverse(lines[1:9])
	lines[9] = "correlation: [{between: [a, c], rank: -0.3}, {between: [b, a], rank: r}]"
	got := sample(t, strings.Join(lines, "\n"), 50)
	for name, want := range sample(t, tangled, 50) {
		if !slices.Equal(got[name], want) {
			t.Errorf("%s changed", name)
		}
	}
}

func TestAnInputWithNoTieKeepsItsBits(t *testing.T) {
	law, _ := random.Gamma(2, 1)
	want := make([]float64, 50)
	law.Fill(want, streams.Named("input", "y").Across(0, 0))
	if got := sample(t, tangled, 50)["y"]; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestAValueDependsOnNeitherItsLaneNorWhatElseIsWanted(t *testing.T) {
	s := mustRead(t, tangled)
	all, replications := newColumns(s, 200), []uint64{199, 3, 64, 65, 0}
	if _, err := s.NewSampler(streams, nil).Fill(all, nil, Lanes{Count: 200, Draw: 7}); err != nil {
		t.Fatal(err)
	}
	traced := make([]float64, len(all))
	s.Trace(traced, nil, streams, 64, 7)
	for i, e := range s.Entries() {
		alone := make([][]float64, len(all))
		alone[i] = make([]float64, len(replications))
		p := s.NewSampler(streams, func(draw int) bool { return draw == i })
		if _, err := p.Fill(alone, nil, Lanes{Count: len(replications), Scattered: replications, Draw: 7}); err != nil {
			t.Fatal(err)
		}
		for lane, r := range replications {
			near(t, e.Name, alone[i][lane], all[i][r], 0)
		}
		near(t, "the trace of "+e.Name, traced[i], all[i][64], 0)
	}
}

func TestFillDoesNotAllocate(t *testing.T) {
	s := mustRead(t, tangled)
	p, columns := s.NewSampler(streams, nil), newColumns(s, 64)
	if n := testing.AllocsPerRun(5, func() { _, _ = p.Fill(columns, nil, Lanes{Count: 64}) }); n > 0 {
		t.Errorf("%v allocations", n)
	}
}

func TestTheLowestFailingLaneIsReported(t *testing.T) {
	s := mustRead(t, "inputs: {a: {dist: normal, mean: 0, sd: late}, b: {dist: normal, mean: a, sd: pi}}", "late", "pi", "idle")
	outer := [][]float64{{1, 1, 1, -3}, {1, 1, -2, 1}, nil}
	p := s.NewSampler(streams, nil)
	filled, err := p.Fill(newColumns(s, 4), outer, Lanes{Count: 4})
	if filled != 2 || err == nil || !strings.Contains(err.Error(), "-2") || !strings.Contains(err.Error(), "f.yaml:1:") {
		t.Errorf("filled %d lanes: %v", filled, err)
	}
	if !p.Uses(0) || !p.Uses(1) || p.Uses(2) {
		t.Error("the wrong outer columns are used")
	}
	values := make([]float64, 2)
	s.Trace(values, []float64{1, -2, 0}, streams, 2, 0)
	if math.IsNaN(values[0]) || !math.IsNaN(values[1]) {
		t.Errorf("the trace is %v", values)
	}
}

func TestPiKeepsItsValueBesideAnInputSoNamed(t *testing.T) {
	near(t, "x", sample(t, "inputs: {pi: "+unit+", x: 2 * pi}", 1)["x"][0], 2*math.Pi, 0)
}

func TestGroupsAndDependents(t *testing.T) {
	s := mustRead(t, tangled)
	var groups []string
	for _, group := range s.Groups() {
		groups = append(groups, strings.Join(s.names(group), "+"))
	}
	if got := fmt.Sprint(groups); got != "[a+b+c+level+n+twice x y]" {
		t.Errorf("the groups are %s", got)
	}
	for name, want := range map[string]string{"level": `"b", "level", "n" and "twice"`, "a": `"a"`} {
		if got := s.list(s.Dependents(s.column[name])); got != want {
			t.Errorf("%s reaches %s, want %s", name, got, want)
		}
	}
}

func TestMistakes(t *testing.T) {
	const abc = "let: {l: 1}\ninputs: {a: " + unit + ", b: " + unit + ", c: {dist: normal, mean: e, sd: 1}, e: 2 * a}\ncorrelation: "
	for text, want := range map[string]string{
		"inputs: {z: b, c: a, b: c + 1, a: {dist: poisson, mean: b}}": "cycle: a → b → c → a",
		"inputs: {a: {dist: poisson, mean: a}}":                       `"a" uses itself`,
		"inputs: {a: {dist: poisson, mean: l}}\nlet: {l: 1}":          `move "l" among the inputs`,
		"inputs: {a: {dist: poisson, mean: levl}, level: 1}":          `did you mean "level"`,
		"inputs: {a: {dist: bernoulli, p: pi}, pi: 0.5}":              "rename the input pi",
		"inputs: {a: {dist: poisson, mean: 1, correlation: 0.5}}":     pairForm,
		"inputs: {a: 1, correlation: [{between: [a, a], rank: 1}]}":   "belongs beside them",
		"inputs: {r: 1}": "already a parameter's",

		abc + "0.5":                                   pairForm,
		abc + "{a: {b: 0.5}}":                         pairForm,
		abc + "[[1, 0.5], [0.5, 1]]":                  "not a matrix",
		abc + "[{between: [a, b], rho: 0.5}]":         pairForm,
		abc + "[{between: [a, b], pearson: 0.5}]":     "6/pi * atan",
		abc + "[{between: [a, b]}]":                   "rank",
		abc + "[{between: [a, b, c], rank: 0.5}]":     "two names",
		abc + "[{between: [a, b], rank: 60}]":         "from -1 to 1",
		abc + "[{between: [a, b], rank: c}]":          "same in every replication",
		abc + "[{between: [a, a], rank: 1}]":          "paired with itself",
		abc + "[{between: [a, nobody], rank: 1}]":     `unknown input "nobody"`,
		abc + "[{between: [a, l], rank: 1}]":          "worked out, not drawn",
		abc + "[{between: [b, e], rank: 1}]":          "worked out, not drawn",
		abc + "[{between: [a, c], rank: 0.1}]":        `"c" depends on "a"`,
		abc + "[&p {between: [a, b], rank: 0.1}, *p]": "is repeated",
	} {
		if _, err := read(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s:\ngot %v, want %q", text, err, want)
		}
	}
}

func BenchmarkFill(b *testing.B) {
	pair := "\ncorrelation: [{between: [a, b], rank: 0.5}]"
	two := func(law string) string { return "inputs: {a: " + law + ", b: " + law + "}" }
	pert := "{dist: pert, min: 1, mode: 2, max: 9}"
	for name, text := range map[string]string{
		"normals": two(normal), "correlated normals": two(normal) + pair, "correlated uniforms": two(unit) + pair,
		"perts": two(pert), "correlated perts": two(pert) + pair,
	} {
		b.Run(name, func(b *testing.B) {
			const rows = 1024
			s := mustRead(b, text)
			p, columns, lanes := s.NewSampler(streams, nil), newColumns(s, rows), Lanes{Count: rows}
			for b.Loop() {
				_, _ = p.Fill(columns, nil, lanes)
				lanes.First += rows
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(2*lanes.First), "ns/value")
		})
	}
}
