package report

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/mattn/go-runewidth"

	"github.com/croupier-sim/croupier/internal/text/safe"
	"github.com/croupier-sim/croupier/internal/text/words"
)

// A style is an ANSI graphic rendition, or "" for none.
type style string

const (
	plain  style = ""
	bold   style = "1"
	dim    style = "2"
	red    style = "31"
	green  style = "32"
	yellow style = "33"
)

const (
	defaultWidth = 120
	leastWidth   = 20
	proseWidth   = 100 // longer lines are hard to read, whatever the screen
	longestCell  = 48
	gap          = "  "
)

// A page lays out text within a width. All text passes through safe.Line on its way.
type page struct {
	out    io.Writer
	width  int
	colour bool
	// markdown makes prose a paragraph, and a verbatim line a block of code.
	markdown bool
}

func (p *page) paint(s style, text string) string {
	if !p.colour || s == plain || text == "" {
		return text
	}
	return "\x1b[" + string(s) + "m" + text + "\x1b[0m"
}

func (p *page) blank() {
	if !p.markdown {
		fmt.Fprintln(p.out)
	}
}

// verbatim writes one line, however long.
func (p *page) verbatim(text string) {
	if p.markdown {
		p.codeBlock(text)
		return
	}
	fmt.Fprintln(p.out, safe.Line(text))
}

// prose writes wrapped text after a lead, with further lines indented to match.
func (p *page) prose(s style, lead, text string) {
	if p.markdown {
		p.paragraph(lead + text)
		return
	}
	indent := runewidth.StringWidth(lead)
	for _, line := range words.Wrap(safe.Line(text), min(p.width, proseWidth)-indent) {
		fmt.Fprintln(p.out, p.paint(s, lead+line))
		lead = strings.Repeat(" ", indent)
	}
}

// A cell is one entry of a column.
type cell struct {
	text  string
	style style
}

// A column is a heading and the cells under it.
type column struct {
	heading string
	cells   []cell
	right   bool // aligned to the right
	// spare ranks the columns that a narrow page may drop, highest first. At 0
	// a column is always shown.
	spare int
}

func (c *column) add(text string) { c.addStyled(plain, text) }

func (c *column) addStyled(s style, text string) {
	c.cells = append(c.cells, cell{clip(text), s})
}

func clip(text string) string { return runewidth.Truncate(safe.Line(text), longestCell, "…") }

func (c *column) width() int {
	width := runewidth.StringWidth(clip(c.heading))
	for _, cell := range c.cells {
		width = max(width, runewidth.StringWidth(cell.text))
	}
	return width
}

func (c *column) empty() bool {
	return !slices.ContainsFunc(c.cells, func(c cell) bool { return c.text != "" })
}

// grid writes columns of one length side by side, leaving out empty ones, and
// returns those it dropped for want of room. If the rest still do not fit, it
// writes each row as a list.
func (p *page) grid(columns ...*column) (dropped []*column) {
	columns = slices.DeleteFunc(slices.Clone(columns), (*column).empty)
	if len(columns) == 0 {
		return nil
	}
	p.blank()
	total := -len(gap)
	for _, c := range columns {
		total += c.width() + len(gap)
	}
	for total > p.width {
		sparest := slices.MaxFunc(columns, func(a, b *column) int { return a.spare - b.spare })
		if sparest.spare == 0 {
			p.list(columns)
			return dropped
		}
		total -= sparest.width() + len(gap)
		dropped = append(dropped, sparest)
		columns = slices.DeleteFunc(columns, func(c *column) bool { return c == sparest })
	}
	p.align(columns)
	return dropped
}

func (p *page) align(columns []*column) {
	lines := make([]string, 1+len(columns[0].cells))
	for _, c := range columns {
		width := c.width()
		for i, cell := range append([]cell{{clip(c.heading), dim}}, c.cells...) {
			padding := strings.Repeat(" ", width-runewidth.StringWidth(cell.text))
			if c.right {
				lines[i] += padding + p.paint(cell.style, cell.text) + gap
			} else {
				lines[i] += p.paint(cell.style, cell.text) + padding + gap
			}
		}
	}
	for _, line := range lines {
		fmt.Fprintln(p.out, strings.TrimRight(line, " "))
	}
}

func (p *page) list(columns []*column) {
	for row := range columns[0].cells {
		lead := ""
		for _, c := range columns {
			heading, cell := clip(c.heading)+" ", c.cells[row]
			switch {
			case cell.text == "":
			case runewidth.StringWidth(lead+heading+cell.text) <= p.width:
				p.prose(cell.style, lead, heading+cell.text)
			default:
				if c.heading != "" {
					p.prose(dim, lead, heading)
				}
				p.prose(cell.style, lead+gap, cell.text)
			}
			lead = gap
		}
	}
}
