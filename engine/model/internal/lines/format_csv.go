package lines

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/internal/text/lazy"
)

// delimiters are in order of preference, since a comma may also be a decimal one.
const delimiters = ";\t,"

var (
	// groupedNumber is one that may have its thousands marked.
	groupedNumber = lazy.Regexp(`^[-+]?[1-9]\d{0,2}(([, '\x{a0}\x{202f}]\d{3})+(\.\d+)?|([. '\x{a0}\x{202f}]\d{3})+,\d+)$`)

	errNoNumber = errors.New("its last row has no number: end it with a row of values, with commas, semicolons or tabs between them")
)

// readCSV reads the last row under the delimiter that finds most numbers in it.
func readCSV(text string) (best Answer, err error) {
	if strings.HasPrefix(text, "sep=") {
		_, text, _ = strings.Cut(text, "\n")
	}
	var widest int
	for _, delimiter := range []byte(delimiters) {
		if delimiter != ',' && strings.IndexByte(text, delimiter) < 0 {
			continue
		}
		t := scanTable(text, delimiter)
		answer, fault := t.answer()
		if len(answer) > len(best) {
			best = answer
		}
		if t.widest > widest {
			widest, err = t.widest, fault
		}
	}
	if len(best) > 0 {
		return best, nil
	}
	return nil, fmt.Errorf("%w%s", cmp.Or(err, errNoNumber), lastLine(text))
}

// A table is what matters of delimited text, which may begin with a title or a log.
type table struct {
	delimiter byte
	// header is the first of the widest rows, and last the last row after it.
	header, last []string
	widest       int
	// comment is the last one before the header, which NumPy writes the names in.
	comment string
	// unclosed is set if the text ends inside quotes.
	unclosed bool
}

func scanTable(text string, delimiter byte) table {
	t := table{delimiter: delimiter}
	var comment string
	var row []string
	for text != "" {
		line, rest, _ := strings.Cut(text, "\n")
		line = strings.TrimSpace(line)
		if strings.HasPrefix(line, "#") {
			comment = line[1:]
		}
		if line == "" || line[0] == '#' {
			text = rest
			continue
		}
		row, text = t.cutRow(row[:0], text)
		// A delimiter at the end of a row adds no column.
		for t.widest > 1 && len(row) > t.widest && row[len(row)-1] == "" {
			row = row[:len(row)-1]
		}
		if len(row) > t.widest || len(row) == t.widest && t.isTitleAbove(row) {
			t.header, t.last, t.widest, t.comment = slices.Clone(row), nil, len(row), comment
		} else {
			t.last = append(t.last[:0], row...)
		}
	}
	return t
}

// isTitleAbove reports whether what was taken for the header is a title, padded
// with empty cells to the width of the true header in row.
func (t *table) isTitleAbove(row []string) bool {
	isValue := func(cell string) bool {
		_, ok := readCell(cell)
		return ok
	}
	return filled(t.last) == 0 && filled(row) > filled(t.header) && !slices.ContainsFunc(row, isValue)
}

func filled(row []string) (count int) {
	for _, cell := range row {
		if cell != "" {
			count++
		}
	}
	return count
}

// cutRow appends the cells of the first row, without padding or quotes, up to one
// more than there may be metrics. encoding/csv refuses padding after a quote.
func (t *table) cutRow(cells []string, text string) (row []string, rest string) {
	ends, padding := string([]byte{t.delimiter, '\n'}), strings.ReplaceAll(" \t", string(t.delimiter), "")
	for {
		text = strings.TrimLeft(text, padding)
		var quoted string
		if strings.HasPrefix(text, `"`) {
			quoted, text = t.cutQuoted(text[1:])
		}
		end := strings.IndexAny(text, ends)
		if end < 0 {
			end = len(text)
		}
		if len(cells) <= maxMetrics {
			cells = append(cells, strings.TrimSpace(quoted+text[:end]))
		}
		if end == len(text) || text[end] == '\n' {
			return cells, text[min(end+1, len(text)):]
		}
		text = text[end+1:]
	}
}

// cutQuoted reads on from an opening quote.
func (t *table) cutQuoted(text string) (cell, rest string) {
	for i := 0; i < len(text); i++ {
		if strings.HasPrefix(text[i:], `""`) {
			i++
		} else if text[i] == '"' {
			return strings.ReplaceAll(text[:i], `""`, `"`), text[i+1:]
		}
	}
	t.unclosed = true
	return text, ""
}

func (t *table) answer() (Answer, error) {
	names, values, err := t.rows()
	if err != nil {
		return nil, err
	}
	var answer Answer
	named := map[string]bool{}
	for i, name := range names {
		if name == "" {
			continue
		}
		// Among semicolons a comma is a decimal one.
		if groupedNumber().MatchString(values[i]) && (t.delimiter != ';' || strings.Trim(values[i], digits+"+-") != ",") {
			return nil, fmt.Errorf("the column %.40q has %.40q, which may have its thousands marked: write plain digits, with a decimal point", name, values[i])
		}
		value, ok := readCell(values[i])
		if !ok {
			continue
		}
		if named[name] {
			return nil, fmt.Errorf("two columns are named %.40q: give each a name of its own", name)
		}
		named[name] = true
		answer = append(answer, field{key: []byte(name), value: value, metric: true})
	}
	if len(answer) == 0 {
		return nil, errNoNumber
	}
	return answer, nil
}

// rows returns the header and the last row, which have one length.
func (t *table) rows() (names, values []string, err error) {
	names, values = t.header, t.last
	isNumber := func(cell string) bool {
		x, ok := readCell(cell)
		return ok && !math.IsNaN(x)
	}
	if slices.ContainsFunc(names, isNumber) {
		if commented, _ := t.cutRow(nil, t.comment); t.comment != "" && len(commented) == len(names) {
			if values == nil {
				values = names
			}
			names = commented
		}
	}
	// A delimiter at the end of the header adds no column.
	for len(names) > len(values) && len(values) > 0 && names[len(names)-1] == "" {
		names = names[:len(names)-1]
	}
	switch {
	case t.unclosed:
		return nil, nil, errors.New("a quote is never closed")
	case t.widest > maxMetrics:
		return nil, nil, fmt.Errorf("it has more than %d columns: write fewer", maxMetrics)
	case values == nil || slices.ContainsFunc(names, isNumber):
		// A row of values taken for the header would give each replication other metrics.
		return nil, nil, errors.New("it needs a header that gives every column a name that is not a number, and a row of values under that")
	case len(values) != len(names):
		return nil, nil, fmt.Errorf("its header has %d columns and its last row has %d: end it with a whole row", len(names), len(values))
	}
	return names, values, nil
}

// readCell reads a number that may have a decimal comma.
func readCell(cell string) (float64, bool) {
	return readNumber(strings.Replace(cell, ",", ".", 1))
}
