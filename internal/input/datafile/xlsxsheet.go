package datafile

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
)

// The size of a sheet's grid.
const lastSheetRow, lastSheetColumn = 1 << 20, 1 << 14

// A sheet holds the rows that are not empty, without their empty last cells.
type sheet struct {
	filled []sheetRow
	width  int
	// commas is set when a cell of text holds a number with a comma in it.
	commas bool
	// uncomputed is the first formula saved with no value, and hidden the first row hidden.
	uncomputed witness
	hidden     int
}

type sheetRow struct {
	row
	// sources has an entry for each cell.
	sources []cellSource
}

// A cellSource says whether a cell holds a true number, and how it came by it.
type cellSource uint8

const (
	notNumber cellSource = iota
	typedNumber
	computedNumber
)

// rows gives rows of equal width, and one blank row for each gap between them.
func (s *sheet) rows(yield func(row) bool) {
	cells, next := make([]string, s.width), 1
	for _, r := range s.filled {
		if r.line > next && !yield(row{line: next}) {
			return
		}
		clear(cells[copy(cells, r.cells):])
		// True numbers do not take the decimal mark of those typed as text.
		for i := 0; s.commas && i < len(r.sources); i++ {
			if r.sources[i] != notNumber {
				cells[i] = unmarked(cells[i])
			}
		}
		r.cells, next = cells, r.line+1
		if !yield(r.row) {
			return
		}
	}
}

// A storedRow is a row as the file has it. Without references, rows and cells
// follow one another.
type storedRow struct {
	Line   int          `xml:"r,attr"`
	Hidden bool         `xml:"hidden,attr"`
	Cells  []storedCell `xml:"c"`
}

type storedCell struct {
	Reference string         `xml:"r,attr"`
	Style     uint           `xml:"s,attr"`
	Type      string         `xml:"t,attr"`
	Value     string         `xml:"v"`
	Inline    *richText      `xml:"is"`
	Formula   *storedFormula `xml:"f"`
}

// A sheetReader builds a sheet, a row at a time.
type sheetReader struct {
	sheet
	book *workbook
	// line is that of the last row begun.
	line      int
	summaries []summaryCell
	// computed is set once a formula has a value other than 0, and zero is the first that has 0.
	computed bool
	zero     witness
}

// read reads a sheet to its end, or fails.
func (b *workbook) read(index int) (*sheet, error) {
	if b.paths[index] == "" {
		return &sheet{}, nil
	}
	decoder, err := b.open(b.paths[index])
	if err != nil {
		return nil, err
	}
	r := &sheetReader{book: b}
	switch err := r.readRows(decoder); {
	case errors.Is(err, errWorkbookSize):
		return nil, err
	case err != nil:
		return nil, damaged(fmt.Sprintf("after row %d of sheet %.40q", r.line, b.names[index]), err)
	}
	b.cells += len(r.filled) * r.width
	r.markTotals(r.summaries)
	// Some writers give every formula the value 0.
	if b.stale && !r.computed {
		r.uncomputed = cmp.Or(r.uncomputed, r.zero)
	}
	return &r.sheet, nil
}

func (r *sheetReader) readRows(decoder *xml.Decoder) error {
	const deepest = 100
	for depth, begun := 0, false; depth < deepest; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) && begun {
			return nil
		} else if err != nil {
			return err
		}
		switch element := token.(type) {
		case xml.EndElement:
			depth--
		case xml.StartElement:
			begun = true
			// Rows lie in sheetData, in worksheet. A drawing's anchor has them too, deeper.
			if element.Name.Local != "row" || depth != 2 {
				depth++
				continue
			}
			var stored storedRow
			if err := decoder.DecodeElement(&stored, &element); err != nil {
				return err
			}
			if err := r.add(stored); err != nil {
				return err
			}
		}
	}
	return errors.New("its XML is nested too deep")
}

func (r *sheetReader) add(stored storedRow) error {
	made := sheetRow{row: row{line: cmp.Or(stored.Line, r.line+1)}}
	if made.line <= r.line || made.line > lastSheetRow {
		return fmt.Errorf("the next row is numbered %d", made.line)
	}
	column, failed := -1, false
	for _, c := range stored.Cells {
		column++
		if c.Reference != "" {
			column, _ = cellAt(c.Reference)
		}
		text, source, ok := r.book.value(c)
		if !ok || column < 0 || column >= lastSheetColumn {
			return fmt.Errorf("cell %.20s, or the text it refers to, does not exist", c.Reference)
		}
		if text == "" && c.Formula == nil {
			continue
		}
		if more := column + 1 - len(made.cells); more > 0 {
			made.cells, made.sources = append(made.cells, make([]string, more)...), append(made.sources, make([]cellSource, more)...)
		}
		made.cells[column], made.sources[column] = text, source
		r.commas, failed = r.commas || hasCommaNumber(text), failed || c.Type == "e"
		if c.Formula != nil {
			r.addFormula(c, column, made.line)
		}
	}
	r.line = made.line
	if len(made.cells) == 0 {
		return nil
	}
	// A note has its row to itself; a name, or an error such as #REF!, may begin with any mark.
	if bare, marked := uncomment(made.cells[0]); marked && filled(made.cells) == 1 && !failed {
		made.comment, made.cells[0] = true, strings.TrimSpace(bare)
	}
	r.hidden = cmp.Or(r.hidden, made.line*rank(stored.Hidden))
	r.filled, r.width = append(r.filled, made), max(r.width, len(made.cells))
	if r.book.cells+len(r.filled)*r.width > mostSheetCells {
		return errWorkbookSize
	}
	return nil
}

func (r *sheetReader) addFormula(c storedCell, column, line int) {
	if summary, ok := c.Formula.summary(column, line); ok {
		summary.index = len(r.filled)
		r.summaries = append(r.summaries, summary)
		return
	}
	switch w := (witness{line, "=" + c.Formula.Text}); {
	case c.Value == "" && c.Type != "str" && c.Inline == nil:
		r.uncomputed = cmp.Or(r.uncomputed, w)
	case c.Value == "0":
		r.zero = cmp.Or(r.zero, w)
	default:
		r.computed = true
	}
}

// value reports false for a shared text that the workbook lacks.
func (b *workbook) value(c storedCell) (text string, source cellSource, ok bool) {
	switch text = strings.TrimSpace(c.Value); {
	case c.Inline != nil:
		text = c.Inline.String()
	case text == "":
	case c.Type == "s":
		i, err := strconv.Atoi(text)
		if err != nil || i < 0 || i >= len(b.texts) {
			return "", notNumber, false
		}
		text = b.texts[i]
	case c.Type == "b":
		text = strings.ToUpper(strconv.FormatBool(text == "1" || text == "true"))
	case c.Type == "" || c.Type == "n":
		source = typedNumber + cellSource(rank(c.Formula != nil))
		if c.Style < uint(len(b.styles)) {
			text = b.show(text, b.styles[c.Style])
		}
	}
	return text, source, true
}

// cellAt reads a reference such as $B$7. The column counts from 0.
func cellAt(reference string) (column, line int) {
	reference = strings.ToUpper(strings.ReplaceAll(reference, "$", ""))
	for ; reference != "" && 'A' <= reference[0] && reference[0] <= 'Z' && column <= lastSheetColumn; reference = reference[1:] {
		column = 26*column + int(reference[0]-'A') + 1
	}
	return column - 1, atoi(reference)
}
