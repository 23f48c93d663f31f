package datafile

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Bounds on a workbook, which a small file can otherwise blow up: its bytes once
// unpacked, and the cells in the rectangles that its sheets use.
const mostUnpacked, mostSheetCells = 256 << 20, 20_000_000

const saveAs = "save it as .xlsx or CSV"

var errWorkbookSize = fmt.Errorf("the workbook unpacks to more than %d MiB or spans more than %d cells; save the sheet as CSV", mostUnpacked>>20, mostSheetCells)

func isZip(data []byte) bool {
	return bytes.HasPrefix(data, []byte("PK\x03\x04")) || bytes.HasPrefix(data, []byte("PK\x05\x06"))
}

func damaged(place string, cause error) error {
	return fmt.Errorf("the workbook is damaged or cut short, %s (%.100q); %s again", place, cause.Error(), saveAs)
}

func (t *Table) readWorkbook(data []byte) error {
	book, err := openWorkbook(data)
	if err != nil {
		return err
	}
	s, err := book.choose(t.options)
	if err != nil {
		return err
	}
	if s.uncomputed.line > 0 {
		t.warnf(s.uncomputed.line, "the formula %.40q was saved without its value; open the workbook in a spreadsheet and save it", s.uncomputed.cell)
	}
	if s.hidden > 0 {
		t.warnf(s.hidden, "rows that the sheet hides or filters out, such as this one, are read too; to leave them out, delete them")
	}
	t.typed, t.rows = !s.commas, s.rows
	t.layout = findLayout(t.rows)
	return nil
}

// choose reads the sheet that was asked for, or else the only one with data. A
// sheet of words alone counts only if none has a number or a time.
func (b *workbook) choose(options Options) (*sheet, error) {
	if wanted := strings.TrimSpace(options.Sheet); wanted != "" {
		i := slices.IndexFunc(b.names, func(name string) bool { return strings.EqualFold(strings.TrimSpace(name), wanted) })
		if n, err := strconv.Atoi(wanted); i < 0 && err == nil && 1 <= n && n <= len(b.names) {
			i = n - 1
		}
		if i < 0 {
			return nil, fmt.Errorf("there is no sheet %.40q; the sheets are %.40q", wanted, b.names)
		}
		return b.read(i)
	}
	best, bestMerit, rivals := &sheet{}, 1, []string(nil)
	for i, name := range b.names {
		s, err := b.read(i)
		if err != nil {
			return nil, err
		}
		l := findLayout(s.rows)
		switch merit := rank(l.width > 0) + rank(l.fitting > 0); {
		case merit > bestMerit:
			best, bestMerit, rivals = s, merit, []string{name}
		case merit == bestMerit:
			best, rivals = s, append(rivals, name)
		}
	}
	if len(rivals) > 1 {
		return nil, fmt.Errorf("several sheets hold data; choose from %.40q, as in %s", rivals, options.spell("sheet", strconv.Quote(rivals[0])))
	}
	return best, nil
}
