package datafile

import (
	"cmp"
	"slices"

	"github.com/croupier-sim/croupier/internal/text/words"
)

// A LogQuery says which columns of a log are wanted.
type LogQuery struct {
	// Arrival is the column of each row's time, or those of its date and its time of day, in either order.
	Arrival []int
	// Alone rules out looking for a column of dates.
	Alone bool
	// Values are further columns.
	Values []int
	// Spans are the places in Values of an end, and of a start that is taken from it.
	Spans [][2]int
	// Scaled is set when the caller multiplies or divides a span, perhaps to change its unit.
	Scaled bool
	// Unit is that to which timestamps and durations are converted. With none they give seconds, and Unix times keep their own.
	Unit TimeUnit
	// Until is the latest time that the caller names. If that is a Unix time too, and there is no Unit, Unix times stay as they are.
	Until float64
}

// A Log is a selection of the arrivals, and then of each of the values, in the order of the file.
type Log struct {
	*Selection
	// Unit is that of the times, or 0 if nothing shows it.
	Unit TimeUnit
	// Stamped is set when the arrivals are timestamps, which count from the earliest, and Dated when they show the day.
	Stamped, Dated bool
	// Epoch is the Unix time of the earliest arrival in microseconds, if the arrivals were Unix times. Otherwise it is 0.
	Epoch float64
	// Plain is set for each column that holds numbers as they were written.
	Plain []bool
}

// A logReader makes a Log.
type logReader struct {
	*Table
	LogQuery
	sample [][]string
	forms  []timeForm
	// columns has the arrivals, the values, and then any dates and other helpers.
	columns []Column
	moments []moment
	// warnings wait for the selection.
	warnings []string
}

// Log reads a log's times. Timestamps in several columns share one origin.
func (t *Table) Log(q LogQuery) (*Log, error) {
	r := &logReader{Table: t, LogQuery: q, sample: t.firstRows()}
	r.forms = t.timeForms(r.sample)
	if err := r.plan(); err != nil {
		return nil, err
	}
	s, err := t.Select(r.columns...)
	if err != nil {
		return nil, err
	}
	if len(r.moments) > 0 {
		overnight, err := t.readMoments(s, r.moments)
		if err != nil {
			return nil, err
		}
		if len(overnight) > 0 {
			r.warn(overnight[0], "the end is at an earlier time of day than the start, so it is taken as on the next day (in %s); "+
				"to settle it, give each column of times a column of dates, as end_date beside end_time", words.Count(len(overnight), "row"))
		}
	}
	n := 1 + len(q.Values)
	l := &Log{Selection: s, Plain: make([]bool, n)}
	s.Numbers, s.Texts, s.Columns = s.Numbers[:n], s.Texts[:n], s.Columns[:n]
	if err := r.convert(l); err != nil {
		return nil, err
	}
	s.Warnings = append(s.Warnings, r.warnings...)
	return l, nil
}

func (r *logReader) warn(line int, format string, args ...any) {
	r.warnings = append(r.warnings, r.errorf(line, format, args...).Error())
}

// isPlain reports whether a column holds numbers. Such as 20240304 are dates only beside a time of day.
func (r *logReader) isPlain(index int) bool {
	return r.forms[index] == plainForm || r.forms[index] == dateForm && r.Numeric(index)
}

// add returns the place of a further column of text.
func (r *logReader) add(index int) int {
	r.columns = append(r.columns, Column{Index: index, Type: Text})
	return len(r.columns) - 1
}

// plan chooses how each column is read.
func (r *logReader) plan() error {
	arrival, date, err := r.findArrival()
	if err != nil {
		return err
	}
	r.columns = []Column{{Index: arrival}}
	if !r.isPlain(arrival) {
		r.columns[0].Type = Time
	}
	// A row that has a time of arrival is no total, whatever its values add up to.
	for _, index := range r.Values {
		r.columns = append(r.columns, Column{Index: index, Listed: true})
	}
	spans := slices.DeleteFunc(slices.Clone(r.Spans), func(span [2]int) bool {
		return !r.areMoments(r.Values[span[0]], r.Values[span[1]], arrival)
	})
	// Timestamps alone in their column need no moment, which is slower.
	if date >= 0 || !r.isPlain(arrival) && len(spans) > 0 {
		r.addMoment(0, date, -1)
	}
	arrived := len(r.moments) - 1
	for _, span := range spans {
		start := r.addSpanMoment(span[1]+1, arrived, date)
		end := r.addSpanMoment(span[0]+1, start, -1)
		r.moments[end].ends = true
		if r.Scaled && r.LogQuery.Unit == 0 && r.moments[end].form == dateForm {
			r.warn(0, "the time from column %s to column %s is in seconds, not days; give time_unit: s to confirm it, or time_unit: d", r.label(r.Values[span[1]]), r.label(r.Values[span[0]]))
		}
		if r.dated(end) != r.dated(start) {
			return r.errorf(0, "column %s has dates, but column %s has none; write both alike, or add a column of dates", r.label(r.Values[span[0]]), r.label(r.Values[span[1]]))
		}
	}
	for i, index := range r.Values {
		if r.forms[index] >= dateForm && !r.isPlain(index) && r.columns[i+1].Type != Text {
			return r.errorf(0, "column %s holds timestamps, not lengths of time; take one such column from another, as in service: end - start", r.label(index))
		}
	}
	return nil
}

// areMoments reports whether an end and a start are timestamps, and not numbers or durations, as in talk - hold.
func (r *logReader) areMoments(end, start, arrival int) bool {
	switch {
	case r.isPlain(end) || r.isPlain(start):
		return false
	case r.forms[end] != clockForm || r.forms[start] != clockForm || end == arrival || start == arrival:
		return true
	}
	return r.options.Durations == "" && !comesLongAfter(r.sample, start, arrival)
}

// findArrival returns the arrivals' column, and that of their dates or -1.
func (r *logReader) findArrival() (arrival, date int, err error) {
	arrival = r.Arrival[0]
	if len(r.Arrival) == 2 {
		date, arrival = arrival, r.Arrival[1]
		if r.forms[date] == clockForm {
			date, arrival = arrival, date
		}
		if r.forms[arrival] != clockForm || r.forms[date] == clockForm {
			err = r.errorf(0, "columns %s and %s are not a date and a time of day, such as 2024-03-04 and 09:30; name two that are, or one with both", r.label(date), r.label(arrival))
		}
		return arrival, date, err
	}
	if r.Alone {
		return arrival, -1, nil
	}
	if r.forms[arrival] == dateForm {
		clocks := r.where(func(i int) bool { return r.forms[i] == clockForm && !slices.Contains(r.Values, i) })
		if len(clocks) > 0 {
			r.warn(0, "column %s has no time of day, so each day's customers arrive together; to add it give arrival: [%[2]s, %s], and to keep this arrival: [%[2]s]",
				r.label(arrival), r.key(arrival), r.key(clocks[0]))
		}
	}
	dates, _ := r.datesFor(arrival, r.forms)
	switch {
	case r.forms[arrival] != clockForm:
		return arrival, -1, nil
	case len(dates) == 0:
		if i := slices.IndexFunc(r.Names(), namesDays().MatchString); i >= 0 && i != arrival {
			r.warn(0, "column %s is not read, so the times of day in column %s are taken to skip no day; if it counts days give arrival: [%s, %[4]s], and to leave it out arrival: [%[4]s]",
				r.label(i), r.label(arrival), r.key(i), r.key(arrival))
		}
		return arrival, -1, nil
	case len(dates) > 1:
		return 0, 0, r.errorf(0, "column %s has times of day, and their dates could be in any of %s; name both, as in arrival: [%s, %s]", r.label(arrival), r.list(dates), r.key(dates[0]), r.key(arrival))
	}
	r.warn(0, "the times of day in column %s take their dates from column %s; to confirm it give arrival: [%s, %[4]s], and to leave the dates out arrival: [%[4]s]",
		r.label(arrival), r.label(dates[0]), r.key(dates[0]), r.key(arrival))
	return arrival, dates[0], nil
}

func (r *logReader) addMoment(at, date, follows int) int {
	m := moment{at: at, date: -1, follows: follows, form: r.forms[r.columns[at].Index]}
	if date >= 0 {
		m.date = r.add(date)
	}
	r.columns[at].Type, r.moments = Text, append(r.moments, m)
	return len(r.moments) - 1
}

// addSpanMoment adds one end of a span. A time of day takes the dates that are named
// after it, or the arrivals' if it is their column, or else follows another moment.
func (r *logReader) addSpanMoment(at, follows, arrivalDate int) int {
	if i := slices.IndexFunc(r.moments, func(m moment) bool { return m.at == at }); i >= 0 {
		return i
	}
	index := r.columns[at].Index
	switch dates, own := r.datesFor(index, r.forms); {
	case r.forms[index] != clockForm:
		return r.addMoment(at, -1, -1)
	case index == r.columns[0].Index && arrivalDate >= 0:
		return r.addMoment(at, arrivalDate, -1)
	case own && follows >= 0 && r.dated(follows):
		return r.addMoment(at, dates[0], -1)
	}
	return r.addMoment(at, -1, follows)
}

// dated reports whether a moment's day is known.
func (r *logReader) dated(i int) bool {
	m := r.moments[i]
	return m.date >= 0 || m.form >= dateForm || m.follows >= 0 && r.dated(m.follows)
}

// convert puts the arrivals and the values in one unit.
func (r *logReader) convert(l *Log) error {
	l.Unit = r.LogQuery.Unit
	if err := r.convertArrivals(l); err != nil {
		return err
	}
	for i, index := range r.Values {
		l.Plain[i+1] = r.kinds[index] != timeKind && r.columns[i+1].Type != Text
		if !l.Plain[i+1] {
			l.Unit = cmp.Or(l.Unit, Second)
			fromSeconds(l.Numbers[i+1], 0, l.Unit)
		}
	}
	r.convertSpans(l)
	return nil
}
