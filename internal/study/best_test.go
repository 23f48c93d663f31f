package study

import (
	"fmt"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/internal/input/limit"
	"github.com/croupier-sim/croupier/internal/revision"
)

func TestBestIsPlannedForEachPoint(t *testing.T) {
	const sweep = "sweep: {a: [1, 3]}\n"
	for text, want := range map[string]string{
		"{minimize: 20*a, subject_to: [x >= 80%, y <= a + 1]}": "true 60 [x true y false] [0.8 4] 0 0",
		"{maximize: x, subject_to: a <= y, within: 0.5}":       "false 0 [y true] [3] 0.5 0",
		"{minimize: x, within: {relative: 1%}}":                "false 0 [] [] 0 0.01",
		"{minimize: x, within: 2%}":                            "false 0 [] [] 0 0.02",
	} {
		_, plan := mustLoad(t, sweep+"best: "+text+uniform)
		b, last := plan.GetBest(), plan.GetPoints()[1]
		var constraints []any
		for _, c := range b.GetConstraints() {
			constraints = append(constraints, c.GetMetric(), c.GetAtLeast())
		}
		got := fmt.Sprintln(b.GetKnown(), last.GetObjective(), constraints, last.GetLimits(), b.GetWithin().GetAbsolute(), b.GetWithin().GetRelative())
		if strings.TrimSpace(got) != want {
			t.Errorf("%s: got %s", text, got)
		}
		if sections := plan.GetLayouts()[0].GetMetrics()[0].GetCarry().GetSections(); sections != (b.GetWithin() != nil) {
			t.Errorf("%s: sections is %v", text, sections)
		}
		if plan.GetFingerprint()[revision.Key(revision.Race, 1)] == "" {
			t.Errorf("%s: a released worker would be dealt it", text)
		}
	}
}

func TestBestGivesTheRightForm(t *testing.T) {
	for text, want := range map[string]string{
		"{minimize: a + x}":                                  `derive: {NAME: "a + x"}`,
		"{minimize: 2*e}\nestimates: {e: sd(x)}":             `estimates: {NAME: "2*e"}`,
		"{minimize: 2*aa}":                                   `did you mean "a"`,
		"{minimize: 1/(a - 1)}":                              "at the point a=1",
		"{minimize: a, subject_to: [x < 3]}":                 "write x <= 3",
		"{minimize: a, subject_to: [x == 3]}":                "x <= 3 or x >= 3",
		"{minimize: a, subject_to: [1 <= x <= 3]}":           "list each apart",
		"{minimize: a, subject_to: [x]}":                     "not a comparison",
		"{minimize: a, subject_to: {x: 3}}":                  "M <= x",
		"{minimize: a, subject_to: [a <= 3]}":                "names no metric",
		"{minimize: a, subject_to: [x <= 2*x]}":              "only parameters",
		"{minimize: a, subject_to: [mean(x) <= 3]}":          "estimates: {NAME",
		"{minimize: x, within: 0}":                           "above 0",
		"{minimize: x, within: a}":                           "changes with the sweep",
		"{minimize: x, within: {relative: 1%, absolute: 1}}": "absolute",
		"{minimize: x, within: 1}\nreplications: 10":         `cannot go with "replications"`,
	} {
		_, _, err := load("sweep: {a: [1, 3]}\nbest: "+text+uniform, nil, limit.Default())
		wantError(t, err, want)
	}
}
