package report

import (
	"encoding/csv"
	"io"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/croupier-sim/croupier/internal/report/parquetfile"
	"github.com/croupier-sim/croupier/internal/result"
	"github.com/croupier-sim/croupier/internal/text/safe"
)

// writeCSV writes a row for each point and metric, and one for a failed point.
func writeCSV(w io.Writer, r *result.Result) error {
	columns := tidyColumns(r)
	out, cells := csv.NewWriter(w), make([]string, len(columns))
	for i, c := range columns {
		cells[i] = Defuse(c.Name)
	}
	if err := out.Write(cells); err != nil {
		return err
	}
	for row := range tidyRows(r) {
		for i, c := range columns {
			cells[i] = csvCell(c.Type, c.cell(row))
		}
		if err := out.Write(cells); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

func csvCell(t parquetfile.Type, c tidyCell) string {
	switch {
	case !c.present:
		return ""
	case t == parquetfile.Integer:
		return strconv.FormatUint(c.count, 10)
	case t == parquetfile.Text:
		return Defuse(c.text)
	default:
		return c.number.String()
	}
}

var signedNumber = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^[-+](\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$`) })

// Defuse makes text safe as a CSV cell. An apostrophe in front keeps a spreadsheet
// from taking it for a formula, and control characters become escapes. Numbers
// are left alone.
func Defuse(text string) string {
	text = safe.Text(text, "\t\n")
	start := strings.TrimSpace(text)
	if start != "" && (strings.Contains("=+-@", start[:1]) || text[0] == '\t') && !signedNumber().MatchString(text) {
		return "'" + text
	}
	return text
}
