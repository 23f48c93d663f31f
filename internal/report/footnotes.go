package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/internal/report/digits"
	"github.com/croupier-sim/croupier/internal/report/present"
	"github.com/croupier-sim/croupier/internal/result"
)

// footnotes has one for each warning or note, however many points have it.
type footnotes struct {
	all     []*present.Shared
	ofPoint map[int][]int // indexes into all, for the points that a table shows
}

func collectFootnotes(r *result.Result, shown []int) *footnotes {
	f := &footnotes{ofPoint: map[int][]int{}}
	for _, i := range shown {
		f.ofPoint[i] = nil
	}
	list := func(p *result.Point) []result.Warning {
		warnings := foldMissing(r, p, present.Warnings(p))
		for _, m := range p.Metrics {
			// Notes concern quantiles and fits, which a sweep's table does not show.
			if note := present.Note(m.Value); note != "" && len(r.Points) == 1 {
				warnings = append(warnings, result.Warning{Code: "note", Metric: new(m.Name), Message: m.Name + ": " + note})
			}
		}
		return warnings
	}
	f.all = present.Share(r, list, func(point, index int) {
		if marks, shown := f.ofPoint[point]; shown {
			f.ofPoint[point] = append(marks, index)
		}
	})
	return f
}

// marks refers to a point's footnotes on the chosen metrics, as in "[1,3]".
func (f *footnotes) marks(point int, chosen func(metric string) bool) string {
	var numbers []string
	cut := false
	for _, index := range f.ofPoint[point] {
		switch {
		case !chosen(f.all[index].Metric):
		case index < mostFootnotes:
			numbers = append(numbers, digits.Grouped(index+1))
		default:
			cut = true
		}
	}
	if cut {
		numbers = append(numbers, "…")
	}
	if len(numbers) == 0 {
		return ""
	}
	return "[" + strings.Join(numbers, ",") + "]"
}

func (t *table) footnotes() {
	t.aside(present.ExplainControls(t.result))
	all := t.notes.all
	general := slices.Concat(t.result.Warnings, t.result.Run.Warnings)
	if len(all)+len(general) > 0 {
		t.blank()
	}
	for i, note := range all[:min(len(all), mostFootnotes)] {
		t.footnote(fmt.Sprintf("[%d] ", i+1), note)
	}
	if len(all) > mostFootnotes {
		t.prose(dim, "… ", digits.Counted(len(all)-mostFootnotes, "more warning")+"; "+seeOutput)
	}
	for _, w := range general {
		t.prose(yellow, "[!] ", w.Code+": "+shorten(w.Message))
	}
}

// footnote quotes one point in full, and under it the others whose figures are extreme.
func (t *table) footnote(lead string, note *present.Shared) {
	quotes := note.Quotes()
	point, best := fmt.Sprintf("point %d", quotes[0].Point), present.IsBest(t.result, quotes[0].Point)
	if best {
		point += " (the best)"
	}
	where := " at " + digits.Counted(note.Points, "point")
	switch {
	case len(t.result.Points) == 1:
		where = ""
	case note.Points == 1:
		where = " at " + point
	case note.Varies || best:
		where += ", such as " + point
	}
	t.prose(yellow, lead, note.Code+where+": "+shorten(quotes[0].Text))
	for _, q := range quotes[1:] {
		t.prose(yellow, strings.Repeat(" ", len(lead)), fmt.Sprintf("at point %d: %s", q.Point, shorten(q.Text)))
	}
}
