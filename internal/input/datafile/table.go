// Package datafile reads tables as people and programs save them: text with any
// usual separator, encoding and way of writing numbers, JSON, and xlsx.
//
// It finds the table among titles, notes and stray lines, and counts the rows
// that it passes over. What could be read in two ways it refuses, naming the
// option that settles it.
package datafile

import (
	"fmt"
	"iter"
	"slices"
	"strings"
)

// Options settle what a file leaves open. The zero value settles nothing.
type Options struct {
	// Decimal is "point" or "comma": the mark before a number's fraction.
	Decimal string
	// Dates is "dmy" or "mdy": the order in a date such as 03/04/2024.
	Dates string
	// Sheet is a workbook's sheet, by name or by number from 1.
	Sheet string
	// Encoding names the code page of text that is not Unicode.
	Encoding string
	// Missing lists the values that stand for none, one to a line.
	Missing string
	// Header is the line that names the columns, or "none".
	Header string
	// Durations is "m:ss" or "h:mm": the parts of a duration such as 2:23.
	Durations string
	// MostBytes bounds a compressed file's content. 0 means no bound.
	MostBytes int64
	// Flags makes messages spell an option as a flag, not as a study's key.
	Flags bool
}

// spell returns an option with a value, as the user would give it.
func (o Options) spell(name, value string) string {
	if o.Flags {
		return "--" + name + " " + value
	}
	return name + ": " + value
}

// A row is the trimmed cells that begin on a line. The slice is reused.
type row struct {
	line  int
	cells []string
	// comment is set when the line began with a mark that makes it one.
	comment bool
	// glued is the number of that mark, from 1, if no space follows it.
	glued uint8
	// cut is set on a last line that has no line end.
	cut bool
	// total is set when the format itself shows that the row sums up others, as a SUM formula does.
	total bool
}

// A Table is immutable.
type Table struct {
	file    string
	options Options
	missing placeholders
	// rows gives every row of the file, blank ones too. Reading them again for
	// each selection takes far less memory than keeping the cells.
	rows iter.Seq[row]
	// withHeader is set when rows leaves out a header, which in JSON may share
	// its line with data. It gives the header too.
	withHeader iter.Seq[row]
	// separator is that of a text file, and 0 for any other.
	separator rune
	// mostRows bounds the rows of a text file, and is 0 for any other.
	mostRows int
	// maybeSingle is set when each line could also be read as one number.
	maybeSingle bool
	// typed is set when numbers have one spelling only, as in JSON.
	typed bool
	// Unit is that of the values, when the format fixes it.
	Unit string
	// dropped is what the format itself left out, such as a broken line of JSON.
	dropped Skipped
	// records is set when the table came from a list of JSON records. See Having.
	records *jsonRecords
	// warnings go with every selection.
	warnings []string
	layout
}

// Read finds the table in a file's content. The name serves only for messages.
func Read(name string, data []byte, options Options) (*Table, error) {
	t := &Table{file: name, options: options, missing: newPlaceholders(options.Missing)}
	if err := t.read(data); err != nil {
		return nil, err
	}
	if err := t.checkHeader(); err != nil {
		return nil, err
	}
	if t.width == 0 {
		return nil, t.errorf(0, "the file holds no data; add a row of numbers")
	}
	return t.datesApart(), nil
}

// warnf notes a reading of the file that the user may not have meant, at a line
// or at 0. It is for the time before Read returns.
func (t *Table) warnf(line int, format string, args ...any) {
	t.warnings = append(t.warnings, t.sayf(line, format, args...))
}

// sayf places a warning as errorf does an error.
func (t *Table) sayf(line int, format string, args ...any) string {
	return t.errorf(line, format, args...).Error()
}

// errorf places an error at a line, or at the whole file if that is 0.
func (t *Table) errorf(line int, format string, args ...any) error {
	if line == 0 {
		return fmt.Errorf("%s: %s", t.file, fmt.Sprintf(format, args...))
	}
	return fmt.Errorf("%s:%d: %s", t.file, line, fmt.Sprintf(format, args...))
}

// Names returns a name for each column, empty where it has none.
func (t *Table) Names() []string {
	names := make([]string, t.width)
	if len(t.headers) > 0 {
		copy(names, t.headers[0].cells)
	}
	return names
}

// Headless returns the table with its header taken as a row of data. In a table
// of names alone, only the caller can tell which it is.
func (t *Table) Headless() *Table {
	headless := *t
	if len(t.headers) > 0 && !t.headers[0].comment {
		headless.start, headless.headers = t.headers[0].line, nil
		if t.top > 0 {
			headless.start = min(headless.start, t.top)
		}
		if t.withHeader != nil {
			headless.rows = t.withHeader
		}
	}
	return &headless
}

// mostLinesTold is how many skipped lines are named.
const mostLinesTold = 10

// Skipped counts the rows that were passed over, blank ones and comments apart.
type Skipped struct {
	Count int
	// Lines holds the first few, and Reason says what was wrong with the first.
	Lines  []int
	Reason string
}

// add takes lines in any order, since a format drops some before rows are read.
func (s *Skipped) add(line int, reason func() string) {
	s.Count++
	at, _ := slices.BinarySearch(s.Lines, line+1)
	if at == 0 {
		s.Reason = reason()
	}
	if at < mostLinesTold {
		s.Lines = slices.Insert(s.Lines[:min(len(s.Lines), mostLinesTold-1)], at, line)
	}
}

// String describes them, as in: skipped 2 rows, at lines 7, 9 (line 7: ...).
func (s Skipped) String() string {
	switch s.Count {
	case 0:
		return "skipped nothing"
	case 1:
		return fmt.Sprintf("skipped line %d: %s", s.Lines[0], s.Reason)
	default:
		return fmt.Sprintf("skipped %d rows, at lines %s (line %d: %s)", s.Count, s.list(), s.Lines[0], s.Reason)
	}
}

func (s Skipped) list() string {
	list := strings.ReplaceAll(strings.Trim(fmt.Sprint(s.Lines), "[]"), " ", ", ")
	if s.Count > len(s.Lines) {
		list += ", …"
	}
	return list
}

// plain reports whether the table is text, in columns of numbers alone that do not go by their place on the line.
func (t *Table) plain() bool {
	parted := t.separator != 0 && (t.separator != spaces || t.width == 1)
	return parted && !slices.ContainsFunc(t.kinds, func(k kind) bool { return k != numberKind })
}
