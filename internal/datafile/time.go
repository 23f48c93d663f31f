package datafile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Header returns the names of the columns, or nil if they have none.
func (t *Table) Header() []string { return slices.Clone(t.header) }

// Times returns a column of instants, and the line of each. They are at least
// one, not negative, and never go back. Numbers stand as they are. Timestamps,
// such as 2024-03-01 09:30:00.25, count in seconds from the first, and are in
// UTC unless they give an offset. The column is named as for Numbers.
func (t *Table) Times(column string) (times []float64, lines []int, err error) {
	index, err := t.find(strings.TrimSpace(column))
	if err != nil {
		return nil, nil, err
	}
	var c clock
	skip := t.header != nil
	err = t.eachRow(func(line int, cells []string) error {
		if skip {
			skip = false
			if _, stamped := parseTimestamp(cells[index]); !stamped {
				return nil
			}
		}
		x, fault := c.read(cells[index])
		if fault != "" {
			return t.errorf(line, "column %s %s", t.label(index), fault)
		}
		times, lines = append(times, x), append(lines, line)
		return nil
	})
	if err != nil {
		return nil, nil, err
	}
	if len(times) == 0 {
		return nil, nil, fmt.Errorf("%s: the file holds only a header; add a row of times", t.file)
	}
	return times, lines, nil
}

// A clock reads a column of times. The first decides whether all are timestamps.
type clock struct {
	stamped bool
	origin  time.Time
	// last is the previous time, and written its cell, or "" before the first.
	last    float64
	written string
}

// read returns a cell's time, or else the cause and remedy of its fault.
func (c *clock) read(cell string) (x float64, fault string) {
	if c.written == "" {
		c.origin, c.stamped = parseTimestamp(cell)
	}
	x, ok := c.value(cell)
	switch {
	case !ok && isNonValue(cell):
		return 0, diagnose(cell)
	case !ok:
		return 0, fmt.Sprintf("holds %.40q, which is not a time here; write all as numbers, or all like 2024-03-01 09:30:00.25", cell)
	case x < c.last && c.written != "":
		return 0, fmt.Sprintf("is out of order: %.40q comes after %.40q; sort the rows by time", cell, c.written)
	case x < 0:
		return 0, fmt.Sprintf("holds the negative time %.40s; count from 0", cell)
	}
	c.last, c.written = x, cell
	return x, ""
}

func (c *clock) value(cell string) (float64, bool) {
	if !c.stamped {
		return parseNumber(cell)
	}
	at, ok := parseTimestamp(cell)
	if !ok || at.Before(c.origin) {
		return -1, ok
	}
	// Subtracting as integers leaves one rounding, that of the decimal.
	seconds, nanoseconds := at.Unix()-c.origin.Unix(), at.Nanosecond()-c.origin.Nanosecond()
	if nanoseconds < 0 {
		seconds, nanoseconds = seconds-1, nanoseconds+1e9
	}
	x, err := strconv.ParseFloat(fmt.Sprintf("%d.%09d", seconds, nanoseconds), 64)
	return x, err == nil
}

// Each layout with seconds also takes decimals after them.
var timestampLayouts = []string{
	"2006-01-02T15:04:05", time.RFC3339, "2006-01-02T15:04:05Z0700", "2006-01-02T15:04:05Z07",
	"2006-01-02T15:04", "2006-01-02T15:04Z07:00", time.DateOnly,
}

func parseTimestamp(cell string) (time.Time, bool) {
	cell = strings.TrimSuffix(strings.ToUpper(cell), " UTC")
	cell = strings.ReplaceAll(strings.Replace(cell, " ", "T", 1), " ", "")
	for _, layout := range timestampLayouts {
		if at, err := time.Parse(layout, cell); err == nil {
			return at, true
		}
	}
	return time.Time{}, false
}
