package datafile

import (
	"iter"
	"slices"
	"strings"
	"unicode/utf8"
)

// Besides real separators, spaces stands for any run of them, and whole for none.
const spaces, whole = ' ', '\n'

// separators are in order of preference, among those that fit equally well.
var separators = []rune{'\t', ';', '|', ',', spaces, whole}

// quotedLines is how many lines a quoted cell may span. Beyond that, its quote
// is taken for a stray one.
const quotedLines = 50

// readText tries each separator, and keeps the one that makes the best table.
func (t *Table) readText(text string) {
	candidates := separators
	if first, rest, _ := strings.Cut(text, "\n"); strings.HasPrefix(strings.ToLower(strings.Trim(first, `"`)), "sep=") {
		if declared, size := utf8.DecodeRuneInString(strings.Trim(first, `"`)[len("sep="):]); size == 1 && declared < utf8.RuneSelf {
			candidates, text = []rune{declared}, "\n"+rest
		}
	}
	layouts := make(map[rune]layout, len(candidates))
	most := 0
	for _, separator := range candidates {
		// A separator that never occurs gives the same table as none.
		// Nor do the words of a header make columns of their own.
		l := t.layOut(split(text, separator))
		if l.width > 1 && (separator != spaces || len(l.pure) > 1) || separator == whole || len(candidates) == 1 {
			layouts[separator], most = l, max(most, l.fitting)
		}
	}
	t.separator = slices.MaxFunc(candidates, func(a, b rune) int {
		return slices.Compare(t.merit(a, layouts, most), t.merit(b, layouts, most))
	})
	t.rows, t.layout = split(text, t.separator), layouts[t.separator]
	t.mostRows = min(strings.Count(text, "\n")+1, len(text)/max(2, t.width))
	t.maybeSingle = t.inNumbers(t.separator, layouts)
	if t.separator == spaces && t.align(text) {
		return
	}
	// R quotes its names. Without that sign, it may be the last name that is lacking.
	if line := t.findRowNames(); line > 0 && !strings.HasPrefix(strings.SplitN(text, "\n", line+1)[line-1], `"`) {
		t.warnf(line, "this line has a name too few, so the first column is read as the rows' names; if it is not, give each column a name")
	}
}

// merit ranks a separator: the greater list is the better.
func (t *Table) merit(separator rune, layouts map[rune]layout, most int) []int {
	l, ok := layouts[separator]
	if !ok {
		return nil
	}
	single, inNumbers := layouts[whole], t.inNumbers(separator, layouts)
	return []int{
		rank(5*l.fitting >= 4*most),
		rank(!inNumbers || t.options.Decimal == "" || len(l.headers) > 0 && (separator == spaces || t.options.Decimal == "point")),
		// Under decimal points, 1,5 is two numbers.
		rank(separator != whole || t.options.Decimal != "point" || l.marks != comma),
		// Any line of prose will pass for one column's name, so that counts for less.
		rank(len(l.headers) > 0 && l.width > 1 && (l.clean > 0 || l.fitting == most) && (!inNumbers || l.fitting == single.fitting)),
		rank(!inNumbers || single.fitting == l.fitting && len(single.headers) == 0 && !l.padded),
		rank(l.width > 1),
		l.clean,
	}
}

// inNumbers reports whether a separator may as well be part of one number a line.
func (t *Table) inNumbers(separator rune, layouts map[rune]layout) bool {
	single := layouts[whole]
	return (separator == ',' || separator == spaces) && single.fitting >= layouts[separator].fitting && single.fitting > 0 &&
		single.kinds[0] == numberKind && (t.options.Decimal != "point" || single.marks != comma)
}

func rank(b bool) int {
	if b {
		return 1
	}
	return 0
}

// split returns the rows of a text. It forgives what encoding/csv would not: a
// stray quote in one line must not swallow, or spoil, the lines after it.
func split(text string, separator rune) iter.Seq[row] {
	return func(yield func(row) bool) {
		r := row{line: 1}
		var stamps stampReader
		for rest := text; rest != ""; r.line++ {
			line, after, ended := strings.Cut(rest, "\n")
			r.cells, r.cut, r.comment, r.glued = r.cells[:0], !ended, false, 0
			spanned := 0
			if bare, mark := cutMark(line); mark > 0 {
				r.comment, r.glued = true, glued(bare, mark)
				rest, line = rest[len(line)-len(bare):], bare
			}
			if strings.Contains(line, `"`) && (!r.comment || r.glued > 0 && separator != spaces && line[0] != '"') {
				r.cells, after = splitQuoted(r.cells, rest, separator)
				spanned = strings.Count(strings.TrimSuffix(rest[:len(rest)-len(after)], "\n"), "\n")
			} else {
				r.cells = splitPlain(r.cells, line, separator)
			}
			if separator == spaces {
				r.cells = joinTimes(r.cells, &stamps)
			}
			if !yield(r) {
				return
			}
			rest, r.line = after, r.line+spanned
		}
	}
}

func splitPlain(cells []string, line string, separator rune) []string {
	if separator == spaces {
		return slices.AppendSeq(cells, strings.FieldsFuncSeq(line, func(r rune) bool { return r == ' ' || r == '\t' }))
	}
	for {
		end := strings.IndexByte(line, byte(separator))
		if end < 0 {
			return append(cells, strings.TrimSpace(line))
		}
		cells, line = append(cells, strings.TrimSpace(line[:end])), line[end+1:]
	}
}

// splitQuoted returns the cells of the row that begins text, and what follows it.
func splitQuoted(cells []string, text string, separator rune) ([]string, string) {
	ends, padding := string(separator)+"\n", " "
	if separator == spaces {
		ends, padding = " \t\n", " \t"
	}
	for {
		text = strings.TrimLeft(text, padding)
		if separator == spaces && (text == "" || text[0] == '\n') {
			return cells, strings.TrimPrefix(text, "\n")
		}
		cell, rest, quoted := unquote(text)
		if after := strings.TrimLeft(rest, " "); quoted && separator != spaces {
			rest = after
		}
		if !quoted || rest != "" && !strings.Contains(ends, rest[:1]) {
			end := strings.IndexAny(text, ends)
			if end < 0 {
				end = len(text)
			}
			cell, rest = text[:end], text[end:]
		}
		cells = append(cells, strings.TrimSpace(cell))
		if rest == "" || rest[0] == '\n' {
			return cells, strings.TrimPrefix(rest, "\n")
		}
		text = rest[1:]
	}
}

// unquote reads the quoted cell that begins text, if one does.
func unquote(text string) (cell, rest string, ok bool) {
	if !strings.HasPrefix(text, `"`) {
		return "", "", false
	}
	for i, lines := 1, 0; i < len(text) && lines < quotedLines; i++ {
		switch {
		case text[i] == '\n':
			lines++
		case text[i] != '"':
		case strings.HasPrefix(text[i:], `""`):
			i++
		default:
			return strings.ReplaceAll(text[1:i], `""`, `"`), text[i+1:], lines < 2 || !enclosesData(text[1:i])
		}
	}
	return "", "", false
}

// enclosesData reports whether the inner lines of a cell are rows of data that lie
// between two stray quotes. The cell has three lines or more.
func enclosesData(cell string) bool {
	inner := cell[strings.IndexByte(cell, '\n')+1 : strings.LastIndexByte(cell, '\n')]
	return strings.Contains(inner, "\n") && strings.ContainsAny(inner, "0123456789") && strings.Trim(inner, "0123456789.,;:|/+-eETZ \t\n") == ""
}

// mayBeTime judges some words by the first and last, both for speed and so that a
// value beside a timestamp is not taken for its year or its zone.
func mayBeTime(words []string) bool {
	first, last := words[0], strings.TrimSuffix(words[len(words)-1], "]")
	if first == "" || last == "" {
		return false
	}
	if len(words) == 3 && strings.HasPrefix(words[1], "day") {
		return true
	}
	if n, simple := readSimple(first); simple && (n.certain() != 0 || len(first) > 2 || words[1] < "A") {
		return false
	}
	switch {
	case strings.Contains(last, ":"):
		return true
	case last[0] == '+' || last[0] == '-':
		return len(last) == len("+0100") && slices.Contains([]string{"00", "30", "45"}, last[3:]) && last[1:3] <= "14"
	case isDigit(last[0]):
		return len(last) == len("2006") && len(words) > 4 && weekday().MatchString(first+" ")
	}
	return slices.ContainsFunc([]string{"am", "pm", "z", "utc", "gmt"}, func(word string) bool { return strings.EqualFold(word, last) })
}

// joinTimes makes one cell again of a timestamp that spaces have parted.
func joinTimes(cells []string, stamps *stampReader) []string {
	// The longest is a weekday, a month, a day, a year, a time, AM or PM, and a zone.
	const mostWords = 7
	if !slices.ContainsFunc(cells, func(cell string) bool { return strings.Contains(cell, ":") }) {
		return cells
	}
	joined := cells[:0]
	for i := 0; i < len(cells); {
		cell, words := cells[i], 1
		for n := min(mostWords, len(cells)-i); n > 1; n-- {
			if !mayBeTime(cells[i : i+n]) {
				continue
			}
			if phrase := strings.Join(cells[i:i+n], " "); strings.Contains(phrase, ":") && (isDuration(phrase) || stamps.isTime(phrase)) {
				cell, words = phrase, n
				break
			}
		}
		joined, i = append(joined, cell), i+words
	}
	return joined
}
