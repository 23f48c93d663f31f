package study

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/internal/input/limit"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// weibulls returns n evenly spread quantiles of a Weibull, in ascending order.
func weibulls(n int, shape, scale float64) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = scale * math.Pow(-math.Log(1-(float64(i)+0.5)/float64(n)), 1/shape)
	}
	return values
}

// inRuns arranges sorted values into so many runs about their median, an even number.
func inRuns(sorted []float64, runs int) (values []float64) {
	half, pairs := len(sorted)/2, runs/2
	for i := range pairs {
		from, to := i*half/pairs, (i+1)*half/pairs
		values = slices.Concat(values, sorted[from:to], sorted[half+from:half+to])
	}
	return values
}

func rows(prefix string, values []float64) string {
	var b strings.Builder
	for _, x := range values {
		fmt.Fprintf(&b, "%s%v\n", prefix, x)
	}
	return b.String()
}

var (
	// Of 100 values, 51 runs are expected, with a standard deviation of 4.97.
	steady   = inRuns(weibulls(100, 4, 10), 50)
	doubtful = inRuns(weibulls(100, 4, 10), 38) // p = 0.009
	trend    = weibulls(100, 4, 10)
)

func openWith(t *testing.T, text string, files map[string]string) *Study {
	t.Helper()
	dir := t.TempDir()
	files["s.yaml"] = text
	for name, content := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	s, err := Open(filepath.Join(dir, "s.yaml"), nil, limit.Default())
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func mustPlan(t *testing.T, s *Study) *pb.Plan {
	t.Helper()
	plan, err := s.Plan(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

func formulaOf(inputs ...string) string {
	text := "model:\n  kind: formula\n  outputs: {y0: x0, last: x" + fmt.Sprint(len(inputs)-1) + "}\n  inputs:\n"
	for i, input := range inputs {
		text += fmt.Sprintf("    x%d: {%s}\n", i, input)
	}
	return text
}

func codes(p *pb.PlannedPoint) (codes []string) {
	for _, w := range p.GetWarnings() {
		codes = append(codes, w.GetCode())
	}
	return codes
}

func TestHolmCountsDistinctSamples(t *testing.T) {
	files := map[string]string{"a": rows("", doubtful), "b": rows("", steady), "c": rows("", steady)}
	const a = "dist: weibull, file: a"
	_, err := openWith(t, formulaOf(a, a+", column: 1", a+", low: 1"), files).NewRunner(0)
	wantError(t, err, "runs test", "p = 0.009", "on_reject: empirical", "on_reject: warn")

	plan := mustPlan(t, openWith(t, formulaOf(a, "dist: weibull, file: b", "dist: auto, file: c"), files))
	if len(plan.GetFits()) != 3 || plan.GetFits()[0].GetRuns().GetRejected() {
		t.Errorf("among six tests, p = 0.009 should pass: %v", plan.GetFits())
	}
}

func TestOnReject(t *testing.T) {
	files := map[string]string{"trend": rows("", trend), "steady": rows("", steady)}
	text := "on_reject: warn\nsweep: {f: [steady, trend]}\n" + formulaOf(`dist: exponential, file: "${f}"`)
	for i, want := range [][]string{{"poor_fit"}, {"not_random", "poor_fit"}} {
		if got := codes(mustPlan(t, openWith(t, text, files)).GetPoints()[i]); !slices.Equal(got, want) {
			t.Errorf("point %d warns %v, want %v", i, got, want)
		}
	}
	// As on a worker, there is no plan.
	s := openWith(t, "on_reject: empirical\n"+formulaOf("dist: weibull, file: trend, low: 11", "dist: weibull, file: steady"), files)
	for r := range uint64(20) {
		_, got, err := s.Replay(t.Context(), 0, r, nil)
		if err != nil || !slices.Contains(trend, got[0]) || got[0] < 11 || slices.Contains(steady, got[1]) {
			t.Fatalf("got %v, %v; want only the first resampled, from 11 up", got, err)
		}
	}
}

func TestSmallSamplesAndSkippedRows(t *testing.T) {
	plan := mustPlan(t, openWith(t, formulaOf("dist: gamma, file: a"), map[string]string{"a": "1\n2\n3\ntimeout\n4\n5\n6\n"}))
	if test := plan.GetFits()[0].GetChiSquare(); test.GetNotMade() == "" || test.GetRejected() {
		t.Errorf("six values gave the chi-square test %v", test)
	}
	if w := plan.GetWarnings(); len(w) != 1 || !strings.Contains(w[0].GetMessage(), "line 4") {
		t.Errorf("got the warnings %v, want one about line 4", w)
	}
}

func TestUnfitSamples(t *testing.T) {
	files := map[string]string{"zeros": "x\n1\n2\n0\n3\n0\n4\n", "same": strings.Repeat("7\n", 9), "few": "1\n2\n"}
	for input, want := range map[string][]string{
		"dist: weibull, file: zeros":          {"2 zeros", "line 4"},
		"dist: auto, file: same":              {"constant", "9", "line 1"},
		"dist: normal, file: few":             {"too few", "2"},
		"dist: normal, file: few, sd: 1":      {"together"},
		"dist: exponential, mean: 1, unit: b": {`only with "file"`},
		"dist: auto":                          {`"file" is missing`},
	} {
		_, err := openWith(t, formulaOf(input), files).Plan(t.Context())
		wantError(t, err, want...)
	}
}

const (
	sampled = "model:\n  kind: network\n  hosts: [a, b, c]\n  links: [{from: a, to: b, capacity: 1e6}, {between: [b, c], capacity: 1e6}]\n" +
		"  messages: [{from: a, to: b, size: 1}, {from: a, to: c, size: 1}]\n  samples: {file: f, unit: Gbps}\n"
	sampleHeader = "link_from,link_to,from,to,rate\n"
)

func TestNetworkSamples(t *testing.T) {
	heavy := inRuns(weibulls(100, 1.5, 10), 50)
	files := map[string]string{"f": sampleHeader + rows("a,b,,,", steady) + rows("a,b,a,c,", heavy) + rows("b,c,a,c,", trend)}
	// The override spares the trend its tests, and no flow is left for the default.
	s := openWith(t, sampled+"  rate: 1e-9\n  rates: [{link: [b, c], rate: 1e5}]\n", files)
	plan := mustPlan(t, s)
	if len(plan.GetFits()) != 2 {
		t.Fatalf("got the fits %v, want two", plan.GetFits())
	}
	if scale := plan.GetFits()[1].GetParams()[1].GetValue(); math.Abs(scale/1e4-1) > 0.01 {
		t.Errorf("the link's scale is %v Mbit/s, want 10000", scale)
	}
	if got := codes(plan.GetPoints()[0]); !slices.Equal(got, []string{"heavy_tail"}) {
		t.Errorf("a shape of 1.5 gave the warnings %v", got)
	}
	if time := replay(t, s, 0)[0]; time > 1 {
		t.Errorf("the time is %v, so the default was used", time)
	}
}

func TestBadNetworkSamples(t *testing.T) {
	for prefix, want := range map[string][]string{
		"a,x,,,":   {"f:2", `unknown node "x"`},
		"b,a,,,":   {"f:2", "no link"},
		"c,b,,,":   {"no message crosses"},
		"b,c,a,b,": {`no message from "a" to "b" crosses`},
		"a,b,a,,":  {"only one end"},
		"a,b,,,":   {`has no rate on the link from "b" to "c"`},
	} {
		_, err := openWith(t, sampled, map[string]string{"f": sampleHeader + rows(prefix, steady)}).Plan(t.Context())
		wantError(t, err, want...)
	}
}

func TestLesserFaultsOnlyWarn(t *testing.T) {
	whole := slices.Clone(steady)
	for i, x := range whole {
		whole[i] = math.Round(x)
	}
	files := map[string]string{"few": rows("", weibulls(14, 20, 10)), "whole": rows("", whole)}
	for input, want := range map[string][]string{"dist: exponential, file: few": {"poor_fit"}, "dist: weibull, file: whole": nil} {
		if got := codes(mustPlan(t, openWith(t, formulaOf(input), files)).GetPoints()[0]); !slices.Equal(got, want) {
			t.Errorf("%s warns %v, want %v", input, got, want)
		}
	}
}
