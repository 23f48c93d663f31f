package datafile

import (
	"fmt"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/internal/text/lazy"
)

// A sieve tells rows of data from stray lines and totals, which may well have a
// number in the column wanted. It serves one pass over the rows.
type sieve struct {
	*Table
	// named marks the columns wanted as text, in which any word is data.
	named []bool
	// needed is how many cells reach the last column of values.
	needed int
	// units has an entry for each column wanted that may have a unit after it.
	units  []unitColumn
	stamps stampReader
	lookout
	// marked counts the comments read as data, commented those that may be data,
	// and ragged the rows of words that lack some.
	marked, commented, ragged rowCount
	// suspects are the rows kept that may be summaries. breaks has the number of rows kept above each total.
	suspects []suspect
	breaks   []int
}

type unitColumn struct {
	index int
	first witness
}

func (t *Table) newSieve(readers []*reader) *sieve {
	s := &sieve{Table: t, named: make([]bool, t.width)}
	for _, r := range readers {
		s.named[r.Index] = s.named[r.Index] || r.Type == Text
		if next := r.Index + 1; r.Type != Text && t.separator == spaces && next < t.width && t.kinds[next] == textKind {
			s.units = append(s.units, unitColumn{index: next})
		}
	}
	for i, k := range t.kinds {
		if k.isValue() {
			s.needed = i + 1
		}
	}
	// A list of links may leave its last columns out.
	if t.separator == spaces && slices.ContainsFunc(readers, func(r *reader) bool { return r.Optional }) && s.named[0] {
		s.needed = 0
	}
	return s
}

// fault returns why a row is not data, or "".
func (s *sieve) fault(r row, total bool) (string, error) {
	wide := len(r.cells) > s.width && filled(r.cells[s.width:]) > 0
	switch {
	case wide && s.separator == ',' && s.splitsNumber(r):
		// To skip the values that have a comma in them would bias what is left.
		return "", s.errorf(r.line, "this row has %d columns and the table has %d; if a value holds a comma, put it in double quotes", len(r.cells), s.width)
	case wide, len(r.cells) < s.needed && (r.cut || s.separator == spaces):
		return fmt.Sprintf("it has %d columns, not %d", len(r.cells), s.width), nil
	case total:
		return "it is a total", nil
	case s.width > 1 && s.isStray(r):
		return fmt.Sprintf("%.60q is not a row of data", strings.Join(r.cells, " ")), nil
	}
	return "", nil
}

// splitsNumber reports whether a row that is too wide may be so because a number
// in it has a comma.
func (s *sieve) splitsNumber(r row) bool {
	split := false
	for i, k := range s.kinds {
		if k.isValue() && !split && kindOf(r.cells[i]) == textKind {
			return false
		}
		split = split || k == numberKind && isNumber(r.cells[i+1]) && isNumber(r.cells[i]+","+r.cells[i+1])
	}
	return split
}

// isStray reports whether a line of text has split into the table's shape by
// chance, as "error 503" or "3 retries" do among pairs of numbers.
func (s *sieve) isStray(r row) bool {
	if s.separator == 0 {
		return false
	}
	if s.isWord(r, 0) {
		return true
	}
	if first := r.cells[0]; !s.named[0] && s.kinds[0] == textKind && first != "" && (first[0]|' ' == 'e' || first[0]|' ' == 'w') && strings.ContainsAny(first, ": ") {
		lower := strings.ToLower(first)
		if strings.HasPrefix(lower, "error") || strings.HasPrefix(lower, "warning") {
			return true
		}
	}
	return s.separator == spaces && s.width == 2 && len(r.cells) == 2 && s.isWord(r, 1)
}

// isWord reports whether a cell holds text where the other rows have a value.
func (s *sieve) isWord(r row, index int) bool {
	cell := r.cells[index]
	if index >= len(s.pure) || !s.pure[index] || s.named[index] || cell == "" || s.missing.has(cell, point) {
		return false
	}
	// A name such as 7b, or a mistyped date, does not spoil the rest of its row.
	if isDigit(cell[0]) && !strings.Contains(cell, " ") || s.kinds[index] == timeKind && s.stamps.isTime(cell) {
		return false
	}
	return kindOf(cell) == textKind
}

var measure = lazy.Regexp(`(?i)^(\p{Sc}|usd|eur|gbp|[mµun]?s|sec|min|[kmgt]i?(b|bps|bits?|bytes?)(/s|/sec)?|bps|(b|bits?|bytes?)/(s|sec))$`)

// checkUnits refuses a column such as 900 Kbit/s, 1.2 Mbit/s.
func (s *sieve) checkUnits(r row) error {
	for i := range s.units {
		u := &s.units[i]
		if u.index >= len(r.cells) || r.cells[u.index] == u.first.cell || !measure().MatchString(r.cells[u.index]) {
			continue
		}
		if u.first.line > 0 {
			return s.errorf(r.line, "this value is in %.20q, but that on line %d is in %.20q; write them all in one unit", r.cells[u.index], u.first.line, u.first.cell)
		}
		u.first = witness{r.line, r.cells[u.index]}
	}
	return nil
}

// warnings returns what the pass read in one way, though it may be meant in another.
func (s *sieve) warnings() (list []string) {
	tell := func(c rowCount, message string) {
		if c.count > 1 {
			message += fmt.Sprintf(" (%d lines are like this)", c.count)
		}
		if c.count > 0 {
			list = append(list, s.sayf(c.first, "%s", message))
		}
	}
	tell(s.marked, "this line begins like a comment, but has the table's columns and is read as data; to make it a comment, put a space after the mark")
	tell(s.commented, "this line has the table's columns, but is passed over as a comment; if it is data, remove the mark or put the first cell in double quotes")
	tell(s.ragged, "this row has fewer cells than the header, and the last are taken to be the blank ones; if they are not, write NA in each blank cell")
	// A word that often stands for a value is no heading.
	if s.doubted.count == 1 {
		tell(s.doubted, "this line is skipped, and the rows below it are combined with those above; if it heads a second table, put a blank line before it")
	}
	return list
}
