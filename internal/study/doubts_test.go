package study

import (
	"fmt"
	"strings"
	"testing"

	"google.golang.org/protobuf/proto"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// doubtsAt writes each of a point's doubts as "name chance-or-size metrics".
func doubtsAt(plan *pb.Plan, point int) string {
	p := plan.GetPoints()[point]
	var all []string
	chances := p.GetChances()
	for _, i := range p.GetInputDoubts() {
		d := plan.GetInputDoubts()[i]
		figure := float64(d.GetN())
		if figure == 0 {
			figure, chances = chances[0], chances[1:]
		}
		text := fmt.Sprintf("%s %.3g", d.GetName(), figure)
		for _, m := range d.GetMetrics() {
			text += " " + plan.GetLayouts()[p.GetLayout()].GetMetrics()[m].GetName()
		}
		all = append(all, text)
	}
	return strings.Join(all, "; ")
}

func TestRareOutcomes(t *testing.T) {
	for law, want := range map[string]string{
		"bernoulli, p: 0.002":                                 "x 0.002 y",
		"bernoulli, p: 0.999":                                 "x 0.001 y",
		"bernoulli, p: 0.04":                                  "", // 100 replications miss it 1.7% of the time
		"poisson, mean: 0.001":                                "x 0.001 y",
		"poisson, mean: 3":                                    "",
		"binomial, n: 10, p: 0.001":                           "x 0.00996 y",
		"binomial, n: 40, p: 0.5":                             "",
		"geometric, p: 0.2":                                   "",
		"geometric, p: 0.999":                                 "x 0.001 y",
		"normal, mean: 0, sd: 1":                              "",
		"uniform, min: 0, max: 1000":                          "x 0.004 y",
		"uniform, min: 0, max: 10":                            "",
		"uniform, min: 5, max: 10":                            "",
		"empirical, file: level.txt":                          "level.txt 500 y",
		"empirical, file: spike.txt":                          "spike.txt 500 y; x 0.002 y",
		"discrete, values: [0, 1, 2], weights: [500, 499, 1]": "x 0.001 y",
		"discrete, values: [0, 1, 1], weights: [500, 499, 1]": "",
	} {
		s := openWith(t, "model: {kind: formula, inputs: {x: {dist: "+law+"}}, outputs: {y: 'where(x < 4, x, 9)'}}", map[string]string{
			"level.txt": rows("", weibulls(500, 4, 10)), "spike.txt": strings.Repeat("0\n", 499) + "100\n",
		})
		if got := doubtsAt(mustPlan(t, s), 0); got != want {
			t.Errorf("%s: got %q, want %q", law, got, want)
		}
	}
}

func TestDoubtsFollowDependence(t *testing.T) {
	const model = `
params: {on: 1, p: 0.002}
model:
  kind: formula
  inputs: {u: {dist: uniform, min: 1, max: 2}, x: {dist: bernoulli, p: p}, f: {dist: weibull, file: f.txt}}
  let: {loss: on * x}
  outputs: {a: u, b: u + loss, c: 'where(on, f, u)'}
derive: {da: 2 * a, db: 2 * b}
`
	for text, want := range map[string]string{
		"":                                               "f.txt 100 c; x 0.002 b",
		"sweep: {on: [0]}":                               "",
		"precision: {metrics: [a, da]}":                  "",
		"precision: {metrics: [da, db]}":                 "x 0.002 db",
		"precision: {metrics: [b], min: 1497}":           "",
		"precision: {metrics: [b], min: 1496}":           "x 0.002 b",
		"precision: {metrics: [a]}\nbest: {minimize: b}": "x 0.002 b",
		"precision: {metrics: [b]}\ncompare: {baseline: {on: 0}}":    "x 0.002 b b.delta",
		"precision: {metrics: [b]}\ncompare: {baseline: {p: 0.001}}": "x in the baseline 0.001 b.delta; x 0.002 b",
		"precision: {metrics: [b]}\ncompare: {baseline: {on: 1}}":    "x 0.002 b",
	} {
		s := openWith(t, model+text, map[string]string{"f.txt": rows("", steady)})
		if got := doubtsAt(mustPlan(t, s), 0); got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestOnlyASampleIsDoubtedWhenDrawnOften(t *testing.T) {
	s := openWith(t, `
model:
  kind: states
  start: up
  horizon: 1e5
  states:
    up: {duration: {dist: discrete, values: [1, 9], weights: [999, 1]}, next: down}
    down: {duration: {dist: empirical, file: f.txt}, next: up}
precision: {metrics: [up.share]}
`, map[string]string{"f.txt": rows("", steady)})
	if got := doubtsAt(mustPlan(t, s), 0); got != "f.txt 100 up.share" {
		t.Errorf("got %q", got)
	}
}

func TestASweepSharesItsDoubts(t *testing.T) {
	_, plan := mustLoad(t, "sweep: {p: {from: 1e-6, to: 1e-3, count: 1000}}\nmodel: {kind: formula, inputs: {x: {dist: bernoulli, p: p}}, outputs: {y: x}}")
	last := plan.GetPoints()[999]
	if size := proto.Size(&pb.PlannedPoint{InputDoubts: last.GetInputDoubts(), Chances: last.GetChances()}); len(plan.GetInputDoubts()) != 1 || size != 13 {
		t.Errorf("%d doubts, and %d bytes a point", len(plan.GetInputDoubts()), size)
	}
}
