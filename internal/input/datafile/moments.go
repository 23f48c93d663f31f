package datafile

import (
	"fmt"
	"slices"
	"time"
)

// A moment is a column of timestamps that shares its origin with others. Its
// fields are places in a selection, which has read those columns as Text.
type moment struct {
	at int
	// date is the place of its dates, or -1.
	date int
	// follows is the earlier moment that a time of day with no date comes after, or -1.
	follows int
	form    timeForm
	// ends is set on the end of a span.
	ends bool
}

// A dateReader reads a column in which a cell is often the same as the one above.
type dateReader struct {
	*clock
	cell string
	ok   bool
}

func (r *dateReader) instant(cell string, line int) (time.Time, bool) {
	if cell != r.cell {
		r.cell = cell
		if len(cell) <= len("20060102") {
			cell = spellDate(cell)
		}
		r.ok = r.read(cell, line)
		if r.ok {
			r.keep()
		}
	}
	return r.now, r.ok
}

// calendar returns the place of the cells that give the moment's day.
func (m moment) calendar() int {
	if m.date >= 0 {
		return m.date
	}
	return m.at
}

// settleDates returns a clock for the order of day and month, and the year, that all the moments show together.
func (t *Table) settleDates(s *Selection, moments []moment) (*clock, error) {
	c := newClock(t)
	for _, m := range moments {
		cells := s.Texts[m.calendar()]
		if _, iso := readISO(cells[0]); iso || m.date < 0 && m.form == clockForm {
			continue
		}
		c.rewind()
		r := dateReader{clock: c}
		for row, cell := range cells {
			r.instant(cell, s.Lines[row])
		}
	}
	_, err := c.settle()
	c.rewind()
	return c, err
}

// readMoments turns the moments' texts into seconds from one origin, and skips the rows that lack one.
// It returns the lines on which an end was taken to be on the day after its start.
func (t *Table) readMoments(s *Selection, moments []moment) (overnight []int, err error) {
	settled, err := t.settleDates(s, moments)
	if err != nil {
		return nil, err
	}
	dates, clocks := make([]dateReader, len(moments)), make([]stampReader, len(moments))
	for i, m := range moments {
		own := *settled
		dates[i].clock, s.Numbers[m.at] = &own, make([]float64, len(s.Lines))
	}
	now := make([]time.Time, len(moments))
	var origin time.Time
	kept := 0
	for row, line := range s.Lines {
		bad, late := -1, false
		for i, m := range moments {
			ok := true
			if m.follows < 0 {
				now[i], ok = dates[i].instant(s.Texts[m.calendar()][row], line)
			}
			if !ok {
				bad = m.calendar()
				break
			}
			if m.date < 0 && m.follows < 0 {
				continue
			}
			clock, ok := clocks[i].read(s.Texts[m.at][row])
			if !ok || clock.dated {
				bad = m.at
				break
			}
			if m.follows < 0 {
				now[i] = now[i].Truncate(day).Add(clock.sinceMidnight)
				continue
			}
			from := now[m.follows]
			now[i] = from.Add(stepTo(clock.sinceMidnight, from.Sub(from.Truncate(day))))
			late = late || m.ends && now[i].Truncate(day).After(from)
		}
		if bad >= 0 {
			s.Skipped.add(line, func() string {
				return fmt.Sprintf("column %s holds %.40q, which is not a time", t.label(s.Columns[bad].Number-1), s.Texts[bad][row])
			})
			continue
		}
		if kept == 0 {
			origin = now[0]
		}
		for _, column := range s.Numbers {
			if column != nil {
				column[kept] = column[row]
			}
		}
		for i, m := range moments {
			s.Numbers[m.at][kept] = secondsBetween(origin, now[i])
		}
		if late {
			overnight = append(overnight, line)
		}
		s.Lines[kept] = line
		kept++
	}
	if lost := len(s.Lines) - kept; kept == 0 || lost > max(kept, 3) {
		return nil, t.errorf(s.Skipped.Lines[0], "only %d of %d rows can be used: %s; correct or remove the others, or choose another column", kept, kept+s.Skipped.Count, s.Skipped.Reason)
	}
	s.Lines = s.Lines[:kept]
	for i, column := range s.Numbers {
		s.Numbers[i], s.Texts[i] = slices.Clip(column[:min(kept, len(column))]), nil
	}
	return overnight, nil
}
