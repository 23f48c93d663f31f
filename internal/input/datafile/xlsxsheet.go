package datafile

import (
	"errors"
	"math"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/croupier-sim/croupier/internal/text/lazy"
)

// A workbook is read only as a stream of rows. To ask the library about a single
// cell would make it build the whole sheet, empty cells too.
type workbook struct {
	file *excelize.File
	// epoch is day 0 of its dates.
	epoch time.Time
	// cells counts those of the sheets read so far.
	cells int
}

// Two built-in number formats.
const generalFormat, dateTimeFormat = 0, 22

// formatLiteral matches what stands for itself in a number format, and colours.
var formatLiteral = lazy.Regexp(`(?i)"[^"]*"|[\\_*].|\[[^\]]*\]|general`)

// newWorkbook reduces the number formats to two, so that a number is displayed
// with a colon just when it is a date or a time.
func newWorkbook(file *excelize.File) (*workbook, error) {
	properties, err := file.GetWorkbookProps()
	if err != nil {
		return nil, err
	}
	b := &workbook{file: file, epoch: time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)}
	if properties.Date1904 != nil && *properties.Date1904 {
		b.epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	styles := file.Styles
	if styles == nil || styles.CellXfs == nil {
		return b, nil
	}
	custom := map[int]string{}
	if styles.NumFmts != nil {
		for _, format := range styles.NumFmts.NumFmt {
			custom[format.NumFmtID] = formatLiteral().ReplaceAllString(format.FormatCode, "")
		}
	}
	styles.NumFmts = nil
	for _, style := range styles.CellXfs.Xf {
		if id := style.NumFmtID; id != nil {
			code, isCustom := custom[*id]
			dated := strings.ContainsAny(code, "ymdhsYMDHS") || !isCustom && isDateFormat(*id)
			if *id = generalFormat; dated {
				*id = dateTimeFormat
			}
		}
	}
	return b, nil
}

// isDateFormat knows the built-in formats, the East Asian ones among them.
func isDateFormat(id int) bool {
	return 14 <= id && id <= 22 || 27 <= id && id <= 36 || 45 <= id && id <= 47 || 50 <= id && id <= 58
}

// A sheet holds the rows that are not empty, without their empty last cells.
type sheet struct {
	filled []row
	width  int
	// commas is set when a cell of text holds a number with a comma in it.
	commas bool
}

// rows gives rows of equal width, and one blank row for each gap between them.
func (s *sheet) rows(yield func(row) bool) {
	cells, next := make([]string, s.width), 1
	for _, r := range s.filled {
		if r.line > next && !yield(row{line: next}) {
			return
		}
		clear(cells[copy(cells, r.cells):])
		if r.cells, next = cells, r.line+1; !yield(r) {
			return
		}
	}
}

// read goes through a sheet's stored and displayed values side by side.
func (b *workbook) read(name string) (s *sheet, err error) {
	stored, err := b.file.Rows(name)
	if err != nil {
		return nil, damaged(err)
	}
	displayed, err := b.file.Rows(name)
	if err != nil {
		return nil, damaged(err)
	}
	s = &sheet{}
	for line := 1; stored.Next() && displayed.Next(); line++ {
		cells, storedErr := stored.Columns(excelize.Options{RawCellValue: true})
		shown, shownErr := displayed.Columns()
		if err := errors.Join(storedErr, shownErr); err != nil {
			return nil, damaged(err)
		}
		if len(cells) == 0 {
			continue
		}
		for i := range min(len(cells), len(shown)) {
			cells[i] = b.value(strings.TrimSpace(cells[i]), shown[i])
			s.commas = s.commas || hasCommaNumber(cells[i])
		}
		r := row{line: line, cells: cells}
		// A note has its row to itself; a name or a value may begin with any mark.
		if bare, marked := uncomment(cells[0]); marked && filled(cells) == 1 {
			r.comment, cells[0] = true, strings.TrimSpace(bare)
		}
		if s.filled, s.width = append(s.filled, r), max(s.width, len(cells)); b.cells+len(s.filled)*s.width > mostSheetCells {
			return nil, errWorkbookSize
		}
	}
	if err := errors.Join(stored.Error(), displayed.Error()); err != nil {
		return nil, damaged(err)
	}
	b.cells += len(s.filled) * s.width
	return s, nil
}

// value returns a cell as stored, unless it is a truth value or a date.
func (b *workbook) value(stored, displayed string) string {
	const lastDay, day = 2_958_465, 86_400_000 // The end of 9999; milliseconds.
	if displayed == "TRUE" || displayed == "FALSE" {
		return displayed
	}
	if !strings.Contains(displayed, ":") {
		return stored
	}
	days, ok := parsePlain(stored)
	if !ok || days < 0 || days > lastDay {
		return stored
	}
	// Spreadsheets keep time to the millisecond; finer digits are rounding error.
	return time.UnixMilli(b.epoch.UnixMilli() + int64(math.Round(days*day))).UTC().Format("2006-01-02T15:04:05.999")
}

// unmark frees a sheet's true numbers from the decimal mark of those typed as text.
func (b *workbook) unmark(s *sheet) {
	texts := map[string]bool{}
	if shared := b.file.SharedStrings; shared != nil {
		for _, item := range shared.SI {
			texts[strings.TrimSpace(item.String())] = true
		}
	}
	for _, r := range s.filled {
		for i, cell := range r.cells {
			if !texts[cell] {
				r.cells[i] = unmarked(cell)
			}
		}
	}
}
