package plots_test

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier"
	"github.com/croupier-sim/croupier/internal/report/plots"
	"github.com/croupier-sim/croupier/internal/result"
)

// run gives a study's result as a saved file would.
func run(t *testing.T, text string) *result.Result {
	t.Helper()
	ran, err := croupier.RunText(t.Context(), text, nil, croupier.Options{Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	r, err := result.Read("result.json", bytes.NewReader(ran.JSON))
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// words checks that a figure is well-formed XML of inert elements, and returns its text.
func words(t *testing.T, f plots.Figure) (texts []string) {
	t.Helper()
	if f.Section == "" || f.Title == "" || !strings.HasSuffix(f.Caption, ".") || strings.Contains(f.SVG, "NaN") || strings.Contains(f.SVG, "Inf") {
		t.Errorf("%q in %q, with caption %q, is incomplete or has a value that is not finite", f.Title, f.Section, f.Caption)
	}
	for decoder := xml.NewDecoder(strings.NewReader(f.SVG)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return texts
		} else if err != nil {
			t.Fatalf("%s: %v", f.Title, err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			if !slices.Contains([]string{"svg", "path", "text", "g", "title"}, token.Name.Local) {
				t.Errorf("%s has the element %s", f.Title, token.Name.Local)
			}
		case xml.CharData:
			texts = append(texts, string(token))
		}
	}
}

func draw(t *testing.T, r *result.Result) (titles, texts []string, size int) {
	t.Helper()
	figures, err := plots.Of(r)
	if err != nil {
		t.Fatal(err)
	}
	for _, f := range figures {
		titles, texts, size = append(titles, f.Title), append(texts, words(t, f)...), size+len(f.SVG)
	}
	return titles, texts, size
}

const (
	formula = `
params: {a: 1, b: 1, c: 1, plan: x}
model: {kind: formula, inputs: {u: {dist: exponential, mean: 1}}, outputs: {y: a*u + b*c}}
`
	fixed   = formula + "replications: 200\n"
	network = `
replications: 2000
model:
  kind: network
  hosts: [p, q]
  routers: [r]
  links: [{between: [p, r], capacity: 100}, {between: [r, q], capacity: 50}]
  messages: {size: 100}
  rate: {dist: weibull, shape: 4, scale: share/2}
`
)

var kinds = []struct {
	name, study string
	// Each of titles starts a figure's title, and each of texts is drawn.
	titles, texts []string
}{
	{"one point", formula + "precision: {relative: 2%}", []string{"Half-width of y", "Histogram of y", "Distribution of y", "Survival of y"}, []string{"target", "replications"}},
	{"log range", fixed + "sweep: {a: {from: 1, to: 10000, count: 9, log: true}}", []string{"y against a"}, []string{"10", "100", "1000"}},
	{"text", fixed + "sweep: {plan: [cheap, dear], a: [1, 2, 3]}", []string{"y against a", "y over a and plan", "Effects on y"}, []string{"plan = dear"}},
	{"wide grid", fixed + "sweep: {a: {from: 1, to: 9, step: 1}, b: {from: 1, to: 8, step: 1}}\nbest: {maximize: y}", []string{"Main effect of a", "y over a and b", "The leading points", "Histogram of y at the best point, a = 9, b = 8"}, nil},
	{"three factors", fixed + "sweep: {a: [1, 2], b: [1, 2], c: [1, 2]}", []string{"Main effect of a", "Main effect of b", "Main effect of c"}, []string{"b*c"}},
	{"latin", fixed + "points: {latin: 50, ranges: {a: [1, 2], b: [1, 2]}}", []string{"y against a", "y against b"}, nil},
	{"baseline", fixed + "sweep: {a: [1, 2, 3]}\ncompare: {baseline: {a: 2}}", []string{"y against a", "y less the baseline's"}, []string{"a = 3"}},
	{"queue", "replications: 20\nparams: {load: 0.5}\nsweep: {load: [0.2, 0.5, 0.7, 0.8]}\nmodel: {kind: queueing, kendall: M/M/1, arrival_rate: load, service_rate: 1, horizon: 500}", []string{"response against load", "Load on each station at load = 0.2"}, []string{"exact", "utilization (%)"}},
	{"estimates", formula + "estimates: {worst: 'quantile(y, 0.9)', cv: sd(y)/mean(y)}\nprecision: {relative: 5%}", []string{"worst with its interval", "cv with its interval", "Half-width of worst", "Histogram of y"}, []string{"margin wanted"}},
	{"swept estimates", fixed + "estimates: {worst: 'quantile(y, 0.9)'}\nsweep: {a: [1, 2]}\ncompare: {baseline: {a: 1}}\nbest: {minimize: worst}", []string{"worst against a", "worst less the baseline's", "The leading points by worst"}, nil},
	{"states", "replications: 20\nmodel: {kind: states, start: up, horizon: 99, states: {up: {duration: {dist: exponential, mean: 9}, next: down}, down: {duration: 1, next: up}}}", []string{"Time in each state"}, []string{"up", "down"}},
	{"network", network, []string{"The network", "Most crowded links"}, []string{"Weibull", "Fréchet", "time (s)", "r → q"}},
	{"bottlenecks", network + "  bottlenecks: true", []string{"The network", "Bottleneck links"}, []string{"q → r"}},
}

func TestEachKindGetsItsFigures(t *testing.T) {
	for _, c := range kinds {
		t.Run(c.name, func(t *testing.T) {
			r := run(t, c.study)
			titles, texts, _ := draw(t, r)
			for _, want := range c.titles {
				if !slices.ContainsFunc(titles, func(title string) bool { return strings.HasPrefix(title, want) }) {
					t.Errorf("no %q among %q", want, titles)
				}
			}
			for _, want := range c.texts {
				if !slices.Contains(texts, want) {
					t.Errorf("%q is not drawn", want)
				}
			}

			// Points lose their values, by failing or by having none, until all have.
			r.Effects = nil
			for i := range r.Points {
				r.Points[i].Estimates = nil
				for _, m := range r.Points[i].Metrics {
					none := result.None()
					*m.Value = result.Metric{Mean: none, CILow: none, CIHigh: none, Exact: none, Target: m.Value.Target}
				}
				if i%2 == 0 {
					r.Points[i].State, r.Points[i].Metrics = result.Failed, nil
				}
				if i < 2 || i >= len(r.Points)-2 {
					titles, _, _ = draw(t, r)
				}
			}
			if r.Network == nil && len(titles) > 0 {
				t.Errorf("with no values there are still %q", titles)
			}
		})
	}
}

// In M/M/1 a customer's response is exponential, here with mean 2, while a replication's average is close to 2.
func TestAPooledQuantileIsMarkedOnTheSingleValues(t *testing.T) {
	r := run(t, `
replications: 64
model: {kind: queueing, kendall: M/M/1, arrival_rate: 0.5, service_rate: 1, warmup: 100, horizon: 2100}
estimates: {slow: "quantile(response.each, 0.9)", bad_run: "quantile(response, 0.9)"}
`)
	response, _ := r.Points[0].Metrics.Get("response")
	if response.Each == nil || len(response.Each.Survival) < 20 {
		t.Fatalf("the single values have the distribution %v", response.Each)
	}
	for _, row := range response.Each.Survival {
		if want := math.Exp(-float64(row.T) / 2); math.Abs(float64(row.P)-want) > 0.02 {
			t.Errorf("a share %v is above %v, want %v", row.P, row.T, want)
		}
	}
	figures, err := plots.Of(r)
	if err != nil {
		t.Fatal(err)
	}
	marked := map[string][]string{}
	for _, f := range figures {
		for _, text := range words(t, f) {
			if f.Section == "Distributions" {
				marked[text] = append(marked[text], f.Title)
			}
		}
	}
	for name, of := range map[string]string{"slow": "response.each", "bad_run": "response"} {
		if want := []string{"Histogram of " + of, "Distribution of " + of, "Survival of " + of}; !slices.Equal(marked[name], want) {
			t.Errorf("%s is marked on %q, want %q", name, marked[name], want)
		}
	}
}

func TestNamesStayText(t *testing.T) {
	const name = `<b x="'">&`
	r := run(t, fixed+fmt.Sprintf("sweep: {plan: [%q, other]}", name))
	r.Points[1].Params[3].Value.Text = "\x1b[1m\uffff"
	_, texts, _ := draw(t, r)
	for _, want := range []string{name, "\ufffd[1m\ufffd"} {
		if !slices.Contains(texts, want) {
			t.Errorf("%q is not among %q", want, texts)
		}
	}
}

func TestLargeSweepsStaySmall(t *testing.T) {
	const points = 100_000
	for _, sizes := range [][]int{{5, 20_000}, {400, 250}} {
		r := &result.Result{Points: make([]result.Point, points)}
		for i, size := range sizes {
			r.Swept = append(r.Swept, fmt.Sprint("p", i))
			r.Grid = append(r.Grid, result.Axis{Param: r.Swept[i], Size: size})
		}
		for i := range r.Points {
			p, rest, mean := &r.Points[i], i, result.Number(math.Sin(float64(i)))
			for k, size := range slices.Backward(sizes) {
				p.Params, rest = append(p.Params, result.Member[result.Value]{Name: r.Swept[k], Value: result.Value{Number: result.Number(rest % size)}}), rest/size
			}
			m := &result.Metric{N: 9, Mean: mean, CILow: mean - 1, CIHigh: mean + 1, Exact: mean, Target: &result.Target{}}
			p.Metrics = result.Object[*result.Metric]{{Name: "y", Value: m}}
		}
		// Up to six metrics are plotted.
		if titles, _, size := draw(t, r); len(titles) == 0 || 6*size > 3<<20 {
			t.Errorf("a grid of %v gives %d figures in %d bytes", sizes, len(titles), size)
		}
	}
}

func TestASweepsAnswerLeadsAndIdleStationsHaveNoBar(t *testing.T) {
	figures, err := plots.Of(run(t, `
replications: 20
sweep: {load: [0.2, 0.5]}
model:
  kind: queueing
  horizon: 50
  observe: {from: 0, to: 50, step: 10}
  sources: [{to: walk, rate: load}]
  stations: {walk: {servers: inf, service: 1, next: desk}, desk: {service: 1}}`))
	if err != nil {
		t.Fatal(err)
	}
	if figures[0].Title != "response against load" {
		t.Errorf("the first figure is %q", figures[0].Title)
	}
	i := slices.IndexFunc(figures, func(f plots.Figure) bool { return strings.HasPrefix(f.Title, "Load on each station") })
	if i < 0 {
		t.Fatal("the stations' loads are not drawn")
	}
	if f := figures[i]; strings.Contains(f.SVG, "walk") || !strings.Contains(f.SVG, "desk") || !strings.Contains(f.Caption, "0 for 1 of the 2") {
		t.Errorf("walk has a bar, desk has none, or the caption does not say so: %s", f.Caption)
	}
}
