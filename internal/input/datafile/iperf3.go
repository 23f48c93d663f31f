package datafile

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"strconv"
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
		if intervals, _ := c.at("intervals"); intervals.peek() == '[' {
			start, _ := c.at("start")
			intervals.advance(intervals.enter(), true)
			if _, summed := intervals.at("sum", "bits_per_second"); summed || intervals.peek() != '{' && (start.peek() == '{' || has("error")) || has("start", "test_start") {
				return true
			}
		}
		if tried++; tried == mostTried {
			break
		}
	}
	return false
}

// An iperf3Log gathers the intervals of one run or of several.
type iperf3Log struct {
	rows    []row
	dropped *Skipped
	// failure is the first error that iperf3 reported.
	failure witness
	omitted int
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
		case "":
			log.report(c)
		}
	}
	switch {
	case len(log.rows) > 0:
	case log.failure.line > 0:
		return t.errorf(log.failure.line, "iperf3 measured no intervals, and reported %.200q; put that right and run it again", log.failure.cell)
	case log.omitted > 0:
		return t.errorf(0, "iperf3 marked all its intervals as omitted; run it for longer, or with a smaller --omit")
	default:
		return t.errorf(0, "this iperf3 run has no intervals with a rate; run it again with --json --interval 1")
	}
	t.Unit, t.rows, t.width, t.kinds = "Mbps", slices.Values(log.rows), 1, []kind{numberKind}
	t.name([]string{"Mbps"})
	return nil
}

func (l *iperf3Log) report(run cursor) {
	empty := true
	if intervals, _ := run.at("intervals"); intervals.peek() == '[' {
		for c := range intervals.elements() {
			l.interval(c)
			empty = false
		}
	}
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
	switch bits, ok := parsePlain(rate.cell()); {
	case sum.cell("omitted") == "true":
		l.omitted++
		l.dropped.add(line, func() string { return "iperf3 marked the interval as omitted" })
	case !ok:
		l.dropped.add(line, func() string { return "the interval has no number at sum.bits_per_second" })
	default:
		l.rows = append(l.rows, row{line: line, cells: []string{strconv.FormatFloat(bits/1e6, 'g', -1, 64)}})
	}
}
