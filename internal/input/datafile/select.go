package datafile

import (
	"fmt"
	"math"
	"slices"
	"strings"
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
	// gaps counts the rows skipped only because a value is missing.
	gaps int
}

// Numbers selects one column of numbers, named as for Find.
func (t *Table) Numbers(column string) (*Selection, error) {
	index, err := t.Find(column)
	if err != nil {
		return nil, err
	}
	return t.Select(Column{Index: index})
}

// Select reads some columns. It returns at least one row, and no infinite number.
func (t *Table) Select(columns ...Column) (*Selection, error) {
	readers := make([]*reader, len(columns))
	for i, c := range columns {
		readers[i] = t.newReader(c)
	}
	// A column is read on a guess at its spelling, and again if that proves wrong.
	for {
		s, err := t.collect(readers)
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
		s.Columns = append(s.Columns, Origin{Name: t.Names()[r.Index], Number: r.Index + 1, Unit: t.UnitOf(r.Index)})
		if r.Type == Time && r.clock == nil {
			if err := t.convertSerials(r.Index, s.Numbers[i], s.Lines[0]); err != nil {
				return nil, err
			}
		}
	}
	return s, nil
}

func (t *Table) collect(readers []*reader) (*Selection, error) {
	s := &Selection{Numbers: make([][]float64, len(readers)), Texts: make([][]string, len(readers)), Skipped: t.dropped}
	s.Skipped.Lines = slices.Clone(s.Skipped.Lines)
	sieve := t.newSieve(readers)
	for _, c := range readers {
		if c.clock != nil {
			c.clock.rewind()
		}
	}
	for r := range t.rows {
		if r.line < t.start || r.comment || r.blank() {
			continue
		}
		if fault, err := sieve.fault(r); err != nil {
			return nil, err
		} else if fault != "" {
			s.Skipped.add(r.line, func() string { return fault })
			continue
		}
		if i := slices.IndexFunc(readers, func(c *reader) bool { return !c.read(r) }); i >= 0 {
			s.Skipped.add(r.line, readers[i].complaint)
			s.gaps += rank(len(r.cells) > 1 && readers[i].cell == "" || readers[i].cell != "" && isMissing(readers[i].cell))
			continue
		}
		if err := sieve.checkUnits(r); err != nil {
			return nil, err
		}
		s.Lines = push(s.Lines, r.line)
		for i, c := range readers {
			if c.Type == Text {
				s.Texts[i] = push(s.Texts[i], c.cell)
			} else {
				s.Numbers[i] = push(s.Numbers[i], c.keep())
			}
		}
	}
	return s, nil
}

// push doubles a full list, where append would copy a long one far more often.
func push[T any](list []T, x T) []T {
	if len(list) == cap(list) {
		list = slices.Grow(list, len(list))
	}
	return append(list, x)
}

// A reader reads one column, a row at a time.
type reader struct {
	Column
	table *Table
	// mark is a guess until settled is set.
	mark    marks
	settled bool
	finder  markFinder
	// clock is nil unless the column holds timestamps.
	clock *clock

	cell  string
	value float64
	// timed is set when the clock has read the cell.
	timed bool
}

func (t *Table) newReader(c Column) *reader {
	r := &reader{Column: c, table: t, mark: point, settled: c.Type == Text || t.typed || t.options.Decimal != ""}
	if !t.typed && (t.options.Decimal == "comma" || !r.settled && t.marks == comma) {
		r.mark = comma
	}
	if c.Type == Time && t.kinds[c.Index] == timeKind {
		r.clock = newClock(t)
	}
	return r
}

// read reports whether the row has what this column needs.
func (r *reader) read(from row) bool {
	if r.cell, r.value = "", math.NaN(); r.Index < len(from.cells) {
		r.cell = from.cells[r.Index]
	}
	switch {
	case r.Type == Text:
		r.cell = strings.ReplaceAll(r.cell, "\u00a0", " ")
		return r.cell != "" || r.Optional
	case r.clock != nil:
		r.timed = r.clock.read(r.cell, from.line)
		return r.timed || r.Optional && isMissing(r.cell)
	}
	n := readNumber(r.cell)
	r.finder.see(n, from.line, r.cell)
	if n.valid&r.mark == 0 {
		return r.Optional && isMissing(r.cell)
	}
	if r.value = n.byPoint; r.mark == comma {
		r.value = n.byComma
	}
	return true
}

// keep returns the value just read, for a row that is kept.
func (r *reader) keep() float64 {
	if r.timed {
		return r.clock.keep()
	}
	return r.value
}

func (r *reader) complaint() string {
	column, wanted := r.table.label(r.Index), "a number"
	if r.clock != nil {
		wanted = "a time"
	}
	if r.cell == "" {
		return fmt.Sprintf("column %s is empty", column)
	}
	return fmt.Sprintf("column %s holds %.40q, which is not %s", column, r.cell, wanted)
}

// settle fixes the column's spelling, and reports whether the guess was wrong.
func (r *reader) settle() (wrong bool, err error) {
	if r.clock != nil {
		return r.clock.settle()
	}
	if r.table.options.Decimal != "" && !r.table.typed {
		return false, r.finder.check(r.table, r.mark)
	}
	if r.settled {
		return false, nil
	}
	guess := r.mark
	r.mark, err = r.finder.decide(r.table)
	r.settled = true
	return r.mark != guess, err
}
