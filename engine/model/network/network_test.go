package network

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/limit"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/input/spec/spectest"
)

var testFiles = spectest.Files{
	"outages.csv": "rate\n0\n0\n0\n2\n4\n",
	"line.graphml": `<graphml><key id="l" for="node" attr.name="label"/><graph>
<node id="1"><data key="l">A</data></node><node id="2"><data key="l">Hub</data></node>
<node id="3"><data key="l">Hub</data></node><node id="4"><data key="l">B</data></node>
<edge source="1" target="2"><data key="LinkSpeedRaw">3e7</data></edge>
<edge source="2" target="1"><data key="capacity">0.02 Gbps</data></edge>
<edge source="2" target="3"><data key="capacity">400</data></edge>
<edge source="3" target="4"/></graph></graphml>`,
}

func buildIn(scope *spec.Scope, text string) (*model, error) {
	node, err := spec.Parse("s.yaml", []byte(text), scope.Limits)
	if err != nil {
		return nil, err
	}
	m, err := build(node, scope)
	if err != nil {
		return nil, err
	}
	return m.(*model), nil
}

func buildText(text string) (*model, error) {
	return buildIn(spec.NewScope(testFiles, limit.Default()), text)
}

func mustBuild(t testing.TB, text string) *model {
	t.Helper()
	m, err := buildText(text)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func newColumns(m *model, n int) [][]float64 {
	out := make([][]float64, len(m.Describe().Metrics))
	for i := range out {
		out[i] = make([]float64, n)
	}
	return out
}

// run returns each metric's first n values, in blocks of at most width.
func run(t testing.TB, m *model, n, width int) [][]float64 {
	t.Helper()
	k := m.NewKernel(random.NewStreams(7, ""))
	out := newColumns(m, n)
	block := make([][]float64, len(out))
	width = min(width, k.Width())
	for first := 0; first < n; first += width {
		for i := range out {
			block[i] = out[i][first:min(first+width, n)]
		}
		if err := k.Run(t.Context(), uint64(first), block); err != nil {
			t.Fatal(err)
		}
	}
	return out
}

func times(t testing.TB, text string, n int) []float64 {
	t.Helper()
	return run(t, mustBuild(t, text), n, n)[0]
}

// paper is the paper's graph: 12 messages and 32 pairs.
func paper(capacity int) string {
	return fmt.Sprintf(`hosts: [h1, h2, h3, h4]
routers: [r1, r2]
links: [{between: [h1, r1], capacity: %[1]d}, {between: [h2, r1], capacity: %[1]d}, {between: [r1, r2], capacity: %[1]d},
  {between: [r2, h3], capacity: %[1]d}, {between: [r2, h4], capacity: %[1]d}]
messages: {size: 12.5 MB}
`, capacity)
}

// wire is one link of capacity 100 with n messages of size 100.
func wire(n int) string {
	return "hosts: [a, b]\nlinks: [{from: a, to: b, capacity: 100}]\nmessages: [" + strings.Repeat("{from: a, to: b, size: 100},", n) + "]\n"
}

// ring has n hosts, each joined to the next and to the one a stride on.
func ring(n, stride int) string {
	var hosts, links strings.Builder
	for i := range n {
		fmt.Fprintf(&hosts, "n%d,", i)
		fmt.Fprintf(&links, "{between: [n%d, n%d], capacity: 1e4},", i, (i+1)%n)
		fmt.Fprintf(&links, "{between: [n%d, n%d], capacity: 1e4},", i, (i+stride)%n)
	}
	return fmt.Sprintf("hosts: [%s]\nlinks: [%s]\nmessages: {size: 100}\n", &hosts, &links)
}

func TestTimesWorkedByHand(t *testing.T) {
	const line = "topology: {file: line.graphml, capacity: 1 Gbps}\nmessages: {size: 100}\nrate: share\n"
	const byMessage, byLink = "{link: [r2, r1], message: [h4, h1], rate: 10}", "{link: [r2, r1], rate: 5}"
	for text, want := range map[string]float64{
		paper(100) + "rate: share":                                                              4,
		paper(100) + "rate: capacity / flows / 2":                                               8,
		paper(100) + "rate: 80\noverload: scale":                                                4,
		paper(100) + "rate: 10\noverload: Scale":                                                10,
		paper(100) + "rate: 2000 kbps":                                                          50,
		paper(100) + "rate: 20\nrates: [" + byMessage + "]":                                     10,
		paper(100) + "rate: 20\nrates: [" + byMessage + "," + byLink + "]":                      20,
		wire(2) + "rates: [{link: [a, b], message: [a, b], rate: 25}, {link: [a, b], rate: 1}]": 4,
		wire(2) + "rates: [{link: [a, b], rate: 1}, {link: [a, b], message: [a, b], rate: 25}]": 4,
		wire(6) + "rate: share":                                                                 6,
		line:                                                                                    6, // three messages share the 50 Mbit/s from A
		line + "hosts: [A, B]":                                                                  2,
		line + "routers: ['Hub#2', 'Hub#3']":                                                    2,
		"hosts: [a, b]\nlinks: [{between: [a, b], capacity: 10}, {from: a, to: b, capacity: 30}]\n" +
			"messages: [{from: a, to: b, size: 100}, {from: a, to: b, size: 1}, {from: b, to: a, size: 20}]\nrate: share": 5,
		// B comes before a in byte order, and the sender's side decides.
		"hosts: [s, t]\nrouters: [a, B, x, z]\nlinks: [{between: [s, a], capacity: 1}, {between: [a, x], capacity: 1}, {between: [x, t], capacity: 1}," +
			"{between: [s, B], capacity: 50}, {between: [B, z], capacity: 50}, {between: [z, t], capacity: 50}]\n" +
			"messages: {from: s, to: t, size: 100}\nrate: share": 2,
	} {
		for _, got := range run(t, mustBuild(t, text), 5, 2)[0] {
			if math.Abs(got-want) > 1e-12*want {
				t.Errorf("%s\ngot %v, want %v", text, got, want)
			}
		}
	}
}

func TestEqualSharesFitAMillionFlows(t *testing.T) {
	const flows = 1_000_003
	m := mustBuild(t, wire(1)+"rate: share / "+strconv.Itoa(flows))
	l := &m.links[0]
	l.flows = make([]int32, flows)
	sum := newLinkRates(1)
	q := request{link: l, selection: selection{count: 1}, streams: make([]random.Stream, flows)}
	if err := newSampler(1).drawLink(t.Context(), sum, &q); err != nil || math.Abs(sum.sum[0]/100-1) > slack-1 {
		t.Errorf("the shares of 100 add up to %v (%v)", sum.sum[0], err)
	}
}

func TestLaws(t *testing.T) {
	const n = 20_000
	for text, cdf := range map[string]func(time float64) float64{
		// The least of 32 Weibull rates is Weibull, so the time is Fréchet.
		paper(1e6) + "rate: {dist: weibull, shape: 6, scale: 20}": func(x float64) float64 { return math.Exp(-32 * math.Pow(5/x, 6)) },
		// Two rates that fit are uniform on a triangle.
		wire(2) + "rate: {dist: uniform, min: 0, max: 100}":    func(x float64) float64 { return (1 - 2/x) * (1 - 2/x) },
		wire(2) + "rate: {dist: uniform, min: -300, max: 100}": func(x float64) float64 { return (1 - 2/x) * (1 - 2/x) },
		// Five are uniform on a simplex, which one draw in 120 hits.
		wire(5) + "rate: {dist: uniform, min: 0, max: 100}": func(x float64) float64 { return math.Pow(1-5/x, 5) },
		// Scaled, two exponential rates split the link uniformly.
		wire(2) + "rate: {dist: exponential, mean: 1e9}\noverload: scale": func(x float64) float64 { return 1 - 2/x },
	} {
		sample := times(t, text, n)
		slices.Sort(sample)
		distance := 0.0
		for i, x := range sample {
			distance = max(distance, math.Abs(cdf(x)-(float64(i)+0.5)/n))
		}
		if !(distance < 1.95/math.Sqrt(n)) {
			t.Errorf("%s\nthe KS distance is %v", text, distance)
		}
	}
}

func TestZerosInAnEmpiricalRateAreRedrawn(t *testing.T) {
	const rate = "rate: {dist: empirical, file: outages.csv}\n"
	counts := map[float64]int{}
	for _, x := range times(t, wire(2)+rate, 4000) {
		counts[x]++
	}
	if counts[25]+counts[50] != 4000 || math.Abs(float64(counts[25])-1000) > 110 {
		t.Errorf("a quarter of the times should be 25 and the rest 50, but got %v", counts)
	}
	// All 25 rates are positive at once in one draw of 10^10.
	if got := times(t, wire(25)+rate, 1)[0]; got != 50 {
		t.Errorf("got %v, want 50", got)
	}
}

const mixed = `hosts: [a, b, c]
links: [{between: [a, b], capacity: 60}, {from: b, to: c, capacity: 0.1}, {from: b, to: c, capacity: 40.2}, {from: b, to: c, capacity: 20.3}]
messages: [{from: a, to: c, size: 30}, {from: a, to: c, size: 70}, {from: b, to: c, size: 50}, {from: b, to: a, size: 90}]
rate: {dist: normal, mean: share, sd: 15}
bottlenecks: true
`

var varied = []string{mixed, mixed + "overload: scale", paper(100) + "rate: {dist: weibull, shape: 5, scale: 26}"}

func sameBits(a, b [][]float64) bool { return slices.EqualFunc(a, b, slices.Equal) }

func TestBlockSizeChangesNoBit(t *testing.T) {
	for _, text := range varied {
		m := mustBuild(t, text)
		for _, width := range []int{1, 7, 64} {
			if !sameBits(run(t, m, 1500, width), run(t, m, 1500, 1500)) {
				t.Errorf("%s\nblocks of %d differ", text, width)
			}
		}
	}
}

func TestOrderChangesNoBit(t *testing.T) {
	const reordered = `bottlenecks: true
rate: {dist: normal, mean: share, sd: 15}
messages: [{from: b, to: a, size: 90}, {from: a, to: c, size: 70}, {from: b, to: c, size: 50}, {from: a, to: c, size: 30}]
links: [{from: b, to: c, capacity: 20.3}, {from: b, to: c, capacity: 40.2}, {between: [b, a], capacity: 60}, {from: b, to: c, capacity: 0.1}]
hosts: [c, a, A, b]
`
	if !sameBits(run(t, mustBuild(t, mixed), 500, 500), run(t, mustBuild(t, reordered), 500, 500)) {
		t.Error("reordering the study and adding an idle host changed the metrics")
	}
}

func TestDividingOnceChangesNoBit(t *testing.T) {
	text := varied[2]
	general := mustBuild(t, text)
	general.sizes = slices.Repeat([]float64{general.oneSize}, len(general.messages))
	want := run(t, general, 2000, 2000)[0]
	if !slices.Equal(times(t, text, 2000), want) || !slices.Equal(times(t, text+"\nbottlenecks: true", 2000), want) {
		t.Error("the paths for equal and for unequal sizes differ")
	}
}

func TestBottlenecks(t *testing.T) {
	m := mustBuild(t, paper(100)+"rate: share\nbottlenecks: true")
	out := run(t, m, 1, 1)
	var marked []string
	for i, metric := range m.Describe().Metrics {
		if out[i][0] == 1 {
			marked = append(marked, metric.Name)
		}
	}
	if want := []string{"r1-r2.bottleneck", "r2-r1.bottleneck"}; len(out) != 11 || !slices.Equal(marked, want) {
		t.Errorf("got %v of %d metrics, want the tied %v of 11", marked, len(out), want)
	}
}

func TestTraceAgreesWithRun(t *testing.T) {
	for _, text := range varied {
		m := mustBuild(t, text)
		out, metrics := run(t, m, 60, 60), m.Describe().Metrics
		tracer := m.NewKernel(random.NewStreams(7, "")).(engine.Tracer)
		for replication, want := range out[0] {
			var rows [][]string
			emit := func(row ...string) error { rows = append(rows, row); return nil }
			if err := tracer.Trace(t.Context(), uint64(replication), emit); err != nil || len(rows) != int(m.pairs)+1 {
				t.Fatalf("got %d rows and %v", len(rows), err)
			}
			longest, slowest, loads := 0.0, "", map[string]float64{}
			for _, row := range rows[1:] {
				number := func(i int) float64 { x, _ := strconv.ParseFloat(row[i], 64); return x }
				name := row[0] + "-" + row[1] + ".bottleneck"
				if loads[name] += number(5); number(5) <= 0 || loads[name] > number(7)*slack {
					t.Fatalf("the row %v is not positive or overloads its link", row)
				}
				if number(6) > longest {
					longest, slowest = number(6), name
				}
			}
			if longest != want {
				t.Fatalf("%s\nthe trace gives %v, the run %v", text, longest, want)
			}
			for i, metric := range metrics[1:] {
				if got := out[1+i][replication]; (got == 1) != (metric.Name == slowest) {
					t.Fatalf("%s is %v, but the trace blames %s", metric.Name, got, slowest)
				}
			}
		}
	}
}

func TestRunAllocatesNothing(t *testing.T) {
	for _, text := range varied {
		m := mustBuild(t, text)
		k, out := m.NewKernel(random.NewStreams(1, "")), newColumns(m, 100)
		if n := testing.AllocsPerRun(5, func() { _ = k.Run(context.Background(), 0, out) }); n != 0 {
			t.Errorf("%s\n%v allocations a block", text, n)
		}
	}
}

func TestRunHonoursItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	m := mustBuild(t, mixed)
	if err := m.NewKernel(random.NewStreams(1, "")).Run(ctx, 0, newColumns(m, 1)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestRedrawingIsBounded(t *testing.T) {
	m := mustBuild(t, wire(1)+"rate: {dist: uniform, min: 1, max: 2}")
	m.links[0].capacity = 0.5
	err := m.NewKernel(random.NewStreams(1, "")).Run(t.Context(), 40, newColumns(m, 2))
	if e, ok := errors.AsType[*engine.ReplicationError](err); !ok || e.Replication != 40 {
		t.Errorf("got %v, want replication 40 to fail", err)
	}
}

func BenchmarkRun(b *testing.B) {
	for name, text := range map[string]string{
		"paper":    paper(100) + "rate: {dist: weibull, shape: 4.5, scale: 24}",
		"backbone": ring(200, 5) + "rate: {dist: weibull, shape: 4.5, scale: 0.9 * share}",
	} {
		b.Run(name, func(b *testing.B) {
			m := mustBuild(b, text)
			k := m.NewKernel(random.NewStreams(1, ""))
			out, done := newColumns(m, k.Width()), 0
			for ; b.Loop(); done += k.Width() {
				if err := k.Run(b.Context(), uint64(done), out); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed())/float64(done), "ns/replication")
			b.ReportMetric(float64(b.Elapsed())/float64(done)/float64(m.pairs), "ns/pair")
		})
	}
}
