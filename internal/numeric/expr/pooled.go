package expr

import (
	"fmt"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/internal/text/words"
)

// statistics are the functions of all of a point's replications. Each takes a
// metric first.
var statistics = []function{
	{name: "mean", arguments: 1, usage: "M"},
	{name: "sd", arguments: 1, usage: "M"},
	{name: "variance", arguments: 1, usage: "M"},
	{name: "quantile", arguments: 2, usage: "M, 0.99"},
	{name: "tail_mean", arguments: 2, usage: "M, 0.99"},
	{name: "controlled", arguments: 3, variadic: true, usage: "M, C, c"},
}

// statisticSynonyms maps what a statistic is called elsewhere to its form here.
var statisticSynonyms = map[string]string{
	"avg": "mean(M)", "average": "mean(M)", "expectation": "mean(M)", "prob": "mean(M)", "probability": "mean(M)",
	"std": "sd(M)", "stdev": "sd(M)", "stddev": "sd(M)", "var": "variance(M)",
	"median": "quantile(M, 0.5)", "percentile": "quantile(M, 0.99)",
	"p50": "quantile(M, 0.5)", "p90": "quantile(M, 0.9)", "p95": "quantile(M, 0.95)", "p99": "quantile(M, 0.99)",
	"control": "controlled(M, C, c)", "control_variate": "controlled(M, C, c)",
	"cvar": "tail_mean(M, 0.99)", "tvar": "tail_mean(M, 0.99)", "expected_shortfall": "tail_mean(M, 0.99)",
}

// A Pooled is a parsed expression that may call statistics, such as mean(x) / sd(x).
type Pooled struct {
	text  string
	parts []Part
}

// A Part is a name, or a call of a statistic, outside any such call.
type Part struct {
	// Name is in lower case for a statistic.
	Name string
	// Arguments is nil for a name.
	Arguments []Argument
	// Offset is in bytes, from the start of the text.
	Offset int
	end    int
}

// An Argument is one of a statistic's.
type Argument struct {
	Text   string
	Offset int
	// Name is "" unless the argument is a name and nothing more.
	Name string
	// Expr is nil if the argument calls a statistic itself.
	Expr *Expr
}

// ParsePooled is Parse for an expression that may call statistics.
func ParsePooled(text string) (*Pooled, error) {
	p := parser{text: text, pooled: true}
	if err := p.whole(); err != nil {
		return nil, err
	}
	return &Pooled{text, p.parts}, nil
}

// Fill returns the text with each part replaced, in order.
func (e *Pooled) Fill(replace func(Part) (string, error)) (string, error) {
	var b strings.Builder
	done := 0
	for _, part := range e.parts {
		text, err := replace(part)
		if err != nil {
			return "", err
		}
		b.WriteString(e.text[done:part.Offset])
		b.WriteString(text)
		done = part.end
		if b.Len() > maxLength {
			return "", &Error{part.Offset, "the expression is longer than 1 MiB once its names are written out", "use fewer estimates within estimates"}
		}
	}
	return b.String() + e.text[done:], nil
}

// statistic reads the arguments of a call.
func (p *parser) statistic(f function, name token) error {
	open, call, outer := p.next, Part{Name: f.name, Offset: name.offset}, p.parts
	for call.Arguments == nil || p.next.is(",") {
		start, first := p.next.end, len(p.terms)
		p.parts = nil
		if err := p.after(bindOr); err != nil {
			return err
		}
		written := p.text[start:p.last.end]
		a := Argument{Text: strings.TrimSpace(written)}
		a.Offset = p.last.end - len(a.Text)
		if !slices.ContainsFunc(p.parts, func(inner Part) bool { return inner.Arguments != nil }) {
			a.Expr = &Expr{slices.Clone(p.terms[first:])}
			if len(a.Expr.terms) == 1 {
				a.Name = a.Expr.terms[0].name
			}
		}
		call.Arguments, p.terms = append(call.Arguments, a), p.terms[:first]
	}
	if err := p.closeBracket(open); err != nil {
		return err
	}
	call.end = p.last.end
	p.parts = append(outer, call)
	return f.checkCount(name, len(call.Arguments))
}

// findStatistic is for a name that is no ordinary function's, as unknown says.
func (p *parser) findStatistic(name token, unknown *Error) (function, error) {
	word, form := strings.ToLower(name.text), ""
	names := make([]string, len(statistics))
	for i, f := range statistics {
		names[i] = f.name
		if f.name != word {
			continue
		}
		if p.pooled {
			return f, nil
		}
		form = fmt.Sprintf("%s(%s)", f.name, f.usage)
	}
	synonym := statisticSynonyms[word]
	switch near := words.Nearest(word, names); {
	case !p.pooled && form+synonym != "":
		return function{}, &Error{name.offset, quote(name.text) + " speaks of all the replications, so it can stand only under the study's estimates",
			fmt.Sprintf(`write estimates: {NAME: "%s"}, where M is a metric`, form+synonym)}
	case !p.pooled:
	case synonym != "":
		unknown.Remedy = "write " + synonym + ", where M is a metric"
	case near != "":
		unknown.Remedy = fmt.Sprintf("did you mean %q?", near)
	default:
		unknown.Remedy = "the functions of a metric are " + strings.Join(names, ", ") + "; " + unknown.Remedy
	}
	return function{}, unknown
}
