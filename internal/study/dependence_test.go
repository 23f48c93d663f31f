package study

import (
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/internal/revision"
)

func TestDoubtsPassThroughDependentInputs(t *testing.T) {
	const u = "{dist: uniform, min: 0, max: 1}"
	for inputs, want := range map[string]string{
		"{x: {dist: bernoulli, p: 0.002}, y: {dist: normal, mean: x, sd: 1}}":                                  "x 0.002 y",
		"{x: {dist: bernoulli, p: 0.002}, y: {dist: normal, mean: 0 * x, sd: 1}}":                              "",
		"{x: {dist: bernoulli, p: 0.002}, y: " + u + "}, correlation: [{between: [x, y], rank: 0.5}]":          "",
		"{x: " + u + ", y: {dist: normal, mean: 'where(x < 0.001, 100, 0)', sd: 1}}":                           "x 0.001 y",
		"{x: 0.002, y: {dist: bernoulli, p: x}}":                                                               "y 0.002 y",
		"{x: " + u + ", y: {dist: bernoulli, p: x}}":                                                           "",
		"{x: " + u + ", y: {dist: poisson, mean: 9 + x}}":                                                      "",
		"{level: {dist: weibull, file: level}, between: 2 * level, y: {dist: normal, mean: between, sd: 1}}":   "level 100 y",
		"{level: {dist: weibull, file: level}, y: " + u + "}, correlation: [{between: [level, y], rank: 0.5}]": "",
	} {
		s := openWith(t, "model: {kind: formula, outputs: {y: y}, inputs: "+inputs+"}", map[string]string{"level": rows("", steady)})
		if got := doubtsAt(mustPlan(t, s), 0); got != want {
			t.Errorf("%s: got %q, want %q", inputs, got, want)
		}
	}
}

func TestOnlyAStudyWithDependenceNeedsWorkersThatHaveIt(t *testing.T) {
	for keys, want := range map[string]bool{
		"inputs: {x: 1, y: 2}": false,
		"inputs: {x: 1, y: x}": true,
		"inputs: {x: 1, y: 2}, correlation: [{between: [x, y], rank: 0}]": true,
	} {
		s := openWith(t, "model: {kind: formula, outputs: {y: y}, "+keys+"}", map[string]string{})
		how := revision.Of(mustPlan(t, s), s.source).Corrected()
		if got := strings.Contains(how, revision.Dependence); got != want {
			t.Errorf("%s: the first release differs by %q", keys, how)
		}
	}
}
