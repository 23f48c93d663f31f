package datafile

import (
	"iter"
	"slices"
	"strconv"
	"strings"
)

// Bounds on what flattening may make of a record.
const mostJSONColumns, longestJSONName = 2000, 1000

// A flattener lays records out as rows, with a column for each dotted path.
type flattener struct {
	index map[string]int
	names []string
	path  []byte
	cells []string
	// quoted says which cells were strings.
	quoted []bool
	// overflow is set once a bound is passed.
	overflow bool
}

func (f *flattener) flatten(c cursor) {
	clear(f.cells)
	clear(f.quoted)
	f.walk(&c)
}

func (f *flattener) walk(c *cursor) {
	f.overflow = f.overflow || len(f.path) > longestJSONName || len(f.names) > mostJSONColumns
	if f.overflow {
		return
	}
	if !opens(c.peek()) {
		i, known := f.index[string(f.path)]
		if !known {
			i = len(f.names)
			f.index[string(f.path)] = i
			f.names, f.cells, f.quoted = append(f.names, strings.TrimPrefix(string(f.path), ".")), append(f.cells, ""), append(f.quoted, false)
		}
		f.cells[i], f.quoted[i] = c.scalar()
		return
	}
	parent, closer := len(f.path), c.enter()
	for i := 0; !f.overflow; i++ {
		key, more := c.advance(closer, i == 0)
		if !more {
			break
		}
		f.path = append(append(f.path, '.'), key...)
		if closer == ']' {
			f.path = strconv.AppendInt(f.path, int64(i), 10)
		}
		f.walk(c)
		f.path = f.path[:parent]
	}
}

// shapeOf returns the bracket that opens a record, or 0 for a single value.
func shapeOf(c cursor) byte {
	if b := c.peek(); opens(b) {
		return b
	}
	return 0
}

// commonestShape does not count nulls, which may stand for a record of any shape.
func commonestShape(records iter.Seq[cursor]) (shape byte) {
	counts, seen := map[byte]int{}, 0
	for c := range records {
		s := shapeOf(c)
		counts[s] += rank(c.peek() != 'n')
		if counts[s] > counts[shape] {
			shape = s
		}
		seen++
		if seen == sampleRows {
			break
		}
	}
	return shape
}

// jsonRows gives each row, and which of its cells were strings.
type jsonRows = iter.Seq2[row, []bool]

// readRecords makes a row of each record that has the commonest shape.
func (t *Table) readRecords(records iter.Seq[cursor]) error {
	shape := commonestShape(records)
	known, tally := flattener{index: map[string]int{}}, jsonTally{}
	var header []string
	for c := range records {
		if shapeOf(c) != shape {
			t.dropped.add(c.line, func() string { return "it is not laid out as the other records are" })
			continue
		}
		known.flatten(c)
		if known.overflow || len(known.names) > mostJSONColumns {
			return t.errorf(c.line, "the records have more than %d different keys, or one longer than %d bytes; write one record for each measurement, all with the same keys", mostJSONColumns, longestJSONName)
		}
		if shape == '[' && tally.rows == 0 && header == nil && isJSONHeader(known.cells) {
			header = slices.Clone(known.cells)
			continue
		}
		tally.add(known.cells, known.quoted)
	}
	rows := func(yield func(row, []bool) bool) {
		// Every path is known by now, so that the index is only read.
		f := flattener{index: known.index, cells: make([]string, len(known.names)), quoted: make([]bool, len(known.names))}
		for c := range records {
			if shapeOf(c) == shape {
				f.flatten(c)
				if !yield(row{line: c.line, cells: f.cells}, f.quoted) {
					return
				}
			}
		}
	}
	t.layJSON(rows, len(known.names), tally)
	if shape == '{' {
		t.name(known.names)
	} else if header != nil {
		t.headers, t.withHeader, t.rows = []row{{cells: header}}, t.rows, afterFirst(t.rows)
	}
	return nil
}

func isJSONHeader(cells []string) bool {
	return filled(cells) > 0 && !slices.ContainsFunc(cells, func(cell string) bool { return cell != "" && kindOf(cell) != textKind })
}

func afterFirst(rows iter.Seq[row]) iter.Seq[row] {
	return func(yield func(row) bool) {
		first := true
		for r := range rows {
			if !first && !yield(r) {
				return
			}
			first = false
		}
	}
}

// name gives the columns names that were never a row of the file.
func (t *Table) name(names []string) { t.headers = []row{{cells: names, comment: true}} }

// A jsonTally counts the kinds of each column's first cells.
type jsonTally struct {
	rows   int
	counts [][timeKind + 1]int
	// commas is set when a string holds a number with a comma in it.
	commas bool
}

func (y *jsonTally) add(cells []string, quoted []bool) {
	y.rows++
	for i, cell := range cells {
		if i == len(y.counts) {
			y.counts = append(y.counts, [timeKind + 1]int{})
		}
		if n := &y.counts[i]; cell != "" && n[textKind]+n[numberKind]+n[timeKind] < sampleRows {
			n[kindOf(cell)]++
		}
		y.commas = y.commas || quoted[i] && hasCommaNumber(cell)
	}
}

func tallyOf(rows jsonRows) (tally jsonTally) {
	for r, quoted := range rows {
		tally.add(r.cells, quoted)
	}
	return tally
}

func hasCommaNumber(cell string) bool { return strings.Contains(cell, ",") && isNumber(cell) }

// unmarked rewrites 1.234 as 1234e-3, which reads the same under either decimal
// mark. It is for true numbers that stand among numbers written as text.
func unmarked(cell string) string {
	if _, ok := parsePlain(cell); !ok || !strings.Contains(cell, ".") {
		return cell
	}
	digits, exponent, _ := strings.Cut(strings.ToLower(cell), "e")
	units, fraction, _ := strings.Cut(digits, ".")
	return units + fraction + "e" + strconv.Itoa(atoi(exponent)-len(fraction))
}

// layJSON sets the table's rows and layout. Lines do not tell rows apart in
// JSON, so every row given is data.
func (t *Table) layJSON(rows jsonRows, width int, tally jsonTally) {
	t.width, t.kinds, t.typed = width, make([]kind, width), !tally.commas
	for i, counts := range tally.counts {
		counts[missingKind] = 0
		for k, n := range counts {
			if n > 0 && n >= counts[t.kinds[i]] {
				t.kinds[i] = kind(k)
			}
		}
	}
	t.rows = func(yield func(row) bool) {
		for r, quoted := range rows {
			for i := 0; tally.commas && i < width; i++ {
				if !quoted[i] {
					r.cells[i] = unmarked(r.cells[i])
				}
			}
			// An empty record is a missing value to count, and not a blank line.
			if width > 0 && filled(r.cells) == 0 {
				r.cells[0] = "null"
			}
			if !yield(r) {
				return
			}
		}
	}
}
