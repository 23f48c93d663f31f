package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"github.com/mattn/go-runewidth"

	"github.com/croupier-sim/croupier/internal/report"
)

// A row is a label and its text.
type row struct{ label, text string }

// printRows writes rows as two columns that are safe for a terminal.
func printRows(w io.Writer, rows []row) error {
	width := 0
	for _, r := range rows {
		width = max(width, runewidth.StringWidth(report.Safe(r.label)))
	}
	var out strings.Builder
	for _, r := range rows {
		out.WriteString(runewidth.FillRight(report.Safe(r.label), width) + "  " + report.Safe(r.text) + "\n")
	}
	_, err := io.WriteString(w, out.String())
	return err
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

// counted gives "1 point" or "2 points".
func counted[T int | uint64](n T, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
