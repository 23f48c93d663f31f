package cli

import (
	"encoding/json"
	"io"
	"strings"

	"github.com/mattn/go-runewidth"

	"github.com/croupier-sim/croupier/internal/text/safe"
)

// A row is a label and its text.
type row struct{ label, text string }

// gutter stands between columns.
const gutter = "  "

// printRows writes rows as two columns that are safe for a terminal, and wraps
// the second to the screen's width. A screen of 0 has no edge.
func printRows(w io.Writer, screen int, rows []row) error {
	width := 0
	for _, r := range rows {
		width = max(width, runewidth.StringWidth(safe.Line(r.label)))
	}
	if screen > 0 {
		width = min(width, screen/2)
	}
	var out strings.Builder
	for _, r := range rows {
		line := runewidth.FillRight(safe.Line(r.label), width) + gutter + safe.Line(r.text)
		if screen > 0 && runewidth.StringWidth(line) > screen {
			line = wrapRow(r, width, screen)
		}
		out.WriteString(line + "\n")
	}
	_, err := io.WriteString(w, out.String())
	return err
}

// wrapRow breaks a row at spaces only, so that an id, a path or a number can be
// copied whole. A word too long for the column starts further left.
func wrapRow(r row, labelWidth, screen int) string {
	var out strings.Builder
	line, gap := runewidth.FillRight(safe.Line(r.label), labelWidth), gutter
	for word := range strings.FieldsSeq(safe.Line(r.text)) {
		if runewidth.StringWidth(line+gap+word) > screen {
			if line = strings.TrimRight(line, " "); line != "" {
				out.WriteString(line + "\n")
			}
			indent := min(labelWidth+len(gutter), max(screen-runewidth.StringWidth(word), 0))
			line, gap = strings.Repeat(" ", indent), ""
		}
		line, gap = line+gap+word, " "
	}
	return out.String() + line
}

// labelled gives a row for each text, with the label on the first alone.
func labelled(label string, texts ...string) []row {
	rows := make([]row, len(texts))
	for i, text := range texts {
		rows[i], label = row{label, text}, ""
	}
	return rows
}

func printJSON(w io.Writer, value any) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}
