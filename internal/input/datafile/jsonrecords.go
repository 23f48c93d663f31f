package datafile

import (
	"iter"
	"slices"
	"strings"
	"sync"
)

// jsonRecords are a file's records, kept for the readings other than the usual one.
type jsonRecords struct {
	all iter.Seq[cursor]
	// blank is the table before any was read, and tables holds the result of Having for each name.
	blank  Table
	tables sync.Map
}

// keepRecords keeps the outermost list of records.
func (t *Table) keepRecords(all iter.Seq[cursor]) {
	if t.records == nil {
		t.records = &jsonRecords{all: all, blank: *t}
	}
}

// Having returns the reading of the file that has a column of this name, or else
// t. JSON records give a row each, or a column each from their lists of that name.
func (t *Table) Having(name string) *Table {
	name = strings.TrimSpace(name)
	if t.records == nil || name == "" || allDigits(name) || t.Has(name) {
		return t
	}
	found, known := t.records.tables.Load(name)
	if !known {
		found, _ = t.records.tables.LoadOrStore(name, t.reread(name))
	}
	return found.(*Table)
}

func (t *Table) reread(name string) *Table {
	rows, lists := t.records.blank, t.records.blank
	rows.dropped.Lines, lists.dropped.Lines = slices.Clone(rows.dropped.Lines), slices.Clone(lists.dropped.Lines)
	key, _, _ := strings.Cut(name, " of ")
	switch {
	case rows.readRecords(t.records.all) == nil && rows.Has(name):
		return &rows
	case lists.readListOfEach(t.records.all, key) == nil && lists.width > 0 && lists.Has(name):
		return &lists
	}
	return t
}
