package cli

import (
	"io"
	"strings"

	"github.com/mattn/go-runewidth"

	"github.com/croupier-sim/croupier/internal/text/safe"
)

// widestCell keeps one long name from pushing every row off the screen.
const widestCell = 64

// A column has a heading, and lines up on the right if it holds numbers.
type column struct {
	heading string
	right   bool
}

// printTable writes rows under their headings, safe for a terminal. A table
// wider than the screen becomes a block for each row. A screen of 0 has no edge.
func printTable(w io.Writer, screen int, columns []column, rows [][]string) error {
	lines := make([]string, 1+len(rows))
	for i, col := range columns {
		cells, width := []string{col.heading}, len(col.heading)
		for _, r := range rows {
			cell := runewidth.Truncate(safe.Line(r[i]), widestCell, "…")
			cells, width = append(cells, cell), max(width, runewidth.StringWidth(cell))
		}
		fill := runewidth.FillRight
		if col.right {
			fill = runewidth.FillLeft
		}
		for j, cell := range cells {
			lines[j] += fill(cell, width) + gutter
		}
	}
	var out strings.Builder
	for _, line := range lines {
		line = strings.TrimRight(line, " ")
		if screen > 0 && runewidth.StringWidth(line) > screen {
			return printBlocks(w, screen, columns, rows)
		}
		out.WriteString(line + "\n")
	}
	_, err := io.WriteString(w, out.String())
	return err
}

// printBlocks gives each cell that is not empty a line, beside its heading.
func printBlocks(w io.Writer, screen int, columns []column, rows [][]string) error {
	for i, cells := range rows {
		var block []row
		for j, cell := range cells {
			if cell != "" {
				block = append(block, row{columns[j].heading, cell})
			}
		}
		if i > 0 {
			if _, err := io.WriteString(w, "\n"); err != nil {
				return err
			}
		}
		if err := printRows(w, screen, block); err != nil {
			return err
		}
	}
	return nil
}
