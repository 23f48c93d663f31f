package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/internal/report/digits"
	"github.com/croupier-sim/croupier/internal/result"
)

// A footnote is one warning or note, however many points have it.
type footnote struct {
	code, metric string
	message      string // as the first point words it
	first        int
	points       int
	varies       bool // other points word it differently
}

// footnotes gathers a result's warnings. Messages differ in their figures from
// point to point, so warnings are alike when their code and metric are.
type footnotes struct {
	all     []footnote
	ofPoint map[int][]int // indexes into all, for the points that a table shows
}

func collectFootnotes(r *result.Result, shown []int) *footnotes {
	type topic struct{ code, metric string }
	// A point's second warning on a topic is a footnote of its own.
	type key struct {
		topic
		repeat int
	}
	f := &footnotes{ofPoint: map[int][]int{}}
	for _, i := range shown {
		f.ofPoint[i] = nil
	}
	indexes, repeats := map[key]int{}, map[topic]int{}
	add := func(point int, about topic, message string) {
		k := key{about, repeats[about]}
		repeats[about]++
		index, found := indexes[k]
		if !found {
			index, indexes[k] = len(f.all), len(f.all)
			f.all = append(f.all, footnote{code: about.code, metric: about.metric, message: message, first: point})
		}
		note := &f.all[index]
		note.points++
		note.varies = note.varies || message != note.message
		if marks, shown := f.ofPoint[point]; shown {
			f.ofPoint[point] = append(marks, index)
		}
	}
	for i := range r.Points {
		clear(repeats)
		for _, w := range foldMissing(r, &r.Points[i]) {
			add(i, topic{w.Code, metricOf(w)}, w.Message)
		}
		for _, m := range r.Points[i].Metrics {
			// Notes concern quantiles and fits, which a sweep's table does not show.
			if m.Value.Note != "" && len(r.Points) == 1 {
				add(i, topic{"note", m.Name}, m.Name+": "+m.Value.Note)
			}
		}
	}
	return f
}

// metricOf gives "" for a warning about no single metric.
func metricOf(w result.Warning) string {
	if w.Metric == nil {
		return ""
	}
	return *w.Metric
}

// marks refers to a point's footnotes on the chosen metrics, as in "[1,3]".
func (f *footnotes) marks(point int, chosen func(metric string) bool) string {
	var numbers []string
	cut := false
	for _, index := range f.ofPoint[point] {
		switch {
		case !chosen(f.all[index].metric):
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
	all := t.notes.all
	general := slices.Concat(t.result.Warnings, t.result.Run.Warnings)
	if len(all)+len(general) > 0 {
		t.blank()
	}
	for i, note := range all[:min(len(all), mostFootnotes)] {
		where := ""
		switch {
		case len(t.result.Points) == 1:
		case note.points == 1:
			where = fmt.Sprintf(" at point %d", note.first)
		case note.varies:
			where = fmt.Sprintf(" at %s, such as point %d", digits.Counted(note.points, "point"), note.first)
		default:
			where = " at " + digits.Counted(note.points, "point")
		}
		t.prose(yellow, fmt.Sprintf("[%d] ", i+1), note.code+where+": "+shorten(note.message))
	}
	if len(all) > mostFootnotes {
		t.prose(dim, "… ", digits.Counted(len(all)-mostFootnotes, "more warning")+"; "+seeOutput)
	}
	for _, w := range general {
		t.prose(yellow, "[!] ", w.Code+": "+shorten(w.Message))
	}
}
