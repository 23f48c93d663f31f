// Package report writes a result as a table, Markdown or HTML for people, or as
// JSON, CSV or Parquet for programs.
//
// JSON holds everything. CSV and Parquet leave out the curves, the best point and
// the effects. The table is rounded, and cuts what would not fit a screen.
package report

import (
	"bufio"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/croupier-sim/croupier/internal/report/html"
	"github.com/croupier-sim/croupier/internal/result"
)

// Options shape the table. The other formats ignore them.
type Options struct {
	// Width is the most columns a line may take, or 0 for a default. Commands
	// are never cut, so that they can be pasted.
	Width int
	// Colour allows ANSI colours.
	Colour bool
}

// Write writes r in a format: table, json, csv, parquet, md or html, in any letter case.
func Write(w io.Writer, format string, r *result.Result, o Options) error {
	// A bufio.Writer keeps its first error for Flush.
	out := bufio.NewWriterSize(w, 64<<10)
	var err error
	switch strings.ToLower(format) {
	case "table":
		writeTable(out, r, o)
	case "json":
		err = r.WriteJSON(out)
	case "csv":
		err = writeCSV(out, r)
	case "parquet":
		err = writeParquet(out, r)
	case "md":
		writeMarkdown(out, r)
	case "html":
		err = html.Write(out, r)
	default:
		err = fmt.Errorf("unknown format %q: use table, json, csv, parquet, md or html", format)
	}
	if err != nil {
		return err
	}
	return out.Flush()
}

// FormatOf gives the format that a file's extension stands for.
func FormatOf(path string) (string, error) {
	switch extension := strings.ToLower(filepath.Ext(path)); extension {
	case ".json", ".csv", ".parquet", ".md", ".html":
		return extension[1:], nil
	default:
		return "", fmt.Errorf("cannot tell a format from the name %q: end it in .json, .csv, .parquet, .md or .html", path)
	}
}
