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
	"constant":         "A metric never varied",
	"given_up":         "A point gave no value, and was given up",
	"heavy_tail":       "A heavy tail makes the mean unreliable",
	"ignored_key":      "Some of the simulator's output was ignored",
	"ignores_seed":     "The simulator seems to ignore its seed",
	"missing":          "Some replications gave no value",
	"near_zero":        "A mean is too close to zero for its target",
	"not_random":       "The measurements do not look random",
	"not_repeatable":   "The simulator does not repeat its own results",
	"not_reproducible": "A replication did not give the same result twice",
	"poor_fit":         "A distribution fits poorly",
	"skewed":           "The values are too skewed to rule points out",
	"skipped_rows":     "Some rows of data were skipped",
	"unreachable":      "Part of the model is never reached",
	"unstable":         "A queue grows without limit",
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

// A concern is all the warnings with one code. Messages differ in their figures
// from point to point, so each metric is quoted only from the first point to have it.
type concern struct {
	code     string
	examples []string
	// quotedAt gives the point that each metric is quoted from.
	quotedAt    map[string]int
	others      int // warnings worth quoting that there was no room for
	points      int
	first, last int // points; noPoint until there is one
}

// noPoint stands for the study as a whole.
const noPoint = -1

func (c *concern) note(point int, w result.Warning) {
	if point != c.last {
		if c.points++; c.points == 1 {
			c.first = point
		}
		c.last = point
	}
	name := ""
	if w.Metric != nil {
		name = *w.Metric
	}
	message := clip(w.Message, longestProse)
	if at, quoted := c.quotedAt[name]; quoted && at != point || slices.Contains(c.examples, message) {
		return
	}
	c.quotedAt[name] = point
	if len(c.examples) < mostExamples {
		c.examples = append(c.examples, message)
	} else {
		c.others++
	}
}

func (c *concern) card(r *result.Result) card {
	var aside []string
	if c.others > 0 {
		aside = append(aside, digits.Grouped(c.others)+" more like this")
	}
	switch {
	case c.points > 1:
		aside = append(aside, "at "+digits.Counted(c.points, "point")+", the first being "+pointName(r, c.first))
	case c.points == 1 && len(r.Points) > 1:
		aside = append(aside, "at "+pointName(r, c.first))
	}
	return card{Tone: warn, Title: headline(c.code), Lines: c.examples, Aside: strings.Join(append(aside, "code "+c.code), " · ")}
}

func warnings(r *result.Result) section {
	var concerns []*concern
	byCode := map[string]*concern{}
	gather := func(point int, list []result.Warning) {
		for _, w := range list {
			if byCode[w.Code] == nil {
				byCode[w.Code] = &concern{code: w.Code, quotedAt: map[string]int{}, first: noPoint, last: noPoint}
				concerns = append(concerns, byCode[w.Code])
			}
			byCode[w.Code].note(point, w)
		}
	}
	gather(noPoint, slices.Concat(r.Warnings, r.Run.Warnings))
	for i := range r.Points {
		gather(i, r.Points[i].Warnings)
	}
	s := section{Title: "Warnings"}
	for _, c := range first(concerns, mostWarnings) {
		s.Cards = append(s.Cards, c.card(r))
	}
	s.omit(len(concerns)-len(s.Cards), "warning")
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
	if len(r.Points) == 1 {
		var params []string
		for _, p := range r.Points[0].Params {
			params = append(params, p.Name+" = "+p.Value.String())
		}
		facts = append(facts, fact{"Parameters", strings.Join(params, ", ")})
	}
	s.Facts = known(append(facts,
		fact{"Seed", strconv.FormatUint(r.Seed, 10)},
		fact{"Generator", r.Generator + ", " + r.Streams + " streams"},
		fact{"Run", digits.Significant(result.Number(r.Run.Seconds), 3) + " s on " + digits.Counted(r.Run.Workers, "worker")},
		fact{"Version", r.Run.Version},
		fact{"Digest", r.Digest},
	))
	return s
}

// known drops the facts that have no value.
func known(facts []fact) []fact {
	return slices.DeleteFunc(facts, func(f fact) bool { return f.Value == "" })
}
