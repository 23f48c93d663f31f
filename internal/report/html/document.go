package html

import (
	"html/template"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/internal/report/digits"
	"github.com/croupier-sim/croupier/internal/report/plots"
)

// Tones and alignments are classes in CSS.
const (
	good    = "good"
	warn    = "warn"
	bad     = "bad"
	neutral = "neutral"

	numeric = "num"
	// paired heads two cells: a mean and its interval.
	paired = "estimate"
)

// A document is what a page says. All but its figures is plain text, which the
// template escapes.
type document struct {
	Summary  string
	Badges   []cell
	Sections []section
}

// A section shows its parts in the order of its fields.
type section struct {
	Title string
	// ID is what the contents link to, and Half says that the section shares a row
	// with its neighbour on a wide page. Both are set by arrange.
	ID   string
	Half bool

	Tiles   []card // side by side
	Cards   []card
	Facts   []fact // beside the cards
	Tables  []table
	Figures []plots.Figure
	Notes   []string
}

type card struct {
	Tone, Title     string
	Value, Interval string
	Lines           []string
	Badge           cell
	Aside, Code     string
	Lead            bool // the title is the report's answer, and is set large
}

type fact struct{ Name, Value string }

// A table's Title is seen only when it is Folded away. Screen readers always get it.
type table struct {
	Title  string
	Folded bool
	Head   []cell
	Rows   []row
}

type row struct {
	Best  bool
	Cells []cell
}

// A cell with a Tone is a badge.
type cell struct{ Text, Class, Tone string }

func word(text string) cell        { return cell{Text: text} }
func badge(tone, text string) cell { return cell{Text: text, Tone: tone} }

func numbers(texts ...string) []cell {
	cells := make([]cell, len(texts))
	for i, text := range texts {
		cells[i] = cell{Text: text, Class: numeric}
	}
	return cells
}

func (t *table) add(cells ...[]cell) { t.Rows = append(t.Rows, row{Cells: slices.Concat(cells...)}) }

// addTable passes over a table with no rows, and drops the columns that are
// empty throughout.
func (s *section) addTable(t table) {
	if len(t.Rows) == 0 {
		return
	}
	end := len(t.Rows[0].Cells)
	for i, heading := range slices.Backward(t.Head) {
		start := end - 1
		if heading.Class == paired {
			start--
		}
		if !slices.ContainsFunc(t.Rows, func(r row) bool { return r.Cells[start].Text != "" }) {
			t.Head = slices.Delete(t.Head, i, i+1)
			for j := range t.Rows {
				t.Rows[j].Cells = slices.Delete(t.Rows[j].Cells, start, end)
			}
		}
		end = start
	}
	s.Tables = append(s.Tables, t)
}

// note adds a plain line under the section, if there is anything to say.
func (s *section) note(text string) {
	if text != "" {
		s.Notes = append(s.Notes, text)
	}
}

// omit owns up to so many things left out, if any were.
func (s *section) omit(count int, noun string) {
	if count > 0 {
		s.Notes = append(s.Notes, "Not shown: "+digits.Counted(count, "more "+noun)+". The JSON result has them all.")
	}
}

// add passes over the sections that have nothing to show.
func (d *document) add(sections ...section) {
	for _, s := range sections {
		if len(s.Tiles)+len(s.Cards)+len(s.Tables)+len(s.Facts) > 0 {
			d.Sections = append(d.Sections, s)
		}
	}
}

// addFigures makes a section of each that the figures name, in the order first named.
func (d *document) addFigures(figures []plots.Figure) {
	var sections []section
	for _, f := range figures {
		i := slices.IndexFunc(sections, func(s section) bool { return s.Title == f.Section })
		if i < 0 {
			i, sections = len(sections), append(sections, section{Title: f.Section})
		}
		sections[i].Figures = append(sections[i].Figures, f)
	}
	d.Sections = append(d.Sections, sections...)
}

// join is add, but gives a section's tables and notes to an earlier one of its title.
func (d *document) join(s section) {
	i := slices.IndexFunc(d.Sections, func(earlier section) bool { return earlier.Title == s.Title })
	if i < 0 {
		d.add(s)
		return
	}
	d.Sections[i].Tables, d.Sections[i].Notes = s.Tables, s.Notes
}

func (d *document) render() (template.HTML, error) {
	d.arrange()
	var out strings.Builder
	err := templates().ExecuteTemplate(&out, "body", d)
	return template.HTML(out.String()), err
}

// first gives the start of a list, so many at most.
func first[S ~[]E, E any](list S, most int) S { return list[:min(len(list), most)] }

// listed joins so many names at most, and counts the rest.
func listed(names []string, most int, separator string) string {
	text := strings.Join(first(names, most), separator)
	if len(names) > most {
		text += separator + "and " + digits.Grouped(len(names)-most) + " more"
	}
	return text
}
