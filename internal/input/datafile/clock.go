package datafile

import (
	"math"
	"strings"
	"time"
)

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

	stamps stampReader
	// firstYear is that in which a log with no years begins. It moves, once, so
	// that a 29 February falls in a leap year.
	firstYear    int
	leapt, moved bool

	begun       bool
	origin, now time.Time
	// last is the stamp of the last row kept, and next that just read. Each has
	// the count of midnights or New Years that it does not itself show.
	last, next struct {
		stamp
		turns int
	}
}

func newClock(t *Table) *clock {
	return &clock{table: t, firstYear: leapYear + 1, monthFirst: t.options.Dates == "mdy", settled: t.options.Dates != ""}
}

func (c *clock) read(cell string, line int) bool {
	s, ok := c.stamps.read(cell)
	if !ok {
		// Hours run on past 24 in a timetable, and in a time since the start.
		d, isDuration := readDuration(cell)
		s = stamp{year: 2000, month: 1, day: 1, sinceMidnight: time.Duration(math.Round(d.seconds*1e6)) * time.Microsecond}
		ok = isDuration && !d.short && 0 <= d.seconds && d.seconds < 1e9 && strings.Count(cell, ":") == 2
	}
	if !ok || c.begun && (s.dated != c.last.dated || s.yeared != c.last.yeared) {
		return false
	}
	// Points put the day first, unless the option says otherwise.
	s.swappable = s.swappable && (!s.dotted || c.table.options.Dates != "")
	if s.swappable && !c.settled {
		c.see(s, witness{line, cell})
	}
	c.next.stamp, c.next.turns = s, c.turns(s)
	switch {
	case !s.dated:
		s.sinceMidnight += time.Duration(c.next.turns) * day
	case !s.yeared:
		if s.month == 2 && s.day == 29 && !c.leapt {
			c.firstYear, c.leapt, c.moved = leapYear-c.next.turns, true, true
		}
		s.year = c.firstYear + c.next.turns
	}
	c.now, ok = s.instant(c.monthFirst)
	return ok
}

const day = 24 * time.Hour

// turns takes a step back of over half a day or year for the start of the next,
// and a step forward of nearly a whole one for a late row from the one before.
func (c *clock) turns(s stamp) int {
	turns := c.last.turns
	switch {
	case !c.begun || s.yeared:
		return 0
	case s.dated:
		step := s.month - c.last.month
		return turns + rank(step < -6) - rank(step == 11 && turns > 0)
	}
	step := s.sinceMidnight - c.last.sinceMidnight
	return turns + rank(step < -day/2) - rank(step > day-time.Hour && turns > 0)
}

// rewind starts a pass over the rows.
func (c *clock) rewind() { c.begun, c.moved = false, false }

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
	c.last = c.next
	if !c.begun {
		c.begun, c.origin = true, c.now
	}
	return secondsBetween(c.origin, c.now)
}

func secondsBetween(from, to time.Time) float64 {
	return float64(to.Unix()-from.Unix()) + float64(to.Nanosecond()-from.Nanosecond())/1e9
}

// settle fixes the order of day and month, and reports whether the guess was
// wrong. Within a single day the order changes nothing.
func (c *clock) settle() (wrong bool, err error) {
	t := c.table
	if c.settled {
		return c.moved, nil
	}
	c.settled, c.monthFirst = true, c.monthOnly.line > 0
	remedy := "say which comes first, with " + t.options.spell("dates", "dmy") + " or " + t.options.spell("dates", "mdy")
	switch {
	case c.dayOnly.line > 0 && c.monthOnly.line > 0:
		err = t.errorf(c.monthOnly.line, "%q has its month first, but %q on line %d its day; write them one way", c.monthOnly.cell, c.dayOnly.cell, c.dayOnly.line)
	case c.dayOnly.line == 0 && c.monthOnly.line == 0 && c.varied:
		err = t.errorf(c.either.line, "%q is ambiguous: its day or its month could come first; %s", c.either.cell, remedy)
	}
	return c.monthFirst || c.moved, err
}
