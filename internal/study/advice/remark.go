package advice

import (
	"regexp"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/internal/input/distspec"
	"github.com/croupier-sim/croupier/internal/input/shape"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// notKeys answers what people put at the top of a study, and that no key stands for.
var notKeys = map[string]string{
	"threads":     "it is a flag, as in croupier run study.yaml --threads 4",
	"workers":     "it is a flag, as in croupier run study.yaml --threads 4",
	"output":      "to write the result to a file, use a flag, as in croupier run study.yaml --output result.csv",
	"output_file": "it is a flag, as in croupier run study.yaml --output result.csv",
	"plot":        "a report has the plots, as in croupier run study.yaml --output report.html",
	"study":       "put model and the study's other keys at the top of the file; a title is name: budget",
	"version":     "a study needs none, so remove it",
}

// remark adds an example to a remedy that has none, or gives "".
func (s site) remark(fault *spec.Error) string {
	if strings.Contains(fault.Remedy, "as in ") {
		return ""
	}
	name, isCall := strings.CutPrefix(fault.Cause, "unknown function ")
	draw := distspec.Rewrite(spec.Argument("", "", strings.Trim(name, `"`)))
	switch {
	case isCall && draw != "" && s.hasInput("inputs"):
		return "an expression draws nothing; under model, name the draw, as in inputs: {noise: " + draw + "}"
	case strings.EqualFold(s.trail[0].Name, "derive") && (isCall || strings.Contains(fault.Cause, "at least 2 arguments")):
		return "a figure over a whole replication is a metric with a name of its own; croupier check lists them"
	case strings.HasPrefix(fault.Cause, "unknown station") && slices.ContainsFunc([]string{"exit", "sink", "done", "end", "leave"}, s.last().Value.Is):
		return "customers leave after a station that has no next"
	}
	return prefixed("write it as in ", s.wanted(fault.Remedy))
}

// wanted is the example of the study's or the model's key that a remedy asks for.
func (s site) wanted(remedy string) string {
	m := regexp.MustCompile(`^(?:add|give a|define it under|list them under) "?(\w+)`).FindStringSubmatch(remedy)
	if m == nil {
		return ""
	}
	for _, p := range s.places {
		i := slices.IndexFunc(p.Forms, func(f shape.Form) bool { return f.Key() == m[1] })
		if i >= 0 && (p.Path == "" || p.Path == "model") {
			return with(p.Forms[i], nil)
		}
	}
	return ""
}
