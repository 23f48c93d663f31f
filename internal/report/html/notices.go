package html

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/croupier-sim/croupier/internal/report/digits"
	"github.com/croupier-sim/croupier/internal/result"
)

// What a page tells at most.
const (
	mostFailures = 5
	mostWarnings = 12 // kinds
	mostExamples = 3  // of each kind
	mostSettings = 40
)

// headlines put the warnings' codes in plain words.
var headlines = map[string]string{
	"bypass":              "Some arrivals visit no station",
	"censored":            "The horizon cut off too much",
	"constant":            "A metric never varied",
	"wrong_control":       "A control's stated mean is contradicted",
	"few_values":          "Too few values lie in the tail",
	"fitted_inputs":       "The data allow less precision than the interval claims",
	"given_up":            "A point gave no value, and was given up",
	"heavy_tail":          "A heavy tail makes the mean unreliable",
	"ignored_key":         "Some of the simulator's output was ignored",
	"ignores_seed":        "The simulator seems to ignore its seed",
	"kills_workers":       "The study was stopped for killing its workers",
	"missing":             "Some replications gave no value",
	"near_zero":           "A mean is too close to zero for its target",
	"never_fired":         "An event never fired",
	"not_pooled":          "The percentiles over all customers are absent",
	"not_random":          "The measurements do not look random",
	"not_repeatable":      "The simulator does not repeat its own results",
	"not_reproducible":    "A replication did not give the same result twice",
	"not_steady":          "The run has not reached a steady state",
	"per_replication":     "A mean of each replication's percentile is not the true one",
	"poor_fit":            "A distribution fits poorly",
	"rare_input":          "A rare outcome may have been missed",
	"reading":             "A file may not have been read as you meant",
	"never_reopens":       "A station closes for good",
	"retry_storm":         "Retries can keep a queue growing",
	"skewed":              "The values are too skewed to rule points out",
	"skipped_rows":        "Some rows of data were skipped",
	"unknown_placeholder": "A name in braces may be misspelt",
	"unreachable":         "Part of the model is never reached",
	"unstable":            "A queue grows without limit",
	"worker_set_aside":    "A faulty worker was set aside",
}

func headline(code string) string {
	words := strings.ReplaceAll(cmp.Or(code, "warning"), "_", " ")
	initial := string([]rune(words)[0])
	return cmp.Or(headlines[code], strings.ToUpper(initial)+strings.TrimPrefix(words, initial))
}

func failures(r *result.Result) section {
	s, failed := section{Title: "Failed points"}, 0
	for i := range r.Points {
		p := &r.Points[i]
		if p.State != result.Failed {
			continue
		}
		if failed++; failed > mostFailures {
			continue
		}
		c := card{Tone: bad, Title: "Failed at " + pointName(r, i), Lines: []string{clip(p.Error, longestProse)}, Code: p.Replay}
		if p.Replay != "" {
			c.Aside = "To run the failing replication again:"
		}
		s.Cards = append(s.Cards, c)
	}
	s.omit(failed-len(s.Cards), "failed point")
	return s
}

// provenance has what it takes to run the study again, and to check the outcome.
func provenance(r *result.Result) section {
	s := section{Title: "Study"}
	if r.Source.Text != "" {
		s.Cards = []card{{Title: r.Source.File, Code: r.Source.Text}}
	}
	var facts []fact
	for _, setting := range first(r.Source.Set, mostSettings) {
		facts = append(facts, fact{"--set", setting})
	}
	s.omit(len(r.Source.Set)-len(facts), "setting")
	for _, reading := range first(r.Data, mostSettings) {
		facts = append(facts, fact{"Read", reading.String()})
	}
	s.omit(max(len(r.Data)-mostSettings, 0), "column")
	if len(r.Points) == 1 {
		var params []string
		for _, p := range r.Points[0].Params {
			params = append(params, p.Name+" = "+p.Value.String())
		}
		facts = append(facts, fact{"Parameters", strings.Join(params, ", ")})
	}
	if r.Run.Reused > 0 {
		facts = append(facts, fact{"Reused", digits.Counted(r.Run.Reused, "replication") + " of earlier work"})
	}
	s.Facts = known(append(facts,
		fact{"Seed", strconv.FormatUint(r.Seed, 10)},
		fact{"Generator", r.Generator + ", " + r.Streams + " streams"},
		fact{"Run", digits.Significant(result.Number(r.Run.Seconds), 3) + " s on " + digits.Counted(r.Run.Workers, "worker")},
		fact{"Version", r.Run.Version},
		fact{"Digest", r.Digest},
	))
	s.note("The digest is a fingerprint of the results: two runs with the same digest gave the same numbers.")
	return s
}

// known drops the facts that have no value.
func known(facts []fact) []fact {
	return slices.DeleteFunc(facts, func(f fact) bool { return f.Value == "" })
}
