package html

import (
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/internal/report/digits"
	"github.com/croupier-sim/croupier/internal/report/present"
	"github.com/croupier-sim/croupier/internal/result"
)

// warningCards has a card for each code: first the study's own, then the best point's.
func warningCards(r *result.Result) section {
	var codes []string
	messages := map[string][][]string{} // by code, the lines of each warning
	add := func(code string, lines ...string) {
		if messages[code] == nil {
			codes = append(codes, code)
		}
		if !slices.ContainsFunc(first(messages[code], mostExamples), func(earlier []string) bool { return slices.Equal(earlier, lines) }) {
			messages[code] = append(messages[code], lines)
		}
	}
	for _, w := range slices.Concat(r.Warnings, r.Run.Warnings) {
		add(w.Code, w.Message)
	}
	for _, shared := range present.Share(r, present.Warnings, nil) {
		add(shared.Code, quoted(r, shared)...)
	}
	s := section{Title: "Warnings"}
	for _, code := range first(codes, mostWarnings) {
		var aside []string
		if others := len(messages[code]) - mostExamples; others > 0 {
			aside = append(aside, digits.Grouped(others)+" more like this")
		}
		s.Cards = append(s.Cards, card{
			Tone: warn, Title: headline(code), Lines: slices.Concat(first(messages[code], mostExamples)...),
			Aside: strings.Join(slices.Concat(aside, whereWarned(r, code), []string{"code " + code}), " · "),
		})
	}
	s.omit(len(codes)-len(s.Cards), "warning")
	return s
}

// whereWarned says which of a sweep's points have a code, if any does.
func whereWarned(r *result.Result, code string) []string {
	var points []int
	for i := range r.Points {
		if slices.ContainsFunc(present.Warnings(&r.Points[i]), func(w result.Warning) bool { return w.Code == code }) {
			points = append(points, i)
		}
	}
	switch {
	case len(points) == 0 || len(r.Points) == 1:
		return nil
	case len(points) == 1:
		return []string{"at " + pointName(r, points[0])}
	}
	text := "at " + digits.Counted(len(points), "point")
	if slices.ContainsFunc(points, func(i int) bool { return present.IsBest(r, i) }) {
		return []string{text + ", the best among them"}
	}
	return []string{text + ", the first being " + pointName(r, points[0])}
}

// quoted gives a shared warning's lines. Where its points differ, each names its own.
func quoted(r *result.Result, shared *present.Shared) []string {
	var lines []string
	for _, q := range shared.Quotes() {
		switch {
		case !shared.Varies:
			lines = append(lines, q.Text)
		case present.IsBest(r, q.Point):
			lines = append(lines, "At the best, "+pointName(r, q.Point)+": "+q.Text)
		default:
			lines = append(lines, "At "+pointName(r, q.Point)+": "+q.Text)
		}
	}
	return lines
}
