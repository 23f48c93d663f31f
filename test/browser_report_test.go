//go:build unix && clients

package test

import (
	"fmt"
	"path/filepath"
	"slices"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
)

// wordyStudy has names too long for a telephone, more points than are plotted,
// and a warning that a metric never varied.
const wordyStudy = `name: a_name_that_goes_on_and_on_with_no_space_in_it_at_which_a_line_could_break
params: {load: 1}
sweep: {load: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]}
precision: {relative: 0.2}
model:
  kind: formula
  inputs: {u: {dist: uniform, min: 0, max: 1}}
  outputs: {the_time_that_a_customer_spends_between_the_door_and_the_till_on_a_weekday: load*u, flat: 0*u + 1}
`

func TestClientReports(t *testing.T) {
	example := func(name string) string {
		path, err := filepath.Abs("../examples/" + name)
		must(t, err)
		return path
	}
	b := openTab(t)
	for _, c := range []struct {
		name string
		args []string
		// The report starts with the sections first, and ends with the section last.
		first []string
		last  string
	}{
		{"point", []string{"run", example("european-call.yaml")}, []string{"Answer"}, "Convergence"},
		{"race", []string{"run", example("fewest-agents.yaml")}, []string{"Answer"}, "Study"},
		{"sweep", []string{"run", writeStudy(t, wordyStudy)}, []string{"Answer", "Warnings"}, "Convergence"},
		{"network", []string{"run", example("paper-network.yaml")}, []string{"Answer"}, "Convergence"},
		{"fit", []string{"fit", example("paper-samples.csv"), "--column", "rate"}, []string{"Answer"}, "Sample"},
	} {
		path := filepath.Join(t.TempDir(), "report.html")
		start(t, append(c.args, "--output", path)...).exits(0)
		b.visit("file://" + path)
		headings := b.texts("h2")
		if !slices.Equal(headings[:len(c.first)], c.first) || headings[len(headings)-1] != c.last {
			t.Errorf("%s: the sections are %q, want %q first and %q last", c.name, headings, c.first, c.last)
		}
		if c.name == "sweep" {
			b.want("the plots say that they leave points out", element("#report-convergence")+`.textContent.includes("3 of the 15 points")`)
		}
		wantContents(b, c.name, headings)
		wantNothingClipped(b, c.name)
		wantColours(b, c.name)
		b.wantQuiet()
	}
}

func (b *tab) texts(selector string) []string {
	b.t.Helper()
	return get(b, chromedp.Evaluate[[]string](fmt.Sprintf("[...document.querySelectorAll(%q)].map(e => e.textContent)", selector)))
}

// wantNone fails the test if a JavaScript condition on e holds for any match of a selector.
func (b *tab) wantNone(what, selector, condition string) {
	b.t.Helper()
	script := fmt.Sprintf("[...document.querySelectorAll(%q)].filter(e => %s).map(e => e.outerHTML.slice(0, 120))", selector, condition)
	if found := get(b, chromedp.Evaluate[[]string](script)); len(found) > 0 {
		b.t.Errorf("%s: %d elements, the first being %s", what, len(found), found[0])
	}
}

// wantContents follows each link of the contents to its heading.
func wantContents(b *tab, name string, headings []string) {
	if links := b.texts(".contents a"); !slices.Equal(links, headings) {
		b.t.Fatalf("%s: the contents are %q, and the sections %q", name, links, headings)
	}
	for i, heading := range headings {
		b.click(fmt.Sprintf(".contents a:nth-of-type(%d)", i+1))
		b.await(fmt.Sprintf("(e => e.textContent === %q && e.getBoundingClientRect().top >= 0 && e.getBoundingClientRect().bottom <= innerHeight)(%s)",
			heading, element(":target h2")))
	}
}

// wantNothingClipped unfolds every table. Only a table's box may scroll, and it must then say so.
func wantNothingClipped(b *tab, name string) {
	get(b, chromedp.Evaluate[bool](`document.querySelectorAll("details").forEach(e => e.open = true), true`))
	b.look("report-" + name)
	b.wantNone(name+" has a squeezed plot, or a half-empty card", "figure svg", "e.clientWidth < Math.max(300, 0.8 * e.parentElement.clientWidth)")
	get(b, chromedp.EmulateViewport(narrow, 800))
	b.await(fmt.Sprintf("innerWidth === %d", narrow))
	b.wantNone(name+" is clipped", "main :not(.scroll, .scroll *, svg *)", "e.scrollWidth > e.clientWidth + 1 || e.getBoundingClientRect().right > innerWidth")
	b.await(`[...document.querySelectorAll(".scroll")].every(e => e.scrollWidth > e.clientWidth === (getComputedStyle(e, "::before").height !== "0px"))`)
}

// colourTools finds the background behind an element, and WCAG's contrast between it and a colour.
const colourTools = `
window.luminance = colour => colour.match(/[\d.]+/g).slice(0, 3).map(x => x / 255)
	.map(x => x <= 0.04045 ? x / 12.92 : ((x + 0.055) / 1.055) ** 2.4).reduce((sum, x, i) => sum + x * [0.2126, 0.7152, 0.0722][i], 0);
window.behind = e => !e ? 1 : (c => c.startsWith("rgba") ? behind(e.parentElement) : luminance(c))(getComputedStyle(e).backgroundColor);
window.contrast = (e, colour) => (ratio => Math.max(ratio, 1 / ratio))((luminance(colour) + 0.05) / (behind(e) + 0.05));
true`

// wantColours wants a dark page only on a dark screen, and legible text everywhere.
func wantColours(b *tab, name string) {
	get(b, chromedp.Evaluate[bool](colourTools))
	for _, c := range []struct{ media, scheme, brightness string }{
		{"screen", "dark", "< 0.05"}, {"print", "dark", "> 0.8"}, {"screen", "light", "> 0.8"},
	} {
		_, err := chromedp.Call(b.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
			Media: c.media, Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: c.scheme}},
		})
		must(b.t, err)
		what := fmt.Sprintf("%s (%s, %s)", name, c.media, c.scheme)
		b.wantNone(what+" has the wrong background", "body, .card, td", "!(behind(e) "+c.brightness+")")
		b.wantNone(what+" has faint text", "main :not(svg, svg *)", "contrast(e, getComputedStyle(e).color) < 4.5")
		b.wantNone(what+" has faint text in a chart", "svg text", "contrast(e, getComputedStyle(e).fill) < 3")
	}
}
