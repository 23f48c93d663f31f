package datafile

import "time"

// A clock reads a column of timestamps as seconds from the first. It subtracts
// before it rounds, so nanoseconds are not lost to the years since 1970.
type clock struct {
	table *Table
	// monthFirst is a guess until settled is set.
	monthFirst, settled bool
	// Each witness is the first date that can be read only so, or either way.
	dayOnly, monthOnly, either witness
	// varied is set once the dates that can be read either way are not all one.
	varied bool
	first  stamp

	begun       bool
	origin, now time.Time
}

func newClock(t *Table) *clock {
	return &clock{table: t, monthFirst: t.options.Dates == "mdy", settled: t.options.Dates != ""}
}

func (c *clock) read(cell string, line int) bool {
	s, ok := readStamp(cell)
	if !ok {
		return false
	}
	if s.swappable && !c.settled {
		c.see(s, witness{line, cell})
	}
	c.now, ok = s.instant(c.monthFirst)
	return ok
}

func (c *clock) see(s stamp, w witness) {
	_, byDay := s.instant(false)
	_, byMonth := s.instant(true)
	sort := &c.either
	switch {
	case byDay && byMonth:
		if c.either.line == 0 {
			c.first = s
		}
		c.varied = c.varied || s.day != c.first.day || s.month != c.first.month || s.year != c.first.year
	case byDay:
		sort = &c.dayOnly
	case byMonth:
		sort = &c.monthOnly
	default:
		return
	}
	if sort.line == 0 {
		*sort = w
	}
}

// keep returns the time just read, for a row that is kept.
func (c *clock) keep() float64 {
	if !c.begun {
		c.begun, c.origin = true, c.now
	}
	return float64(c.now.Unix()-c.origin.Unix()) + float64(c.now.Nanosecond()-c.origin.Nanosecond())/1e9
}

// settle fixes the order of day and month, and reports whether the guess was
// wrong. Within a single day the order changes nothing.
func (c *clock) settle() (wrong bool, err error) {
	t := c.table
	if c.begun = false; c.settled {
		return false, nil
	}
	c.settled, c.monthFirst = true, c.monthOnly.line > 0
	remedy := "say which comes first, with " + t.options.spell("dates", "dmy") + " or " + t.options.spell("dates", "mdy")
	switch {
	case c.dayOnly.line > 0 && c.monthOnly.line > 0:
		err = t.errorf(c.monthOnly.line, "%q has its month first, but %q on line %d its day; write them one way", c.monthOnly.cell, c.dayOnly.cell, c.dayOnly.line)
	case c.dayOnly.line == 0 && c.monthOnly.line == 0 && c.varied:
		err = t.errorf(c.either.line, "%q is ambiguous: its day or its month could come first; %s", c.either.cell, remedy)
	}
	return c.monthFirst, err
}
