package datafile

import (
	"cmp"
	"iter"
	"slices"
	"strconv"
)

// A jsonList is an array within an object.
type jsonList struct {
	name   string
	at     cursor
	length int
}

// findLists appends the lists in the object at c, and in the objects within it.
// An object whose keys count from 0 is a list too, as pandas writes a column.
func findLists(lists []jsonList, c *cursor, prefix string) []jsonList {
	for _, key := range c.members() {
		probe := *c
		switch shape := shapeOf(probe); {
		case shape == 0 || len(prefix)+len(key) > longestJSONName:
			c.skip()
		case shape == '{' && !countsFromZero(probe):
			lists = findLists(lists, c, prefix+key+".")
		default:
			list := jsonList{name: prefix + key, at: probe}
			for range c.members() {
				c.skip()
				list.length++
			}
			if list.length > 0 {
				lists = append(lists, list)
			}
		}
	}
	return lists
}

func countsFromZero(c cursor) bool {
	key, _ := c.advance(c.enter(), true)
	return key == "0"
}

// readObject reads an object of columns, one that wraps a list of records, or
// else a single record.
func (t *Table) readObject(object cursor) error {
	c := object
	var tables, columns []jsonList
	var names []string
	longest := 0
	for _, list := range findLists(nil, &c, "") {
		switch first := list.at.first(); {
		case opens(first):
			tables = append(tables, list)
		case list.name == "columns" && first == '"':
			for name := range list.at.elements() {
				names = append(names, name.cell())
			}
		default:
			columns, longest = append(columns, list), max(longest, list.length)
		}
	}
	tables = slices.DeleteFunc(tables, func(list jsonList) bool { return list.length < longest })
	switch {
	case len(tables) > 1:
		return t.errorf(tables[1].at.line, "the object holds several lists of records, among them %.40q and %.40q; save the one that you want in a file of its own", tables[0].name, tables[1].name)
	case len(tables) == 1:
		err := t.readList(tables[0].at.elements())
		if len(t.headers) == 0 && len(names) == t.width {
			t.name(names)
		}
		return err
	case len(columns) > mostJSONColumns:
		return t.errorf(columns[mostJSONColumns].at.line, "the object holds more than %d arrays; save only the columns that you want", mostJSONColumns)
	case len(columns) > 0:
		t.readColumns(columns, longest)
		return nil
	}
	return t.readRecords(slices.Values([]cursor{object}))
}

// readColumns reads lists side by side. A row's line is that of its first cell.
func (t *Table) readColumns(columns []jsonList, length int) {
	rows := func(yield func(row, []bool) bool) {
		lists, closers := slices.Clone(columns), make([]byte, len(columns))
		cells, quoted := make([]string, len(lists)), make([]bool, len(lists))
		for i := range lists {
			closers[i] = lists[i].at.enter()
		}
		for n := range length {
			line := 0
			for i := range lists {
				c := &lists[i].at
				cells[i], quoted[i] = "", false
				if n >= lists[i].length {
					continue
				}
				c.advance(closers[i], n == 0)
				line = cmp.Or(line, c.line)
				if opens(c.peek()) {
					c.skip()
				} else {
					cells[i], quoted[i] = c.scalar()
				}
			}
			if !yield(row{line: line, cells: cells}, quoted) {
				return
			}
		}
	}
	t.layJSON(rows, len(columns), tallyOf(rows))
	names := make([]string, len(columns))
	for i, list := range columns {
		names[i] = list.name
	}
	t.name(names)
}

// readList reads a list of records. The data may lie a level down: in the lists
// of the only record, or in the times of each of hyperfine's commands.
func (t *Table) readList(records iter.Seq[cursor]) error {
	t.keepRecords(records)
	var first cursor
	count := 0
	for c := range records {
		count++
		if count > 1 {
			break
		}
		first = c
	}
	if first.peek() != '{' {
		return t.readRecords(records)
	}
	// A pair is more likely a place or a range than a sample.
	const shortest = 3
	probe := first
	lists := findLists(nil, &probe, "")
	hyperfine := first.cell("command") != "" && slices.ContainsFunc(lists, func(list jsonList) bool { return list.name == "times" })
	if hyperfine {
		t.warnOfFailedRuns(records)
	}
	switch {
	case count > 1 && hyperfine:
		t.Unit = "s"
		return t.readListOfEach(records, "times")
	case count == 1 && (hyperfine || slices.ContainsFunc(lists, func(list jsonList) bool { return list.length >= shortest })):
		return t.readObject(first)
	}
	return t.readRecords(records)
}

// readListOfEach makes a column of each record's list under a key, and names it
// KEY of LABEL, after the record's first text or else its number. Every column
// answers to the key too, so that to ask for that is to be shown the choice.
func (t *Table) readListOfEach(records iter.Seq[cursor], key string) error {
	var columns []jsonList
	longest := 0
	for c := range records {
		var lists []jsonList
		if probe := c; c.peek() == '{' {
			lists = findLists(nil, &probe, "")
		}
		i := slices.IndexFunc(lists, func(list jsonList) bool { return list.name == key })
		if i < 0 {
			t.dropped.add(c.line, func() string { return "the record has no list " + strconv.Quote(key) })
			continue
		}
		if len(columns) == mostJSONColumns {
			return t.errorf(c.line, "more than %d records have a list %.40q; save only those that you want", mostJSONColumns, key)
		}
		lists[i].name = strconv.Itoa(len(columns) + 1)
		for member := range c.elements() {
			if member.peek() == '"' {
				lists[i].name = member.cell()
				break
			}
		}
		columns, longest = append(columns, lists[i]), max(longest, lists[i].length)
	}
	t.readColumns(columns, longest)
	labels := t.Names()
	names := make([]string, len(labels))
	for i, label := range labels {
		names[i] = key + " of " + label
	}
	t.name(names)
	t.headers = append(t.headers, row{cells: labels, comment: true}, row{cells: slices.Repeat([]string{key}, len(columns)), comment: true})
	return nil
}

// warnOfFailedRuns names the first of hyperfine's commands that ever failed.
func (t *Table) warnOfFailedRuns(results iter.Seq[cursor]) {
	for result := range results {
		codes, _ := result.at("exit_codes")
		if codes.peek() != '[' {
			continue
		}
		for code := range codes.elements() {
			if code.cell() != "0" {
				t.warnf(code.line, "the times of %.40q include runs that failed; to leave them out, run hyperfine without --ignore-failure", result.cell("command"))
				return
			}
		}
	}
}
