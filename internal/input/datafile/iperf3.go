package datafile

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"
)

// isIperf3 recognises a report of iperf3 --json, or an event of --json-stream.
func (f *jsonFile) isIperf3() bool {
	// A log may begin with failed runs, whose events say little of their source.
	const mostTried = 20
	tried := 0
	for c := range f.records() {
		has := func(path ...string) bool { _, found := c.at(path...); return found }
		switch c.cell("event") {
		case "start":
			if has("data", "connected") || has("data", "test_start") {
				return true
			}
		case "interval":
			if has("data", "sum", "bits_per_second") {
				return true
			}
		case "error":
			if c.cell("data") != "" && f.values <= 2 {
				return true
			}
		}
		if isIperf3Report(c) {
			return true
		}
		if tried++; tried == mostTried {
			break
		}
	}
	return false
}

func isIperf3Report(c cursor) bool {
	intervals, _ := c.at("intervals")
	if intervals.peek() != '[' {
		return false
	}
	start, _ := c.at("start")
	intervals.advance(intervals.enter(), true)
	_, summed := intervals.at("sum", "bits_per_second")
	_, failed := c.at("error")
	_, begun := start.at("test_start")
	return summed || begun || intervals.peek() != '{' && (start.peek() == '{' || failed)
}

// wrappedIperf3 returns the reports that a script has put in its own records, as
// objects or as text, and the lines of the records that have none.
func (f *jsonFile) wrappedIperf3(text string) (reports []cursor, without []int) {
	if !strings.Contains(text, "bits_per_second") || !strings.Contains(text, "intervals") {
		return nil, nil
	}
	for c := range f.records() {
		found := len(reports)
		reports = appendReports(reports, c)
		if len(reports) == found {
			without = append(without, c.line)
		}
	}
	return reports, without
}

func appendReports(reports []cursor, c cursor) []cursor {
	switch b := c.peek(); {
	case b == '"':
		inner := cursor{text: strings.ReplaceAll(c.quoted(), "\n", " "), line: c.line}
		end := inner
		end.skip()
		if end.fault == "" && isIperf3Report(inner) {
			return append(reports, inner)
		}
	case isIperf3Report(c):
		return append(reports, c)
	case opens(b):
		for member := range c.elements() {
			reports = appendReports(reports, member)
		}
	}
	return reports
}

func (t *Table) readWrappedIperf3(reports []cursor, without []int) error {
	for _, line := range without {
		t.dropped.add(line, func() string { return "the record holds no iperf3 report" })
	}
	if len(reports) > 1 {
		t.warnf(reports[1].line, "the intervals of %d iperf3 reports are combined, whatever the records around them say; to keep them apart, give each a file", len(reports))
	}
	return t.readIperf3(slices.Values(reports))
}

// An iperf3Log gathers the intervals of one run or of several.
type iperf3Log struct {
	rows    []row
	dropped *Skipped
	// failure is the first error that iperf3 reported.
	failure witness
	omitted int
	// last is the length in seconds of this run's last row, and previous that of the one before, or 0.
	last, previous float64
	// bothWays is the first line that has a rate in the other direction too.
	bothWays int
}

// readIperf3 makes one column of each interval's sum over its streams, in Mbit/s.
func (t *Table) readIperf3(records iter.Seq[cursor]) error {
	log := iperf3Log{dropped: &t.dropped}
	for c := range records {
		switch data, _ := c.at("data"); c.cell("event") {
		case "interval":
			log.interval(data)
		case "error":
			log.fail(data)
		case "start", "end":
			log.endRun()
		case "":
			log.report(c)
		}
	}
	log.endRun()
	switch {
	case len(log.rows) > 0:
	case log.failure.line > 0:
		return t.errorf(log.failure.line, "iperf3 measured no intervals, and reported %.200q; put that right and run it again", log.failure.cell)
	case log.omitted > 0:
		return t.errorf(0, "iperf3 marked all its intervals as omitted; run it for longer, or with a smaller --omit")
	default:
		return t.errorf(0, "this iperf3 run has no intervals with a rate; run it again with --json --interval 1")
	}
	if log.bothWays > 0 {
		t.warnf(log.bothWays, "iperf3 ran with --bidir, and only the rates from client to server are read; for the others, run it with --reverse")
	}
	t.layMeasure("Mbps", "Mbps", log.rows)
	return nil
}

// layMeasure makes the table one column of numbers.
func (t *Table) layMeasure(name, unit string, rows []row) {
	t.Unit, t.rows, t.width, t.kinds = unit, slices.Values(rows), 1, []kind{numberKind}
	t.name([]string{name})
}

// endRun drops a last interval under a quarter as long as the one before. It is
// what was still on its way when the time ran out.
func (l *iperf3Log) endRun() {
	if n := len(l.rows) - 1; l.last < l.previous/4 {
		l.dropped.add(l.rows[n].line, func() string {
			return fmt.Sprintf("iperf3's last interval lasted %.2g s, too short to count beside those of %.3g s", l.last, l.previous)
		})
		l.rows = l.rows[:n]
	}
	l.last, l.previous = 0, 0
}

func (l *iperf3Log) report(run cursor) {
	empty := true
	if intervals, _ := run.at("intervals"); intervals.peek() == '[' {
		for c := range intervals.elements() {
			l.interval(c)
			empty = false
		}
	}
	l.endRun()
	if message, failed := run.at("error"); failed {
		l.fail(message)
	} else if empty {
		l.dropped.add(run.line, func() string { return "this iperf3 run has no intervals" })
	}
}

func (l *iperf3Log) fail(message cursor) {
	l.failure = cmp.Or(l.failure, witness{message.line, message.cell()})
	l.dropped.add(message.line, func() string { return fmt.Sprintf("iperf3 reported %.200q", message.cell()) })
}

func (l *iperf3Log) interval(c cursor) {
	sum, _ := c.at("sum")
	rate, _ := sum.at("bits_per_second")
	line := cmp.Or(rate.line, c.line)
	if reverse, found := c.at("sum_bidir_reverse"); found {
		l.bothWays = cmp.Or(l.bothWays, reverse.line)
	}
	switch bits, ok := parsePlain(rate.cell()); {
	case sum.cell("omitted") == "true":
		l.omitted++
		l.dropped.add(line, func() string { return "iperf3 marked the interval as omitted" })
	case !ok:
		l.dropped.add(line, func() string { return "the interval has no number at sum.bits_per_second" })
	default:
		seconds, timed := parsePlain(sum.cell("seconds"))
		l.last, l.previous = max(seconds, 0), l.last*float64(rank(timed))
		l.rows = append(l.rows, row{line: line, cells: []string{strconv.FormatFloat(bits/1e6, 'g', -1, 64)}})
	}
}
