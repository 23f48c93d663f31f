package study

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"google.golang.org/protobuf/proto"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/internal/input/limit"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/study/runner"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const uniform = "\nmodel: {kind: formula, inputs: {u: {dist: uniform, min: 0, max: 1}}, outputs: {x: u, y: 2*u}}\n"

func load(text string, overrides *pb.Overrides, limits limit.Limits) (*Study, *pb.Plan, error) {
	s, err := Load(&pb.Source{FileName: "dir/s.yaml", Text: text, Overrides: overrides}, nil, limits)
	if err != nil {
		return nil, nil, err
	}
	plan, err := s.Plan(context.Background())
	return s, plan, err
}

func mustLoad(t testing.TB, text string, set ...string) (*Study, *pb.Plan) {
	t.Helper()
	s, plan, err := load(text, &pb.Overrides{Set: set}, limit.Default())
	if err != nil {
		t.Fatal(err)
	}
	return s, plan
}

func replay(t *testing.T, s *Study, point int) []float64 {
	t.Helper()
	_, values, err := s.Replay(t.Context(), point, 3, nil)
	if err != nil {
		t.Fatal(err)
	}
	return values
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	if e, ok := errors.AsType[*spec.Error](err); !ok || e.Remedy == "" {
		t.Errorf("got %v, want an error with a remedy and %q", err, parts)
		return
	}
	for _, part := range parts {
		if !strings.Contains(err.Error(), part) {
			t.Errorf("got %q, want it to hold %q", err, part)
		}
	}
}

// points writes each point's parameters, with text in quotes.
func points(plan *pb.Plan) string {
	var rows []string
	for _, p := range plan.GetPoints() {
		var row []string
		for _, v := range p.GetParams() {
			_, isText := v.GetValue().(*pb.Value_Text)
			row = append(row, literal(spec.Value{Number: v.GetNumber(), Text: v.GetText(), IsText: isText}))
		}
		rows = append(rows, strings.Join(row, ","))
	}
	return strings.Join(rows, " ")
}

func TestPoints(t *testing.T) {
	for _, c := range [][]string{
		{"sweep: {a: [1, 2], b: [p, NO, 1/4]}", `1,"p" 1,"NO" 1,0.25 2,"p" 2,"NO" 2,0.25`},
		{"sweep: {a: {from: 0.1, to: 0.5, step: 0.1}}", "0.1 0.2 0.3 0.4 0.5"},
		{"sweep: {a: {from: 0.3, to: -0.1, step: -0.15}}", "0.3 0.15 0"},
		{"sweep: {a: {from: 2, to: 2, step: 1}}", "2"},
		{"sweep: {a: {from: 0, to: 1, step: 1/3}}", "0 0.3333333333333333 0.6666666666666666 1"},
		{"sweep: {a: {from: 0.7, to: 0.1, count: 4}}", "0.7 0.5 0.3 0.1"},
		{"sweep: {a: {from: 1e-3, to: 100, count: 6, log: true}}", "0.001 0.01 0.1 1 10 100"},
		{"sweep: {a: {from: 64, to: 1, count: 4, log: true}}", "64 16 4 1"},
		{"params: {c: b + 1, b: 2 * a}\nsweep: {a: [1, 2]}", "3,2,1 5,4,2"},
		{"params: {a: 4, n: 3}\nsweep: {a: [a/2, n]}", "2,3 3,3"},
		{"params: {a: 1, f: 'd${a}.csv', g: f}\nsweep: {a: [7, 8]}", `7,"d7.csv","d7.csv" 8,"d8.csv","d8.csv"`},
		{"params: {a: '007', b: 010, c: 5%, d: 10 Gbps, e: x-ray, f: 2024-01-05, g: 'g', h: ''}", `"007",10,0.05,"10 Gbps","x-ray","2024-01-05","g",""`},
		{"params: {a: 1, b: 2*a, c: p}", `5,10,"a=b"`, "a=4", "a=5", "c=a=b"},
		{"params: {a: 1, b: 2}", `"3",1000`, `a="3"`, "b=1_000"},
		{"sweep: {a: [1, 2], b: [3, 4]}", "9,3 9,4", "a=9"},
	} {
		if _, plan := mustLoad(t, c[0]+uniform, c[2:]...); points(plan) != c[1] {
			t.Errorf("%q gave %s, want %s", c[0], points(plan), c[1])
		}
	}
}

func TestNameAndSeed(t *testing.T) {
	for text, want := range map[string]string{
		"":                                       "s 1",
		"Name: tills\nSEED: 0":                   "tills 0",
		"seed: 18446744073709551615":             "s 18446744073709551615",
		"params: {n: 9007199254740993}\nseed: n": "s 9007199254740993",
		"params: {n: 2}\nname: n${n}\nseed: n*3": "n2 6",
	} {
		if _, plan := mustLoad(t, text+uniform); fmt.Sprint(plan.GetName(), " ", plan.GetSeed()) != want {
			t.Errorf("%q gave %s and %d, want %s", text, plan.GetName(), plan.GetSeed(), want)
		}
	}
}

func TestGoals(t *testing.T) {
	precise := func(targets ...*pb.Target) *pb.Goal {
		return &pb.Goal{Min: 100, Max: 1e8, Confidence: 0.95, Targets: targets}
	}
	for text, want := range map[string]*pb.Goal{
		"derive: {d: x}":    precise(&pb.Target{Relative: 0.01}, &pb.Target{Metric: 1, Relative: 0.01}),
		"replications: 1e3": {Replications: 1000, Confidence: 0.95, Targets: []*pb.Target{{}, {Metric: 1}}},
		"derive: {d: x}\nprecision: {metrics: [d], absolute: 2, relative: 5%}": precise(&pb.Target{Metric: 2, Relative: 0.05, Absolute: 2}),
		"precision: {relative: 2%, sd: 3, metrics: {y: {absolute: 1}, x: }}":   precise(&pb.Target{Metric: 1, Absolute: 1, Sd: 3}, &pb.Target{Relative: 0.02, Sd: 3}),
		"precision: {metrics: x, max: 50, confidence: 99.9%, rule: Chebyshev}": {Min: 50, Max: 50, Confidence: 0.999, Targets: []*pb.Target{{Relative: 0.01}}},
		"precision: {metrics: x, min: 1e9}":                                    {Min: 1e9, Max: 1e9, Confidence: 0.95, Targets: []*pb.Target{{Relative: 0.01}}},
	} {
		if _, plan := mustLoad(t, text+uniform); !proto.Equal(plan.GetLayouts()[0].GetGoal(), want) {
			t.Errorf("%q gave %v, want %v", text, plan.GetLayouts()[0].GetGoal(), want)
		}
	}
}

func TestOverrides(t *testing.T) {
	text := "seed: 5\nprecision: {metrics: [y], absolute: 1, confidence: 0.9}" + uniform
	_, plan, err := load(text, &pb.Overrides{Seed: new(uint64(0)), Replications: new(uint64(7))}, limit.Default())
	want := &pb.Goal{Replications: 7, Confidence: 0.9, Targets: []*pb.Target{{Metric: 1, Absolute: 1}}}
	if err != nil || plan.GetSeed() != 0 || !proto.Equal(plan.GetLayouts()[0].GetGoal(), want) {
		t.Errorf("got %v, %v", plan, err)
	}
	for want, overrides := range map[string]*pb.Overrides{
		"--replications":       {Replications: new(uint64(0))},
		`did you mean "load"?`: {Set: []string{"laod=1"}},
		"name=value":           {Set: []string{"load"}},
		"finite":               {Set: []string{"load=1e999"}},
	} {
		_, _, err := load("params: {load: 1}"+uniform, overrides, limit.Default())
		wantError(t, err, want)
	}
}

func TestLayoutsAreShared(t *testing.T) {
	_, plan := mustLoad(t, "sweep: {a: [1, 2], n: [1, 2]}\nreplications: 10*n\nderive: {d: x, e: x}\ndistributions: [e]"+uniform)
	var counts []uint64
	for _, p := range plan.GetPoints() {
		counts = append(counts, plan.GetLayouts()[p.GetLayout()].GetGoal().GetReplications())
	}
	if len(plan.GetLayouts()) != 2 || !slices.Equal(counts, []uint64{10, 20, 10, 20}) {
		t.Errorf("got %d layouts and the counts %v", len(plan.GetLayouts()), counts)
	}
	if m := plan.GetLayouts()[0].GetMetrics(); !m[0].GetSketched() || m[2].GetSketched() || !m[3].GetSketched() || !m[3].GetDerived() {
		t.Errorf("got the metrics %v", m)
	}
}

func TestDerive(t *testing.T) {
	s, _ := mustLoad(t, "sweep: {k: [3, 5]}\nderive: {d: k * y, e: d - x}"+uniform)
	if v := replay(t, s, 1); v[2] != 5*v[1] || v[3] != v[2]-v[0] {
		t.Errorf("got %v", v)
	}
	_, err := s.NewRunner(2)
	wantError(t, err, "no point 2")
}

func TestStreams(t *testing.T) {
	draw := func(text string, point int, set ...string) float64 {
		s, _ := mustLoad(t, text+uniform, set...)
		return replay(t, s, point)[0]
	}
	const common, independent = "sweep: {a: [1, 2], b: [p, q]}", "streams: independent\nsweep: {a: [1, 2], b: [p, q]}"
	if draw(common, 0) != draw(common, 3) || draw(common, 0) != draw("", 0) || draw("seed: 2", 0) == draw("", 0) {
		t.Error("common streams must depend on the seed alone")
	}
	seen := map[float64]bool{}
	for point := range 4 {
		seen[draw(independent, point)] = true
	}
	if len(seen) != 4 {
		t.Errorf("4 independent points drew %d numbers", len(seen))
	}
	want := draw(independent, 1)
	if draw("streams: independent\nparams: {z: 1}\nsweep: {b: [q], a: [5, 1.0]}", 1) != want || draw(independent, 0, "b=q") != want {
		t.Error("a point's independent streams must depend only on its swept names and values")
	}
}

func TestBadStudies(t *testing.T) {
	for _, c := range [][]string{
		{"replicatons: 1", "dir/s.yaml:1:1", `"replications"`},
		{"replications: 1\nprecision: {}", "s.yaml:2:1", "together"},
		{"replications: 0", "whole number from 1"},
		{"seed: -1", "seed"},
		{"seed: 1.5", "seed"},
		{"seed: 18446744073709551616", "2^64-1"},
		{"sweep: {a: [1]}\nseed: a", "changes with the sweep"},
		{"streams: indepedent", `"independent"`},
		{"params: {a: b + 1, b: 2 * a}", "cycle"},
		{"params: {a: [1, 2]}", "sweep"},
		{"params: {a: 2 * typo}\nderive: {d: a}", "typo", "not a number"},
		{"params: {b: 1/a}\nsweep: {a: [1, 0], t: [p]}", "s.yaml:1:13", `at the point a=0, t="p"`},
		{"sweep: {a: []}", "one or more"},
		{"sweep: {a: 3}", "list"},
		{"sweep: {a: [1], b: [2*a]}", "changes with the sweep"},
		{"sweep: {a: {from: 0, to: 1, step: 0}}", "above 0"},
		{"sweep: {a: {from: 1, to: 0, step: 1}}", "below 0"},
		{"sweep: {a: {from: 0, to: 1}}", "step"},
		{"sweep: {a: {to: 1, step: 1}}", `"from" is missing`},
		{"sweep: {a: {from: 0, to: 1, count: 3, log: true}}", "above 0"},
		{"sweep: {a: {from: 1, to: 2, step: 1, log: true}}", "count"},
		{"sweep: {a: {from: 0, to: 1e300, step: 1e-300}}", "--max-points"},
		{"sweep: {a: {from: 0, to: 1, count: 1000}, b: {from: 0, to: 100, step: 1}}", "101000 points", "--max-points"},
		{"derive: {x: 1}", "already in use"},
		{"params: {d: 1}\nderive: {d: 1}", "parameter"},
		{"derive: {d: u}", `unknown name "u"`},
		{"precision: {metrics: [xx]}", "unknown metric", `"x"`},
		{"precision: {metrics: [x, x]}", "repeated"},
		{"precision: {metrics: []}", "empty"},
		{"precision: {confidence: 95}", "95%"},
		{"precision: {relative: 0}", "above 0"},
		{"precision: {min: 10, max: 5}", "less than"},
		{"distributions: [z]", "unknown metric"},
	} {
		_, _, err := load(c[0]+uniform, nil, limit.Default())
		wantError(t, err, c[1:]...)
	}
	for text, want := range map[string]string{
		"[1]": "map", "seed: 1": `"model" is missing`, "model: {}": "kind", "model: {knid: formula}": `"knid"`,
	} {
		_, _, err := load(text, nil, limit.Default())
		wantError(t, err, want)
	}
}

func TestACancelledPlanIsNotRemembered(t *testing.T) {
	s, err := Load(&pb.Source{Text: uniform}, nil, limit.Default())
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := s.Plan(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	if _, err := s.Plan(t.Context()); err != nil {
		t.Error(err)
	}
}

func TestStartersRun(t *testing.T) {
	for _, kind := range engine.Kinds() {
		if kind.Learns {
			continue // Those are run through the init command's tests.
		}
		s, plan := mustLoad(t, kind.Starter)
		r, err := s.NewRunner(0)
		if err != nil {
			t.Fatal(err)
		}
		if o := r.Run(t.Context(), 0, 10, nil); plan.GetKind() != kind.Name || o.Summaries[0].N() != 10 || len(s.Facts(0)) == 0 {
			t.Errorf("%s gave %+v, with the facts %q", kind.Name, o, s.Facts(0))
		}
		r.Close()
	}
}

func FuzzLoad(f *testing.F) {
	for _, kind := range engine.Kinds() {
		f.Add(kind.Starter)
	}
	f.Add("params: {a: &x 1, b: '${a}z', c: a/3}\nsweep: {d: {from: *x, to: 9, count: 3, log: true}}\nderive: {e: x*d}" + uniform)
	f.Add(`{"model": {"kind": "formula", "outputs": {"x": "1"}}, "precision": {"metrics": {"x": {"sd": 1}}}}`)
	limits := limit.Default()
	limits.Points, limits.StudyBytes, limits.Pairs = 50, 1<<16, 1000
	f.Fuzz(func(t *testing.T, text string) {
		s, plan, err := load(text, nil, limits)
		if err != nil {
			if e, ok := errors.AsType[*spec.Error](err); !ok || e.File == "" || e.Cause == "" {
				t.Fatalf("an error has no place or cause: %v", err)
			}
			return
		}
		if _, err := proto.Marshal(plan); err != nil {
			t.Fatal(err)
		}
		if _, _, err := s.Replay(t.Context(), 0, 0, nil); err != nil && strings.Contains(err.Error(), "panicked") {
			t.Fatal(err)
		}
	})
}

const largeSweep = "sweep: {a: {from: 1, to: 1000, step: 1}, b: {from: 0.01, to: 1, step: 0.01}}\nderive: {d: x > a}\nreplications: 100\n" +
	"model: {kind: formula, inputs: {z: {dist: normal, mean: a, sd: b}}, outputs: {x: a * exp(b * z) - 1}}"

func BenchmarkPlan100000Points(b *testing.B) {
	for b.Loop() {
		mustLoad(b, largeSweep)
	}
}

func BenchmarkShortPoint(b *testing.B) {
	s, err := Load(&pb.Source{Text: largeSweep}, nil, limit.Default())
	b.ReportAllocs()
	for i := 0; err == nil && b.Loop(); i++ {
		var r *runner.Runner
		if r, err = s.NewRunner(i % s.grid.size); err == nil {
			r.Run(b.Context(), 0, 100, nil)
			r.Close()
		}
	}
	if err != nil {
		b.Fatal(err)
	}
}
