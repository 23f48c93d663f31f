// Package datafile reads columns of numbers from tables in plain text: values
// separated by commas, tabs or spaces, with or without a header. Blank lines
// and lines that begin with # are ignored.
//
// What it does not understand it refuses, rather than guess: semicolons,
// decimal commas, missing values, rows of unequal length and JSON.
package datafile

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// Table is a table whose rows all have the same number of columns. It is immutable.
type Table struct {
	file string
	// text has its comments blanked, so lines keep their numbers. Splitting it
	// again for each column asked for takes far less memory than keeping cells.
	text      string
	separator rune     // ' ' stands for any run of white space
	header    []string // nil if there is none
	numeric   []bool   // by column: whether it holds any number
}

// Read parses the contents of a file. The name serves only for messages.
func Read(name string, data []byte) (*Table, error) {
	text, err := Decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	t := &Table{file: name}
	leading := t.setText(text)
	if len(leading) == 0 {
		return nil, fmt.Errorf("%s: the file holds no data; add a row of numbers", name)
	}
	if err := t.chooseSeparator(leading[0], leading[len(leading)-1]); err != nil {
		return nil, err
	}
	if err := t.survey(); err != nil {
		return nil, err
	}
	return t, nil
}

func (t *Table) errorf(line int, format string, args ...any) error {
	return fmt.Errorf("%s:%d: %s", t.file, line, fmt.Sprintf(format, args...))
}

type numberedLine struct {
	number int
	text   string
}

// setText keeps text with its comments and empty rows blanked, and returns the
// first two lines that remain.
func (t *Table) setText(text string) (leading []numberedLine) {
	var kept strings.Builder
	kept.Grow(len(text) + 1)
	number := 0
	for line := range strings.SplitSeq(text, "\n") {
		number++
		if bare := strings.TrimSpace(line); strings.Trim(bare, ",") != "" && bare[0] != '#' {
			kept.WriteString(line)
			if len(leading) < 2 {
				leading = append(leading, numberedLine{number, bare})
			}
		}
		kept.WriteByte('\n')
	}
	t.text = kept.String()
	return leading
}

// chooseSeparator decides by the first two lines, which may be the same one.
func (t *Table) chooseSeparator(first, second numberedLine) error {
	const remedy = "save the table with commas or tabs between columns and points in decimals"
	whole, bare := strings.TrimSpace(t.text), unquoted(first.text)
	switch {
	case strings.ContainsAny(whole[:1], "[{") && strings.ContainsAny(whole[len(whole)-1:], "]}"):
		return t.errorf(first.number, "this is JSON, not a table; %s", remedy)
	case strings.Contains(bare, "\t"):
		t.separator = '\t'
	case strings.Contains(bare, ";"):
		return t.errorf(first.number, "the columns are separated by semicolons; %s", remedy)
	case hasDecimalCommas(first.text):
		return t.errorf(first.number, "the numbers have commas in them; %s", remedy)
	case strings.Contains(bare, ","):
		t.separator = ','
	case strings.Contains(unquoted(second.text), ";"):
		return t.errorf(second.number, "the columns are separated by semicolons; %s", remedy)
	case len(strings.Fields(second.text)) == 1:
		t.separator = '\t' // one column, whose name may hold spaces
	default:
		t.separator = ' '
	}
	return nil
}

// unquoted drops what stands between double quotes.
func unquoted(line string) string {
	var outside strings.Builder
	for line != "" {
		before, after, _ := strings.Cut(line, `"`)
		outside.WriteString(before)
		_, line, _ = strings.Cut(after, `"`)
	}
	return outside.String()
}

// hasDecimalCommas recognises a line such as "0 44,61", which would pass for
// the two values "0 44" and "61".
func hasDecimalCommas(line string) bool {
	words := strings.Fields(line)
	return len(words) > 1 && strings.Contains(line, ",") && !slices.ContainsFunc(words, func(word string) bool {
		return strings.Trim(word, ",") != word || !isNumber(strings.Replace(word, ",", ".", 1))
	})
}

// survey checks the rows' lengths, and finds the header and the numeric columns.
func (t *Table) survey() error {
	var first []string
	err := t.eachRow(func(line int, cells []string) error {
		if first == nil {
			first, t.numeric = slices.Clone(cells), make([]bool, len(cells))
			return nil
		}
		if len(cells) != len(first) {
			return t.errorf(line, "this row has %d columns but the first has %d; "+
				"make them agree, write decimals with a point, and begin notes with #", len(cells), len(first))
		}
		t.noteNumbers(cells)
		return nil
	})
	if t.isHeader(first) {
		t.header = first
	} else {
		t.noteNumbers(first)
	}
	return err
}

func (t *Table) noteNumbers(cells []string) {
	for i, cell := range cells {
		t.numeric[i] = t.numeric[i] || isNumber(cell)
	}
}

// isHeader reports whether the first row has a name above numbers, or else
// names and no number.
func (t *Table) isHeader(first []string) bool {
	for i, cell := range first {
		if t.numeric[i] && isName(cell) {
			return true
		}
	}
	return slices.ContainsFunc(first, isName) && !slices.ContainsFunc(first, isNumber)
}

// eachRow visits the rows, the header included, with their cells trimmed. The
// slice is valid only during the visit.
func (t *Table) eachRow(visit func(line int, cells []string) error) error {
	if t.separator == ' ' {
		return t.eachSpacedRow(visit)
	}
	r := csv.NewReader(strings.NewReader(t.text))
	r.Comma, r.FieldsPerRecord, r.ReuseRecord, r.TrimLeadingSpace = t.separator, -1, true, t.separator == ','
	for {
		cells, err := r.Read()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if bad, ok := errors.AsType[*csv.ParseError](err); ok {
			return t.errorf(bad.StartLine, `a double quote is out of place; quote whole values, and write "" for a quote inside one`)
		}
		for i, cell := range cells {
			cells[i] = strings.TrimSpace(cell)
		}
		line, _ := r.FieldPos(0)
		if err := visit(line, cells); err != nil {
			return err
		}
	}
}

func (t *Table) eachSpacedRow(visit func(line int, cells []string) error) error {
	var cells []string
	number := 0
	for line := range strings.Lines(t.text) {
		number++
		cells = cells[:0]
		for cell := range strings.FieldsSeq(line) {
			cells = append(cells, strings.Trim(cell, `"`))
		}
		if len(cells) > 0 {
			if err := visit(number, cells); err != nil {
				return err
			}
		}
	}
	return nil
}
