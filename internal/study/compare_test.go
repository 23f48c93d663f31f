package study

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/internal/input/limit"
	"github.com/croupier-sim/croupier/internal/numeric/stats"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// scaled has x = 2au, through a parameter that depends on a.
const scaled = `
params: {a: 1, b: 2*a}
model: {kind: formula, inputs: {u: {dist: uniform, min: 0, max: 1}}, outputs: {x: b*u, y: u}}
`

func goalAt(plan *pb.Plan, point int) *pb.Goal {
	return plan.GetLayouts()[plan.GetPoints()[point].GetLayout()].GetGoal()
}

func metricsAt(t *testing.T, s *Study, point int) map[string]float64 {
	t.Helper()
	names, values, err := s.Replay(t.Context(), point, 3, nil)
	if err != nil {
		t.Fatal(err)
	}
	got := map[string]float64{}
	for i, name := range names {
		got[name] = values[i]
	}
	return got
}

func TestDeltasArePaired(t *testing.T) {
	for baseline, want := range map[string]float64{"a: 1": 2, "a: 8": 16, "b: 1": 1, "a: a/2": 4, "a: 4": 8, "a: 1, b: 4": 4} {
		s, _ := mustLoad(t, scaled+"sweep: {a: [4]}\nderive: {z: x + b}\ndistributions: [y.delta]\n"+
			"precision: {metrics: [z, x.delta]}\ncompare: {baseline: {"+baseline+"}}")
		got := metricsAt(t, s, 0)
		x := float64(want * got["y"])
		if len(got) != 6 || got["y.delta"] != 0 || got["x.delta"] != got["x"]-x || got["z.delta"] != got["z"]-(x+want) {
			t.Errorf("against %s, where b is %v: got %v", baseline, want, got)
		}
	}
}

func TestOwnBaselineDropsDeltaTargets(t *testing.T) {
	s, plan := mustLoad(t, scaled+"sweep: {a: [1, 2]}\ncompare: {baseline: {a: 1}}\nprecision: {metrics: [x.delta]}")
	if own := goalAt(plan, 0); len(own.GetTargets()) != 0 || own.GetReplications() != 0 || len(goalAt(plan, 1).GetTargets()) != 1 {
		t.Errorf("got the layouts %v", plan.GetLayouts())
	}
	if p, _ := s.point(0); !p.baseline || p.against != nil {
		t.Error("the baseline would be computed twice")
	}
}

func TestBaselineKeepsWhatAListedPointGives(t *testing.T) {
	s, _ := mustLoad(t, scaled+"points: [{a: 2}, {a: 2, b: 8}]\ncompare: {baseline: {a: 1}}\nprecision: {metrics: [y]}\nbest: {minimize: x.delta}")
	for point, want := range []float64{2, 0} {
		if got := metricsAt(t, s, point); len(got) != 4 || got["x.delta"] != want*got["y"] {
			t.Errorf("point %d: got %v, want x.delta to be %v times y", point, got, want)
		}
	}
}

func TestPointsShareABaseline(t *testing.T) {
	s, _ := mustLoad(t, scaled+"sweep: {a: [2, 3]}\ncompare: {baseline: {a: 1}}")
	p, _ := s.point(0)
	if q, _ := s.point(1); p.against == nil || p.against != q.against {
		t.Error("the baseline was built twice")
	}
}

func TestDeltaTakesExactAndWarningsFromTheBaseline(t *testing.T) {
	const queue = "params: {mu: 3}\nmodel: {kind: queueing, kendall: M/M/1, arrival_rate: 1, service_rate: mu, horizon: 10}\n"
	_, plan := mustLoad(t, queue+"compare: {baseline: {mu: 2}}")
	if got := plan.GetPoints()[0].GetExact()["response.delta"]; got < -0.500001 || got > -0.499999 {
		t.Errorf("got %v, want 1/2 - 1", got)
	}
	_, plan = mustLoad(t, queue+"compare: {baseline: {mu: 0.5}}")
	p := plan.GetPoints()[0]
	if _, ok := p.GetExact()["response.delta"]; ok || !slices.ContainsFunc(p.GetWarnings(), func(w *pb.Warning) bool {
		return w.GetCode() == "unstable" && strings.Contains(w.GetMessage(), "baseline")
	}) {
		t.Errorf("against an unstable baseline: got %v", p)
	}
}

func TestBoundsOfDeltas(t *testing.T) {
	for precision, want := range map[string]string{
		"bounds: [0, b], metrics: [x.delta, x]":                      "[-6 2] [0 2]",
		"metrics: {x: {bounds: [0, 9]}, x.delta: {}}":                "[0 9] [-9 9]",
		"bounds: [0, 9], metrics: {x: , x.delta: {bounds: [-4, 0]}}": "[0 9] [-4 0]",
		"bounds: [-4, 0], metrics: [x.delta]":                        "[-4 0]",
	} {
		_, plan := mustLoad(t, scaled+"compare: {baseline: {a: 3}}\nprecision: {rule: Bernstein, joint: true, "+precision+"}")
		goal := goalAt(plan, 0)
		var got []string
		for _, target := range goal.GetTargets() {
			got = append(got, fmt.Sprint([]float64{target.GetBounds().GetLow(), target.GetBounds().GetHigh()}))
		}
		if strings.Join(got, " ") != want || goal.GetRule() != pb.Rule_RULE_BERNSTEIN || !goal.GetJoint() {
			t.Errorf("%s: got %v, want the bounds %s", precision, goal, want)
		}
	}
}

func TestBadGoalsAndComparisons(t *testing.T) {
	for text, want := range map[string]string{
		"precision: {rule: bernstein}":                                      `needs "bounds" for "x"`,
		"precision: {rule: bernstein, metrics: {x: {bounds: [0, 2]}, y: }}": `needs "bounds" for "y"`,
		"precision: {bounds: [1, 1]}":                                       "is not below",
		"precision: {bounds: 1}":                                            "two numbers",
		"precision: {bounds: [-1e308, 1e308]}":                              "too large",
		"precision: {metrics: [x.delta]}":                                   "needs a baseline",
		"compare: {}":                                                       "baseline",
		"compare: {baseline: {}}":                                           "names no parameter",
		"compare: {baseline: {c: 1}}":                                       `unknown parameter "c"`,
		"compare: {baseline: {b: fast}}":                                    "in the baseline",
		"compare: {baseline: {a: 2}}\nstreams: independent":                 "independent",
		"compare: {baseline: {a: 2}}\nderive: {x.delta: 1}":                 "has one of that name",
		"compare: {baseline: {a: 2}}\ndistributions: [z.delta]":             "unknown metric",
	} {
		_, _, err := load(scaled+text, nil, limit.Default())
		wantError(t, err, want)
	}
}

func TestAKnownSDHasOneLookUnderAnyRule(t *testing.T) {
	_, plan := mustLoad(t, "model: {kind: formula, outputs: {x: 1}}\nprecision: {rule: student, sd: 1, absolute: 0.1}")
	if got := stats.FirstLook(plan.GetLayouts()[0].GetGoal()); got != 2000 {
		t.Errorf("the look is at %d, want 2000", got)
	}
}
