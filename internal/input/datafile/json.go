package datafile

import (
	"iter"
	"strings"

	"github.com/croupier-sim/croupier/internal/text/lazy"
)

// mostPreamble is how many stray lines may come before the first JSON value.
const mostPreamble = 200

// jsonOpening matches what could hardly begin a line of a text table, unlike
// "[ ID]" or "[2024-03-04 10:00]".
var jsonOpening = lazy.Regexp(`^(\{\s*(["']|\w+\s*:|$)|\[\s*([\[{"']|[-+.\deE]+\s*(,|$)|$))`)

// A jsonFile is the arrays and objects that stand on lines of their own.
type jsonFile struct {
	// runs holds each stretch of values with no stray line among them.
	runs   []jsonRun
	values int
	stray  Skipped
	// size is the values' length. The prose is stray lines that are not like JSON.
	size, proseSize, proseLines int
	// broken is the fault in the first stray line that is like JSON.
	broken cursor
}

type jsonRun struct {
	from   cursor
	values int
}

// readJSON reports false, and changes nothing, if the text is not JSON.
func (t *Table) readJSON(text string) (bool, error) {
	f, whole := scanJSON(text)
	if !whole || f.values == 0 && f.broken.fault != "" && f.proseLines <= 1 {
		return true, t.errorf(f.broken.line, "the JSON is broken: %s; mend it here, or save the file again if it was cut short", f.broken.complaint())
	}
	if f.values == 0 {
		return false, nil
	}
	iperf3 := f.isIperf3()
	if !iperf3 && 2*f.size < f.proseSize && (f.values == 1 || 10*f.values < f.proseLines) {
		return false, nil
	}
	t.dropped, t.typed = f.stray, true
	if iperf3 {
		return true, t.readIperf3(f.records())
	}
	if reports, without := f.wrappedIperf3(text); len(reports) > 0 {
		t.keepRecords(f.records())
		return true, t.readWrappedIperf3(reports, without)
	}
	switch only := f.runs[0].from; {
	case f.values > 1:
		return true, t.readList(f.records())
	case only.peek() == '[':
		return true, t.readList(only.elements())
	default:
		return true, t.readObject(only)
	}
}

// scanJSON finds the values. It reports false if one of many lines is broken,
// since no guess at where that ends is safe.
func scanJSON(text string) (f jsonFile, whole bool) {
	c, inRun := cursor{text: text, line: 1}, false
	for c.peek() != 0 && (f.values > 0 || f.proseLines < mostPreamble) {
		from := c
		if n := c.skipLine(); n > 0 {
			if !inRun {
				f.runs, inRun = append(f.runs, jsonRun{from: from}), true
			}
			f.runs[len(f.runs)-1].values += n
			f.values, f.size = f.values+n, f.size+c.pos-from.pos
			continue
		}
		line, _, _ := strings.Cut(text[from.pos:], "\n")
		switch _, comment := uncomment(line); {
		case comment:
		case c.fault == "" || !jsonOpening().MatchString(line):
			f.proseLines, f.proseSize = f.proseLines+1, f.proseSize+len(line)
			f.stray.add(from.line, func() string { return "it is not a JSON object or array" })
		case spansLines(text[from.pos:c.pos]) || f.values == 0 && c.line > from.line && (line[0] == '[' || strings.TrimSpace(line) == "{"):
			f.broken = c
			return f, false
		default:
			if f.broken.fault == "" {
				f.broken = c
			}
			f.stray.add(from.line, func() string { return "its JSON is broken or cut short" })
		}
		c, inRun = from, false
		c.pos += len(line)
	}
	return f, true
}

// skipLine passes over the values that begin here and counts them. It returns 0
// unless they reach the end of a line.
func (c *cursor) skipLine() (values int) {
	for opens(c.peek()) {
		c.skip()
		values++
		line := c.line
		c.take(',')
		if next := c.peek(); c.fault == "" && (next == 0 || c.line > line) {
			return values
		}
	}
	return 0
}

// spansLines reports whether a broken value ran on further than one cut line of
// JSON Lines can, which swallows at most the line after it.
func spansLines(value string) bool {
	lines := 0
	for line := range strings.Lines(value) {
		lines += rank(strings.TrimSpace(line) != "")
	}
	return lines > 2
}

// records gives each value, or the members of one that is a list of records.
func (f *jsonFile) records() iter.Seq[cursor] {
	return func(yield func(cursor) bool) {
		for _, run := range f.runs {
			c := run.from
			for range run.values {
				if c.peek() == '[' && opens(c.first()) {
					for record := range c.elements() {
						if !yield(record) {
							return
						}
					}
				} else if !yield(c) {
					return
				}
				c.skip()
				c.take(',')
			}
		}
	}
}
