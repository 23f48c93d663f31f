// Package html writes a result, or the analysis of a sample, as one HTML file
// that works offline: it has no script and loads nothing.
//
// Every list and text on a page is bounded, so a page stays small whatever the
// study's size, and says what it leaves out. The data formats hold everything.
package html

import (
	"cmp"
	"crypto/sha256"
	_ "embed" // for the template and the style sheet
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"strings"
	"sync"

	"github.com/croupier-sim/croupier/internal/report/plots"
	"github.com/croupier-sim/croupier/internal/report/present"
	"github.com/croupier-sim/croupier/internal/report/svg"
	"github.com/croupier-sim/croupier/internal/result"
	"github.com/croupier-sim/croupier/internal/text/safe"
)

// CSS is the look that reports and the dashboard share: colour variables, and
// the classes card, tiles, figures, scroll (around a table), num, facts, muted,
// small, badge and button. A card or a badge may also be good, warn or bad, and
// a button primary or danger. It has no comments, and is a file's one style sheet.
//
// The variables turn dark with the reader's system, on screens only. A scroll box
// shades each side that hides columns. Where a browser has scroll timelines, which
// run only in a box that overflows, it says so in words too.
var CSS = pageCSS + svg.CSS()

//go:embed page.css
var pageCSS string

//go:embed page.html
var markup string

// The most characters shown of a text.
const (
	longestCell   = 80
	longestProse  = 1000
	longestSource = 100_000
)

var templates = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("").Funcs(template.FuncMap{
		"short": func(s string) string { return safe.Text(clip(s, longestCell), "") },
		"text":  func(s string) string { return safe.Text(clip(s, longestProse), "") },
		"lines": func(s string) string {
			return safe.Text(strings.ReplaceAll(clip(s, longestSource), "\r\n", "\n"), "\t\n")
		},
		// Package svg escapes all the text that it draws.
		"svg": func(s string) template.HTML { return template.HTML(s) },
	}).Parse(markup))
})

// Write writes a result's report as a whole file.
func Write(w io.Writer, r *result.Result) error {
	body, err := Body(r)
	if err != nil {
		return err
	}
	return writeFile(w, "Simulation report", cmp.Or(r.Study, "Study"), body)
}

// Body is a result's report without its title, for a page that has CSS. Its
// headings start at h2.
func Body(r *result.Result) (template.HTML, error) {
	figures, err := plots.Of(r)
	if err != nil {
		return "", fmt.Errorf("cannot draw the report's figures: %w", err)
	}
	whole := r
	r = present.Thinned(whole)
	d := document{Summary: summary(r), Badges: standing(r)}
	ranked := rankedPoints(r)
	warnings := warningCards(r)
	if len(warnings.Cards) > 0 {
		d.Badges = append(d.Badges, badge(warn, "read the warnings below"))
	}
	d.add(answer(r, ranked), failures(r), warnings)
	d.addFigures(figures)
	d.join(sensitivity(r))
	d.join(windows(r, ranked))
	metrics := allMetrics(r, ranked)
	if text := present.ExplainThinned(whole, r); text != "" {
		metrics.note(text + " The JSON result has them all.")
	}
	d.add(metrics, distributions(r, ranked), sampleFits(r), provenance(r))
	d.moveLast(plots.WindowSection, plots.ConvergenceSection)
	return d.render()
}

func writeFile(w io.Writer, kind, title string, body template.HTML) error {
	hash := sha256.Sum256([]byte(CSS))
	return templates().ExecuteTemplate(w, "file", map[string]any{
		"Kind": kind, "Title": title, "Body": body,
		"CSS": template.CSS(CSS), "Hash": "sha256-" + base64.StdEncoding.EncodeToString(hash[:]),
	})
}

// clip cuts text to so many characters, and marks the cut.
func clip(text string, most int) string {
	for i := range text {
		if most--; most < 0 {
			return text[:i] + "…"
		}
	}
	return text
}
