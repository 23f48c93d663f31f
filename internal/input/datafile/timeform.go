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

// firstRows returns the cells of the first rows of data, each as wide as the table.
func (t *Table) firstRows() (rows [][]string) {
	const most = 100
	for r := range t.rows {
		if r.line < t.start || r.comment && r.glued == 0 || r.blank() {
			continue
		}
		cells := make([]string, t.width)
		copy(cells, r.cells)
		rows = append(rows, cells)
		if len(rows) == most {
			break
		}
	}
	return rows
}

// timeForms returns each column's commonest form in some rows.
func (t *Table) timeForms(rows [][]string) []timeForm {
	counts := make([][dateClockForm + 1]int, t.width)
	readers, names := make([]stampReader, t.width), t.Names()
	for _, cells := range rows {
		for i, cell := range cells {
			if n, err := strconv.Atoi(cell); err == nil && n >= firstSerial && namesDates().MatchString(names[i]) {
				cell = spellDate(cell)
			}
			if form, ok := formOf(&readers[i], cell); ok {
				counts[i][form]++
			}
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

// comesLongAfter reports whether one column's time of day is mostly over six hours after another's.
func comesLongAfter(rows [][]string, later, earlier int) bool {
	votes := 0
	var r stampReader
	for _, cells := range rows {
		a, okA := r.read(cells[later])
		b, okB := r.read(cells[earlier])
		if okA && okB {
			votes += 2*rank(stepTo(a.sinceMidnight, b.sinceMidnight) > day/4) - 1
		}
	}
	return votes > 0
}

// stepTo returns the time to one time of day from another. A step back of under an hour is no new day.
func stepTo(later, earlier time.Duration) time.Duration {
	return (later-earlier+3*day+time.Hour)%day - time.Hour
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

var namesClock = lazy.Regexp(`(?i)time|zeit`)

// datesApart returns the table with a date and its time in two columns, if only
// spaces part them and the header names each. Otherwise it returns t.
func (t *Table) datesApart() *Table {
	names, at := t.Names(), -1
	for i := t.width - 2; i >= 0; i-- {
		if t.kinds[i] == timeKind && namesDates().MatchString(names[i]) && namesClock().MatchString(names[i+1]) {
			at = i
		}
	}
	if t.separator != spaces || at < 0 || t.kinds[t.width-1] != missingKind {
		return t
	}
	apart := *t
	apart.rows = func(yield func(row) bool) {
		var cells []string
		for r := range t.rows {
			if at < len(r.cells) {
				cell := r.cells[at]
				if space := strings.LastIndexByte(cell[:max(0, strings.IndexByte(cell, ':'))], ' '); space > 0 {
					cells = append(append(append(cells[:0], r.cells[:at]...), cell[:space], cell[space+1:]), r.cells[at+1:]...)
					r.cells = cells
				}
			}
			if !yield(r) {
				return
			}
		}
	}
	apart.layout = apart.layOut(apart.rows)
	return &apart
}
