package datafile

import (
	"slices"
	"strconv"
)

// A Type is how a column is to be read.
type Type uint8

// The types. A Time is a number, or a timestamp in seconds from the first row's.
const (
	Number Type = iota
	Time
	Text
)

// A Column is one that is wanted.
type Column struct {
	Index int
	Type  Type
	// Optional keeps a row in which it is missing, as NaN or "".
	Optional bool
	// Listed says that the values were chosen, not measured, so the last may well be the sum of the others.
	Listed bool
}

// An Origin says where a selection's column came from.
type Origin struct {
	// Name is empty if the column has none, and Number counts from 1.
	Name   string
	Number int
	// Unit is empty if the file does not show one.
	Unit string
}

// A Selection is the rows that have all the columns wanted.
type Selection struct {
	// Lines has each row's line. Numbers and Texts have an entry for each column
	// wanted, of which only the one for its type is filled.
	Lines   []int
	Numbers [][]float64
	Texts   [][]string
	Skipped Skipped
	// Columns has an entry for each column wanted.
	Columns []Origin
	// Warnings are readings that the user may not have meant. Each names the file, and the remedy.
	Warnings []string
	// Plain says that every row of a simple table of numbers was read, with nothing to judge.
	Plain bool
	// gaps counts the rows skipped only because a value is missing.
	gaps int
}

// Numbers selects one column of numbers, named as for Find.
func (t *Table) Numbers(column string) (*Selection, error) {
	index, err := t.Find(column)
	if err != nil {
		return nil, err
	}
	s, err := t.Select(Column{Index: index})
	if named := t.named(column); err == nil && len(named) == 1 && named[0] != index {
		s.Warnings = append(s.Warnings, t.sayf(0, "column %s is read by its number; for the one headed %s, give %s", t.label(index), column, t.options.spell("column", strconv.Itoa(named[0]+1))))
	}
	return s, err
}

// Select reads some columns. It returns at least one row, and no infinite number.
func (t *Table) Select(columns ...Column) (*Selection, error) {
	readers := make([]*reader, len(columns))
	for i, c := range columns {
		readers[i] = t.newReader(c)
	}
	// A column is read on a guess at its spelling, and again if that proves wrong.
	for {
		s, err := t.collect(readers, 0)
		again := false
		for _, r := range readers {
			if err == nil {
				var wrong bool
				wrong, err = r.settle()
				again = again || wrong
			}
		}
		switch {
		case err != nil:
			return nil, err
		case again:
		case len(s.Lines) > 0:
			return t.finish(s, readers)
		case s.Skipped.Count > 0:
			return nil, t.errorf(s.Skipped.Lines[0], "no row can be used: %s; choose another column, or correct this one (numbers take no unit, as in 1234.5)", s.Skipped.Reason)
		default:
			return nil, t.errorf(0, "the file holds only a header; add a row of numbers")
		}
	}
}

// finish refuses a few survivors, which are no fair sample of the file.
func (t *Table) finish(s *Selection, readers []*reader) (*Selection, error) {
	const tolerated = 3
	if s.Skipped.Count-s.gaps-t.dropped.Count > max(len(s.Lines), tolerated) {
		return nil, t.errorf(s.Skipped.Lines[0], "only %d of %d rows can be used: %s; correct or remove the others, or choose another column",
			len(s.Lines), len(s.Lines)+s.Skipped.Count, s.Skipped.Reason)
	}
	s.Warnings = append(slices.Clone(t.warnings), s.Warnings...)
	for i, r := range readers {
		s.Columns = append(s.Columns, r.origin())
		s.Warnings = append(s.Warnings, r.finder.doubts(t, r.mark)...)
		if r.Type == Time && r.clock == nil {
			if err := t.convertSerials(r.Index, s.Numbers[i], s.Lines[0]); err != nil {
				return nil, err
			}
		}
	}
	s.Plain = t.plain() && s.Skipped.Count == 0 && len(s.Warnings) == 0
	return s, nil
}

// collect makes one pass over the rows, up to the line end if that is not 0.
func (t *Table) collect(readers []*reader, end int) (*Selection, error) {
	s := &Selection{Numbers: make([][]float64, len(readers)), Texts: make([][]string, len(readers)), Skipped: t.dropped}
	s.Skipped.Lines = slices.Clone(s.Skipped.Lines)
	sieve := t.newSieve(readers)
	for _, c := range readers {
		if c.clock != nil {
			c.clock.rewind()
		}
	}
	for r := range t.rows {
		if end > 0 && r.line >= end {
			break
		}
		if r.comment {
			var data bool
			r, data = sieve.comment(r)
			if !data {
				continue
			}
		}
		if blank := r.blank(); blank || r.line < t.start {
			sieve.parted = blank
			continue
		}
		if end == 0 && sieve.begins(r, readers, s) {
			return t.collectFirst(readers, sieve.lookout)
		}
		if err := sieve.take(r, readers, s); err != nil {
			return nil, err
		}
	}
	s.Warnings = sieve.warnings()
	sieve.dropTotals(s, readers)
	return s, nil
}

// collectFirst reads the rows again, and stops above a second table.
func (t *Table) collectFirst(readers []*reader, second lookout) (*Selection, error) {
	s, err := t.collect(readers, second.from)
	if err != nil {
		return nil, err
	}
	line := second.heading.line
	s.Warnings = append(s.Warnings, t.sayf(line, "a second table begins here, and is not read; to read it instead, give %s, and to pool the two, remove this line",
		t.options.spell("header", strconv.Itoa(line))))
	return s, nil
}

// take adds a row to the selection, or to its skipped rows.
func (s *sieve) take(r row, readers []*reader, into *Selection) error {
	label, suspect, total := s.labelOf(r)
	if total {
		s.breaks = append(s.breaks, len(into.Lines))
	}
	if fault, err := s.fault(r, total); err != nil {
		return err
	} else if fault != "" {
		into.Skipped.add(r.line, func() string { return fault })
		s.noteSkipped(r)
		return nil
	}
	for _, c := range readers {
		if !c.read(r) {
			into.Skipped.add(r.line, c.complaint)
			into.gaps += rank(c.gap(r))
			s.noteSkipped(r)
			return nil
		}
	}
	if err := s.checkUnits(r); err != nil {
		return err
	}
	if suspect {
		s.suspect(len(into.Lines), label)
	}
	if len(r.cells) < s.width && s.separator == spaces && s.needed > 0 && !s.named[0] {
		s.ragged.add(r.line)
	}
	into.Lines = push(into.Lines, r.line, s.mostRows)
	for i, c := range readers {
		if c.Type == Text {
			into.Texts[i] = push(into.Texts[i], c.cell, s.mostRows)
		} else {
			into.Numbers[i] = push(into.Numbers[i], c.keep(), s.mostRows)
		}
	}
	return nil
}

// push doubles a full list, where append would copy a long one far more often.
// One that has proved long goes at once to the most that it may need.
func push[T any](list []T, x T, most int) []T {
	const long = 4096
	if n := len(list); n == cap(list) {
		room := 2*n + 1
		if n >= long && most > n {
			room = most
		}
		list = append(make([]T, 0, room), list...)
	}
	return append(list, x)
}
