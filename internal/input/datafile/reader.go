package datafile

import (
	"fmt"
	"math"
	"strings"
)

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
	// durations is set when numbers are wanted of a column such as 00:02:23. Its
	// first cells of two parts and of more are short and long.
	durations   bool
	short, long witness
	// shortForm is "m:ss" or "h:mm" if the options or the heading say which.
	shortForm string
	// signs holds the first currency sign, and the first that differs from it.
	signs [2]witness

	cell  string
	value float64
	// timed is set when the clock has read the cell, and absent when the missing option lists it.
	timed, absent bool
}

func (t *Table) newReader(c Column) *reader {
	r := &reader{Column: c, table: t, mark: point, settled: c.Type == Text || t.typed || t.options.Decimal != ""}
	if !t.typed && (t.options.Decimal == "comma" || !r.settled && t.marks == comma) {
		r.mark = comma
	}
	if c.Type == Time && t.kinds[c.Index] == timeKind {
		r.clock = newClock(t)
	}
	r.durations, r.shortForm = c.Type == Number && t.kinds[c.Index] == timeKind, t.options.Durations
	if r.durations && r.shortForm == "" {
		switch name := strings.ToLower(t.Names()[c.Index]); {
		case strings.Contains(name, "m:ss"):
			r.shortForm = "m:ss"
		case strings.Contains(name, "h:mm"):
			r.shortForm = "h:mm"
		}
	}
	return r
}

// read reports whether the row has what this column needs.
func (r *reader) read(from row) bool {
	r.cell, r.value, r.timed = "", math.NaN(), false
	if r.Index < len(from.cells) {
		r.cell = from.cells[r.Index]
	}
	r.absent = r.table.missing.has(r.cell, r.mark)
	switch {
	case r.absent:
		if r.Optional {
			r.cell = ""
		}
		return r.Optional
	case r.Type == Text:
		r.cell = strings.ReplaceAll(r.cell, "\u00a0", " ")
		return r.cell != "" || r.Optional
	case r.clock != nil:
		r.timed = r.clock.read(r.cell, from.line)
		return r.timed || r.Optional && isMissing(r.cell)
	case r.durations:
		return r.readDuration(from.line) || r.Optional && isMissing(r.cell)
	}
	n, simple := readSimple(r.cell)
	if !simple {
		n = r.readAmount(from.line)
	}
	r.finder.see(n, from.line, r.cell)
	if n.valid&r.mark == 0 {
		return r.Optional && isMissing(r.cell)
	}
	r.value = n.under(r.mark)
	return true
}

func (r *reader) readAmount(line int) number {
	n, sign := readAmount(r.cell)
	switch {
	case n.valid == 0 || sign == "" || sign == r.signs[0].cell:
	case r.signs[0].line == 0:
		r.signs[0] = witness{line, sign}
	case r.signs[1].line == 0:
		r.signs[1] = witness{line, sign}
	}
	return n
}

func (r *reader) readDuration(line int) bool {
	d, ok := readDuration(r.cell)
	if !ok && r.cell != "0" {
		return false
	}
	first := &r.long
	if d.short {
		first = &r.short
	}
	if ok && first.line == 0 {
		*first = witness{line, r.cell}
	}
	r.value = d.seconds
	if d.short && r.shortForm == "h:mm" {
		r.value *= 60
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

// gap reports whether the row just refused lacks the value, and is otherwise sound.
func (r *reader) gap(from row) bool {
	return r.absent || len(from.cells) > 1 && r.cell == "" || r.cell != "" && isMissing(r.cell)
}

func (r *reader) complaint() string {
	column, what := r.table.label(r.Index), "is not a number"
	switch {
	case r.cell == "":
		return fmt.Sprintf("column %s is empty", column)
	case r.absent:
		what = "stands for a missing value"
	case r.clock != nil:
		what = "is not a time"
	case r.long.line+r.short.line > 0:
		what = "is not a duration such as 0:02:23"
	}
	return fmt.Sprintf("column %s holds %.40q, which %s", column, r.cell, what)
}

// settle fixes the column's spelling, and reports whether the guess was wrong.
func (r *reader) settle() (wrong bool, err error) {
	t := r.table
	switch {
	case r.clock != nil:
		return r.clock.settle()
	case r.signs[1].line > 0:
		return false, t.errorf(r.signs[1].line, "this value is in %s, but that on line %d is in %s; write them all in one currency", r.signs[1].cell, r.signs[0].line, r.signs[0].cell)
	case r.short.line > 0 && r.long.line == 0 && r.shortForm == "":
		return false, t.errorf(r.short.line, "%q is ambiguous: it could be minutes and seconds, or hours and minutes; say which, with %s or %s",
			r.short.cell, t.options.spell("durations", "m:ss"), t.options.spell("durations", "h:mm"))
	case t.options.Decimal != "" && !t.typed:
		return false, r.finder.check(t, r.mark)
	case r.settled:
		return false, nil
	}
	guess := r.mark
	r.mark, err = r.finder.decide(t)
	r.settled = true
	return r.mark != guess, err
}

func (r *reader) origin() Origin {
	o := Origin{Name: r.table.Names()[r.Index], Number: r.Index + 1, Unit: r.table.UnitOf(r.Index)}
	switch {
	case r.durations, r.clock != nil:
		o.Unit = "s"
	case r.signs[0].line > 0:
		o.Unit = r.signs[0].cell
	}
	return o
}
