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

func TestListedPoints(t *testing.T) {
	for _, c := range [][]string{
		{"points: [{a: 1, b: p}, {b: 1/4, a: 2}]", `1,"p" 2,0.25`},
		{"params: {a: 5, b: 6}\npoints: [{}, {a: 2*a}, {b: 1}]", "5,6 10,6 5,1"},
		{"params: {b: 2*a, a: 1}\npoints: [{a: 2}, {a: 3, b: 1}, {}]", "4,2 1,3 2,1"},
		{"sweep: {b: [3, 4], c: [5, 6]}\npoints: [{a: 1}, {a: 2}]", "1,3,5 1,3,6 1,4,5 1,4,6 2,3,5 2,3,6 2,4,5 2,4,6"},
		{"points: [{a: 1, b: 3}, {b: 4}]", "9,3 9,4", "a=9"},
		{"points: [{a: 1}, {a: 2}]\nsweep: {b: [3, 4]}", "9,3 9,4", "a=9"},
	} {
		if _, plan := mustLoad(t, c[0]+uniform, c[2:]...); points(plan) != c[1] {
			t.Errorf("%q gave %s, want %s", c[0], points(plan), c[1])
		}
	}
}

func TestDesignErrors(t *testing.T) {
	for text, want := range map[string]string{
		"points: []":                                 "one or more maps",
		"points: [1]":                                "must be a map",
		"points: {}":                                 `needs "file" or "latin"`,
		"points: {latn: 3}":                          `did you mean "latin"`,
		"points: [{load: 1}, {laod: 2}]":             `leaves out "load"`,
		"points: [{a: 1}]\nsweep: {a: [1]}":          "both points and sweep",
		"points: [{a: 1, b: 2*a}]":                   "changes with the sweep",
		"points: {latin: 3}":                         `needs "ranges"`,
		"points: {latin: 0, ranges: {a: [0, 1]}}":    "latin",
		"points: {latin: 3, ranges: {a: [1]}}":       "two numbers",
		"points: {latin: 3, ranges: {a: [1, 0]}}":    "backwards",
		"points: {latin: 1e15, ranges: {a: [0, 1]}}": "--max-points",
		"points: {latin: 1000, ranges: {a: [0, 1]}}\nsweep: {b: {from: 0, to: 1, count: 101}}": "101000 points",
		"best: {}":                                     `needs "minimize" or "maximize"`,
		"best: {minimize: x, maximize: y}":             "maximize",
		"derive: {cost: x}\nbest: {minimize: cots}":    `did you mean "cost"`,
		"sweep: {m: [x, y]}\nbest: {minimize: '${m}'}": "changes with the sweep",
		"generator: lgc":                               "lcg",
	} {
		_, _, err := load(text+uniform, nil, limit.Default())
		wantError(t, err, "s.yaml:", want)
	}
}

func planWithFile(t *testing.T, text, table string, set ...string) (*Study, *pb.Plan, error) {
	t.Helper()
	dir := t.TempDir()
	for name, content := range map[string]string{"s.yaml": text + uniform, "p.csv": table} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	s, err := Open(filepath.Join(dir, "s.yaml"), &pb.Overrides{Set: set}, limit.Default())
	if err != nil {
		return nil, nil, err
	}
	plan, err := s.Plan(t.Context())
	return s, plan, err
}

func TestPointsFromAFile(t *testing.T) {
	const file = "\npoints: {file: p.csv}"
	for _, c := range [][]string{
		{file, "a,b\n1,fcfs\n2.5,ps\n", `1,"fcfs" 2.5,"ps"`},
		{file, "a,b\n0.25,10\n0.5,2", "0.25,10 0.5,2"},
		{file, "a\n1\n", "1"},
		{file, ",a,b\n0,5,100\n1,6,200\n", "5,100 6,200"},
		{file, "a,b\nbase,4\n#2,5\n", `"base",4 "#2",5`},
		{file, "a\n1\n2\n3\n4\n5\n15\n", "1 2 3 4 5 15"},
		{file, "a\nfcfs\nps\n", `"fcfs" "ps"`},
		{file, "a,b\nnone,1\nall,2\nerror,3\n", `"none",1 "all",2 "error",3`},
		{file, "# note\na;b;\n1,5;2;\n2,5;3;\n", "1.5,2 2.5,3"},
		{file, `[{"a": 1, "b": "p"}, {"a": 2, "b": "q"}]`, `1,"p" 2,"q"`},
		{file, "a,b\n1,2\n3,4\n", "9,2 9,4", "a=9"},
		{"params: {load: 1, c: 2*b}" + file, "b, LOAD\n3,4\n5,6\n", "4,6,3 6,10,5"},
		{"params: {a: p}" + file, "b,a\n1,007\n2,2\n3,inf\n", `"007",1 2,2 "inf",3`},
		{"params: {f: q, g: 'd${a}'}\npoints: {file: '${f}.csv'}", "a\n1\n2\n", `"p","d1",1 "p","d2",2`, "f=p"},
	} {
		s, plan, err := planWithFile(t, c[0], c[1], c[3:]...)
		if err != nil || points(plan) != c[2] {
			t.Errorf("%q gave %s and %v, want %s", c[1], points(plan), err, c[2])
		} else if len(s.Bundle().Files) != 1 {
			t.Errorf("%q is not in the bundle", c[1])
		}
	}
	for table, want := range map[string]string{
		"a,b\n1,2\n3,\n5,6\n":    "p.csv:3:",
		"a,b\n1,2\n3,x\n5,6\n":   "p.csv:3:",
		"a,b\n1,2\n3\n5,6\n":     "p.csv:3:",
		"a,b\n1,2\n3,4,5\n5,6\n": "p.csv:3:",
		"a,b\n1,x\n3,4\n5,6\n":   "p.csv:2:",
		"a,b\nx,1\n3,4\n5,6\n":   "p.csv:2:",
		"a,b\nx,y\n3,4\n5,6\n":   "p.csv:2:",
		"a\nx\n3\n5\n":           "p.csv:2:",
		"1,2\n3,4\n":             "no name",
		"a,a\n1,2\n":             "several columns",
		"a,C\n1,2\n":             "both points and sweep",
	} {
		_, _, err := planWithFile(t, "sweep: {c: [1]}"+file, table)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v, want %q", table, err, want)
		}
	}
}

func latinColumn(t *testing.T, text, name string) (values []float64) {
	t.Helper()
	_, plan := mustLoad(t, text+uniform)
	for _, p := range plan.GetPoints() {
		values = append(values, p.GetParams()[slices.Index(plan.GetParams(), name)].GetNumber())
	}
	return values
}

func TestLatinHypercube(t *testing.T) {
	const n, text = 400, "points: {latin: 400, ranges: {a: [0, 1], b: [-10, 30]}}"
	a, b := latinColumn(t, text, "a"), latinColumn(t, text, "b")
	var correlation float64
	for i, x := range slices.Sorted(slices.Values(b)) {
		if stratum := int((x + 10) / 40 * n); stratum != i {
			t.Fatalf("value %d in order is in stratum %d", i, stratum)
		}
		correlation += 12 * (a[i] - 0.5) * (b[i] - 10) / 40 / n
	}
	if len(b) != n || math.Abs(correlation) > 4/math.Sqrt(n) {
		t.Errorf("%d points have a correlation of %g", len(b), correlation)
	}
	if !slices.Equal(a, latinColumn(t, "generator: lcg\npoints: {latin: 400, ranges: {c: [-1e308, 1e308], a: [0, 1]}}", "a")) {
		t.Error("a column depends on the other ranges or the generator")
	}
	if slices.Equal(a, latinColumn(t, "seed: 2\n"+text, "a")) {
		t.Error("the seed changes nothing")
	}
}

func TestListedPointsKeepTheirIndependentStreams(t *testing.T) {
	const independent = "\nstreams: independent" + uniform
	listed, _ := mustLoad(t, "params: {b: 4}\npoints: [{a: 2}, {b: 3, a: 1}]"+independent)
	swept, _ := mustLoad(t, "sweep: {b: [3, 4], a: [1, 2]}"+independent)
	if !slices.Equal(replay(t, listed, 0), replay(t, swept, 3)) || slices.Equal(replay(t, listed, 0), replay(t, listed, 1)) {
		t.Error("streams are not keyed by names and values")
	}
}

func TestPlanDescribesTheDesign(t *testing.T) {
	_, plan := mustLoad(t, "points: [{a: 1}]\nsweep: {b: [1, 2], c: [1, 2]}\nbest: {Maximize: y}\ngenerator: LCG\nstreams: independent"+uniform, "c=1")
	got := fmt.Sprintln(plan.GetSwept(), plan.GetBest().GetMetric(), plan.GetBest().GetMaximize(), plan.GetGenerator(), plan.GetIndependent())
	for _, a := range plan.GetGrid() {
		got += fmt.Sprint(a.GetParam(), a.GetSize())
	}
	if want := "[a b c] y true lcg true\nb2c1"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
