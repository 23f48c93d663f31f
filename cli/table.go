package cli

import (
	"io"
	"strings"

	"github.com/mattn/go-runewidth"

	"github.com/croupier-sim/croupier/internal/report"
)

// widestCell keeps one long name from pushing every row off the screen.
const widestCell = 64

// A column has a heading, and lines up on the right if it holds numbers.
type column struct {
	heading string
	right   bool
}

// printTable writes rows under their headings, safe for a terminal.
func printTable(w io.Writer, columns []column, rows [][]string) error {
	lines := make([]string, 1+len(rows))
	for i, col := range columns {
		cells, width := []string{col.heading}, len(col.heading)
		for _, r := range rows {
			cell := runewidth.Truncate(report.Safe(r[i]), widestCell, "…")
			cells, width = append(cells, cell), max(width, runewidth.StringWidth(cell))
		}
		fill := runewidth.FillRight
		if col.right {
			fill = runewidth.FillLeft
		}
		for j, cell := range cells {
			lines[j] += fill(cell, width) + "  "
		}
	}
	var out strings.Builder
	for _, line := range lines {
		out.WriteString(strings.TrimRight(line, " ") + "\n")
	}
	_, err := io.WriteString(w, out.String())
	return err
}
