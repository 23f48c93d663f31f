package datafile

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// Bounds on a workbook, which a small file can otherwise blow up: its bytes once
// unpacked, and the cells in the rectangles that its sheets use.
const mostUnpacked, mostSheetCells = 256 << 20, 20_000_000

const saveAs = "save it as .xlsx or CSV"

var errWorkbookSize = fmt.Errorf("the workbook unpacks to more than %d MiB or spans more than %d cells; save the sheet as CSV", mostUnpacked>>20, mostSheetCells)

// otherFormats holds the first bytes of files that are often taken for data files.
var otherFormats = []struct{ magic, complaint string }{
	{"\xd0\xcf\x11\xe0", "an old .xls workbook, or one with a password; " + saveAs + ", with no password"},
	{"\x1f\x8b", "compressed with gzip; unpack it first"},
	{"\x28\xb5\x2f\xfd", "compressed with zstd; unpack it first"},
	{"\xfd7zXZ", "compressed with xz; unpack it first"},
	{"%PDF-", "a PDF; save its table as CSV"},
	{"PAR1\x15", "Parquet; save it as CSV"},
	{"\x93NUMPY", "a NumPy array; save it as text, with numpy.savetxt"},
	{"SQLite format 3\x00", "an SQLite database; save its table as CSV"},
}

func refuseOtherFormat(data []byte) error {
	for _, format := range otherFormats {
		if bytes.HasPrefix(data, []byte(format.magic)) {
			return errors.New("the file is " + format.complaint)
		}
	}
	return nil
}

func isZip(data []byte) bool {
	return bytes.HasPrefix(data, []byte("PK\x03\x04")) || bytes.HasPrefix(data, []byte("PK\x05\x06"))
}

func damaged(cause any) error {
	return fmt.Errorf("the workbook is damaged or cut short (%.100q); %s again", fmt.Sprint(cause), saveAs)
}

// checkArchive trusts the sizes declared, since archive/zip reads no more than those.
func checkArchive(data []byte) error {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return damaged(err)
	}
	var size uint64
	for _, file := range archive.File {
		if size += min(file.UncompressedSize64, mostUnpacked+1); size > mostUnpacked {
			return errWorkbookSize
		}
	}
	if !slices.ContainsFunc(archive.File, func(file *zip.File) bool { return strings.HasSuffix(strings.ToLower(file.Name), "workbook.xml") }) {
		return errors.New("the file is a zip archive, or a spreadsheet such as .ods or .xlsb, and not an xlsx workbook; unpack it, or " + saveAs)
	}
	return nil
}

func (t *Table) readWorkbook(data []byte) (err error) {
	// The library indexes by numbers that it finds in the file.
	defer func() {
		if cause := recover(); cause != nil {
			err = damaged(cause)
		}
	}()
	if err := checkArchive(data); err != nil {
		return err
	}
	// With equal limits, no part is ever large enough to go to a temporary file.
	file, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: mostUnpacked, UnzipXMLSizeLimit: mostUnpacked})
	if err != nil {
		return damaged(err)
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	book, err := newWorkbook(file)
	if err != nil {
		return damaged(err)
	}
	s, err := book.choose(t.options)
	if err != nil {
		return err
	}
	if t.typed = !s.commas; s.commas {
		book.unmark(s)
	}
	t.rows = s.rows
	t.layout = findLayout(t.rows)
	return nil
}

// choose reads the sheet that was asked for, or else the only one with data. A
// sheet of words alone counts only if none has a number or a time.
func (b *workbook) choose(options Options) (*sheet, error) {
	names := b.file.GetSheetList()
	if wanted := strings.TrimSpace(options.Sheet); wanted != "" {
		i := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(strings.TrimSpace(name), wanted) })
		if n, err := strconv.Atoi(wanted); i < 0 && err == nil && 1 <= n && n <= len(names) {
			i = n - 1
		}
		if i < 0 {
			return nil, fmt.Errorf("there is no sheet %.40q; the sheets are %.40q", wanted, names)
		}
		return b.read(names[i])
	}
	best, bestMerit, rivals := &sheet{}, 1, []string(nil)
	for _, name := range names {
		s, err := b.read(name)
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
