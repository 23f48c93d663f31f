package datafile

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/croupier-sim/croupier/internal/text/lazy"
)

// A timeForm is how a column writes its times.
type timeForm uint8

const (
	plainForm     timeForm = iota // numbers, or no times at all
	clockForm                     // 09:30:00, a time of day or a duration
	dateForm                      // 2024-03-04, or that at midnight
	dateClockForm                 // 2024-03-04 09:30:00
)

var (
	namesBirth = lazy.Regexp(`(?i)birth|born|\bdob\b|geburt`)
	namesDays  = lazy.Regexp(`(?i)(^|[^a-z])(date|datum|(week)?day)($|[^a-z])`)
	// partOfTime matches what tells "Start Date" from "start_time".
	partOfTime = lazy.Regexp(`(?i)date|datum|time|uhrzeit|zeit|[^\pL\pN]`)
)

// timeForms returns each column's commonest form in the first rows.
func (t *Table) timeForms() []timeForm {
	const mostRows = 100
	counts, rows := make([][dateClockForm + 1]int, t.width), 0
	readers, names := make([]stampReader, t.width), t.Names()
	for r := range t.rows {
		if r.line < t.start || r.comment || r.blank() {
			continue
		}
		for i, cell := range r.cells[:min(len(r.cells), t.width)] {
			if n, err := strconv.Atoi(cell); err == nil && n >= firstSerial && namesDates().MatchString(names[i]) {
				cell = spellDate(cell)
			}
			if form, ok := formOf(&readers[i], cell); ok {
				counts[i][form]++
			}
		}
		if rows++; rows == mostRows {
			break
		}
	}
	forms := make([]timeForm, t.width)
	for i, count := range counts {
		if count[dateClockForm] > 0 {
			count[dateClockForm], count[dateForm] = count[dateClockForm]+count[dateForm], 0
		}
		forms[i] = timeForm(slices.Index(count[:], slices.Max(count[:])))
	}
	return forms
}

// formOf reports false for a cell that shows no form: text, or a -1 or 0 that may stand for none.
func formOf(r *stampReader, cell string) (timeForm, bool) {
	if !strings.Contains(cell, ":") && isNumber(cell) {
		return plainForm, cell != "0" && cell != "-1"
	}
	switch s, ok := r.read(cell); {
	case !ok:
		return clockForm, strings.Contains(cell, ":") && strings.Trim(cell, "0123456789:.,") == ""
	case !s.dated:
		return clockForm, true
	case s.sinceMidnight == 0:
		return dateForm, s.real()
	default:
		return dateClockForm, s.real()
	}
}

// spellDate rewrites a date that is a whole number: 20240304, 240304, or a count of days such as a spreadsheet's.
func spellDate(cell string) string {
	n, err := strconv.Atoi(cell)
	if err != nil || n < 0 {
		return cell
	}
	if len(cell) < len("060102") {
		return time.Date(1899, 12, 30+n, 0, 0, 0, 0, time.UTC).Format(time.DateOnly)
	}
	for _, layout := range []string{"20060102", "060102"} {
		if date, err := time.Parse(layout, cell); err == nil {
			return date.Format(time.DateOnly)
		}
	}
	return cell
}

// datesFor returns the columns that may hold the dates of a column of times of day.
// If one is named after it, as end_date is after end_time, that is the only one, and own is set.
func (t *Table) datesFor(index int, forms []timeForm) (dates []int, own bool) {
	names := t.Names()
	stem := func(i int) string { return strings.ToLower(partOfTime().ReplaceAllString(names[i], "")) }
	dates = t.where(func(i int) bool { return forms[i] == dateForm && !namesBirth().MatchString(names[i]) })
	if named := t.where(func(i int) bool { return slices.Contains(dates, i) && names[i] != "" && stem(i) == stem(index) }); len(named) == 1 {
		return named, true
	}
	return dates, false
}

// key returns how a study names a column.
func (t *Table) key(index int) string {
	if name := t.Names()[index]; name != "" {
		return strconv.Quote(name)
	}
	return strconv.Itoa(index + 1)
}
