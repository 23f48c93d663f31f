package formula

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/limit"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/study/runner"
)

const call = `
inputs: {z: {dist: normal, mean: 0, sd: 1}}
outputs:
  price: exp(-0.05) * max(100 * exp(0.05 - sigma^2/2 + sigma*z) - 100, 0)
`

func buildText(text string) (engine.Model, error) {
	n, err := spec.Parse("f.yaml", []byte(text), limit.Default())
	if err != nil {
		return nil, err
	}
	return Kind.Build(n, spec.NewScope(nil, limit.Default()).With("sigma", 0.2))
}

func newRunner(t testing.TB, text string) *runner.Runner {
	t.Helper()
	m, err := buildText(text)
	if err != nil {
		t.Fatal(err)
	}
	sketched := slices.Repeat([]bool{true}, len(m.Describe().Metrics))
	r := runner.New(runner.Job{Model: m, Streams: random.NewStreams(1, ""), Sketched: sketched})
	t.Cleanup(r.Close)
	return r
}

func replay(t *testing.T, text string) []float64 {
	t.Helper()
	values, err := newRunner(t, text).Replay(t.Context(), 7, nil)
	if err != nil {
		t.Fatal(err)
	}
	return values
}

func TestCallMatchesBlackScholes(t *testing.T) {
	const n, price = 1_000_000, 10.450583572185565
	s := newRunner(t, call).Run(t.Context(), 0, n, nil).Summaries[0]
	if math.Abs(s.Mean()-price) > 4*math.Sqrt(s.Variance()/n) {
		t.Errorf("the mean is %v, want %v", s.Mean(), price)
	}
}

func TestBatchesChangeNothing(t *testing.T) {
	r := newRunner(t, call)
	parts, first := r.Run(t.Context(), 0, 1, nil).Summaries[0], uint64(1)
	for _, count := range []uint64{2, 700, 3, 2049, 1} {
		parts.Merge(r.Run(t.Context(), first, count, nil).Summaries[0])
		first += count
	}
	if whole := r.Run(t.Context(), 0, first, nil).Summaries[0]; !slices.Equal(whole.AppendDigest(nil), parts.AppendDigest(nil)) {
		t.Errorf("the means are %v whole and %v in parts", whole.Mean(), parts.Mean())
	}
}

func TestStreamsFollowNames(t *testing.T) {
	const u = "{dist: uniform, min: 0, max: 1}"
	a := replay(t, "inputs: {x: "+u+", y: "+u+"}\noutputs: {x: x, y: y}")
	b := replay(t, "outputs: {w: w, q: y, p: x}\ninputs: {w: "+u+", y: "+u+", idle: 1, x: "+u+"}")
	if a[0] != b[2] || a[1] != b[1] || a[0] == a[1] {
		t.Errorf("got %v, then %v", a, b)
	}
}

func TestNamesKeepTheirFirstMeaning(t *testing.T) {
	got := replay(t, "inputs: {x: 3}\nlet: {h: x + 1}\noutputs: {x: 2*x, h: h, sigma: 5, a: x + sigma, b: a * h}")
	if want := []float64{6, 4, 5, 3.2, 12.8}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestTrace(t *testing.T) {
	var rows []string
	r := newRunner(t, "inputs: {x: {dist: uniform, min: 0, max: 1}, idle: 2}\nlet: {h: idle + 1}\noutputs: {x: -x}")
	values, err := r.Replay(t.Context(), 7, func(row ...string) error {
		rows = append(rows, strings.Join(row, ","))
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	x := spec.FormatNumber(-values[0])
	if want := []string{"section,name,value", "input,x," + x, "input,idle,2", "let,h,3", "output,x,-" + x}; !slices.Equal(rows, want) {
		t.Errorf("got %q, want %q", rows, want)
	}
}

func TestBadFormulas(t *testing.T) {
	for text, want := range map[string]string{
		"inputs: {x: 1}": "no outputs",
		"output: {y: 1}": `did you mean "outputs"?`,
		"inputs: {speed: 1}\noutputs: {y: 2*sped}":     `f.yaml:2:16: unknown name "sped"` + "\n" + `  did you mean "speed"?`,
		"let: {a: b, b: 1}\noutputs: {y: a}":           `"b" is used before it is defined`,
		"outputs: {y: y}":                              `unknown name "y"`,
		"inputs: {x: 1}\nlet: {x: 2}\noutputs: {y: x}": `f.yaml:2:7: the name "x" is already in use`,
		"inputs: {sigma: 1}\noutputs: {y: 1}":          "already a parameter's",
		"outputs: {y: [1]}":                            `"y" must be an expression`,
		"outputs: [y]":                                 `"outputs" must be a map`,
	} {
		if _, err := buildText(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v, want %q", text, err, want)
		}
	}
}

// BenchmarkCall times one replication of a European call, with its summary.
func BenchmarkCall(b *testing.B) {
	r := newRunner(b, call)
	b.ReportAllocs()
	b.ResetTimer()
	r.Run(b.Context(), 0, uint64(b.N), nil)
}
