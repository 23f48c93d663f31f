package report

import (
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/croupier-sim/croupier/internal/report/digits"
	"github.com/croupier-sim/croupier/internal/report/present"
	"github.com/croupier-sim/croupier/internal/result"
	"github.com/croupier-sim/croupier/internal/text/safe"
)

// writeMarkdown gives a row to every point and figure but most observations, between the table's own
// heading and closing words.
func writeMarkdown(w io.Writer, r *result.Result) {
	t := &table{page: page{out: w, markdown: true}, result: r}
	t.thin()
	t.notes = collectFootnotes(t.result, nil)
	fmt.Fprintf(w, "# %s\n\n", markdownText(t.title()))
	if len(r.Points) > 0 {
		first := &r.Points[0]
		t.prose(plain, "", capitalised(present.Subject(r))+" with their "+digits.Level(first.Confidence)+" intervals. Targets follow the "+first.Rule+" rule.")
		if text := present.Window(first); text != "" && len(r.Points) == 1 {
			t.prose(plain, "", capitalised(text)+".")
		}
		t.markdownGrid()
		t.aside(present.ExplainMargin(r))
		t.aside(present.ExplainData(r))
	}
	if len(r.Points) == 1 {
		for _, m := range r.Points[0].Metrics {
			t.fitRemarks(&r.Points[0], m.Name)
		}
	}
	t.closing()
}

// capitalised takes text that starts with an ASCII letter.
func capitalised(text string) string { return strings.ToUpper(text[:1]) + text[1:] }

type markdownColumn struct {
	name    string
	numeric bool
	cell    func(*tidyRow) string
}

// markdownGrid leaves out the columns that would be empty.
func (t *table) markdownGrid() {
	columns := slices.DeleteFunc(t.markdownColumns(), func(c markdownColumn) bool {
		for row := range readableRows(t.result) {
			if c.cell(row) != "" {
				return false
			}
		}
		return true
	})
	line := func(cell func(markdownColumn) string) {
		for _, c := range columns {
			fmt.Fprint(t.out, "| ", cell(c), " ")
		}
		fmt.Fprintln(t.out, "|")
	}
	line(func(c markdownColumn) string { return markdownText(c.name) })
	line(func(c markdownColumn) string {
		if c.numeric {
			return "--:"
		}
		return "---"
	})
	for row := range readableRows(t.result) {
		line(func(c markdownColumn) string { return markdownText(c.cell(row)) })
	}
	fmt.Fprintln(t.out)
}

func (t *table) markdownColumns() []markdownColumn {
	columns := []markdownColumn{{"point", true, func(row *tidyRow) string { return strconv.Itoa(row.index) }}}
	for _, name := range t.result.Swept {
		first, _ := t.result.Points[0].Params.Get(name)
		columns = append(columns, markdownColumn{name, !first.IsText, func(row *tidyRow) string {
			value, _ := row.point.Params.Get(name)
			return value.String()
		}})
	}
	if len(t.result.Points) > 1 {
		columns = append(columns,
			markdownColumn{"warm-up", true, func(row *tidyRow) string { return present.Lengths(row.point)[0] }},
			markdownColumn{"horizon", true, func(row *tidyRow) string { return present.Lengths(row.point)[1] }})
	}
	ofMetric := func(name string, numeric bool, cell func(*tidyRow) string) markdownColumn {
		return markdownColumn{name, numeric, func(row *tidyRow) string {
			if row.metric == nil {
				return ""
			}
			return cell(row)
		}}
	}
	noun, value := "metric", "mean"
	if present.HasEstimates(t.result) {
		noun, value = "estimate or metric", "value or mean"
	}
	return append(columns,
		markdownColumn{"state", false, func(row *tidyRow) string { return t.stateOf(row.point).text }},
		markdownColumn{"replications", true, func(row *tidyRow) string { return digits.Grouped(row.point.Replications) }},
		ofMetric(noun, false, func(row *tidyRow) string {
			return present.Label(result.Member[*result.Metric]{Name: row.name, Value: row.metric})
		}),
		ofMetric("definition", false, func(row *tidyRow) string { return present.Definition(row.metric) }),
		ofMetric(value, true, func(row *tidyRow) string {
			mean, interval := digits.Estimate(row.metric)
			return strings.TrimSpace(mean + " " + interval)
		}),
		ofMetric(present.DataHeading, true, func(row *tidyRow) string { return present.DataInterval(row.point, row.metric) }),
		ofMetric("exact", true, func(row *tidyRow) string { return present.Exact(row.metric) }),
		ofMetric("target", false, func(row *tidyRow) string {
			return present.Judge(t.result, row.point, row.metric).Short(row.point, row.metric)
		}),
		ofMetric("constraint", false, func(row *tidyRow) string { return present.ConstraintsOn(t.result, row.point, row.name) }),
		markdownColumn{"dropped out", false, func(row *tidyRow) string { return present.Exit(row.point) }},
		markdownColumn{"warnings", false, func(row *tidyRow) string { return row.warnings }},
	)
}

// markdownMarks are what could begin markup, mathematics or a link within a line.
var markdownMarks = sync.OnceValue(func() *strings.Replacer {
	pairs := []string{"<", "&lt;", ">", "&gt;", "&", "&amp;", "://", `\://`, "www.", `www\.`}
	for _, mark := range "\\`*[]|~#$@{}" {
		pairs = append(pairs, string(mark), `\`+string(mark))
	}
	return strings.NewReplacer(pairs...)
})

// markdownText makes text read as itself within a line or a cell.
func markdownText(text string) string {
	text = markdownMarks().Replace(safe.Line(text))
	inWord := func(i int) bool {
		return i >= 0 && i < len(text) && (text[i] >= '0' && text[i] <= '9' || text[i]|0x20 >= 'a' && text[i]|0x20 <= 'z')
	}
	var b strings.Builder
	for i := range len(text) {
		// An underscore within a word is no emphasis, and names are full of them.
		if text[i] == '_' && (!inWord(i-1) || !inWord(i+1)) {
			b.WriteByte('\\')
		}
		b.WriteByte(text[i])
	}
	return b.String()
}

// blockMark is what would make a line a list or a rule.
var blockMark = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^([-+])|^(\d+)([.)](?: |$))`) })

func (p *page) paragraph(text string) {
	fmt.Fprint(p.out, blockMark().ReplaceAllString(markdownText(strings.TrimSpace(text)), `$2\$1$3`), "\n\n")
}

// codeBlock is indented, so that no text can end it as one could a fence.
func (p *page) codeBlock(text string) {
	fmt.Fprint(p.out, "    ", safe.Line(strings.TrimSpace(text)), "\n\n")
}
