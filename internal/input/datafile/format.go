package datafile

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/croupier-sim/croupier/internal/input/limit"
)

const gzipMagic = "\x1f\x8b"

// otherFormats holds the marks of files that are often taken for data files.
var otherFormats = []struct {
	offset           int
	magic, complaint string
}{
	{0, "\xd0\xcf\x11\xe0", "an old .xls workbook, or one with a password; " + saveAs + ", with no password"},
	{0, gzipMagic, "compressed with gzip twice; unpack it first"},
	{0, "\x28\xb5\x2f\xfd", "compressed with zstd; unpack it first"},
	{0, "\xfd7zXZ", "compressed with xz; unpack it first"},
	{4, "1AY&SY", "compressed with bzip2; unpack it first"},
	{257, "ustar\x00", "a tar archive; unpack it first"},
	{257, "ustar  \x00", "a tar archive; unpack it first"},
	{0, "%PDF-", "a PDF; save its table as CSV"},
	{0, "ARROW1\x00", "in Arrow's Feather format; save it as Parquet or CSV"},
	{0, "\x93NUMPY", "a NumPy array; save it as text, with numpy.savetxt"},
	{0, "SQLite format 3\x00", "an SQLite database; save its table as CSV"},
}

// read tells the format from the content.
func (t *Table) read(data []byte) error {
	data, err := Unpack(data, t.options.MostBytes)
	if err != nil {
		return t.errorf(0, "%v", err)
	}
	switch {
	case isZip(data):
		err = t.readWorkbook(data)
	case isParquet(data):
		err = t.readParquet(data)
	default:
		return t.readEncoded(data)
	}
	if err != nil {
		return t.errorf(0, "%v", err)
	}
	return nil
}

// readEncoded reads the formats that are text.
func (t *Table) readEncoded(data []byte) error {
	for _, format := range otherFormats {
		if bytes.HasPrefix(data[min(format.offset, len(data)):], []byte(format.magic)) {
			return t.errorf(0, "the file is %s", format.complaint)
		}
	}
	text, guessed, err := DecodeAs(data, t.options.Encoding)
	if err != nil {
		return t.errorf(0, "%v", err)
	}
	isJSON, err := t.readJSON(text)
	switch {
	case isJSON:
	case isPing(text):
		return t.readPing(text)
	default:
		t.readText(text)
	}
	if err == nil && guessed && t.width > 0 {
		t.warnOfCodePage()
	}
	return err
}

// Unpack returns the content of a gzip file, and any other file as it is. It
// stops at mostBytes of content, unless that is 0.
func Unpack(data []byte, mostBytes int64) ([]byte, error) {
	if !bytes.HasPrefix(data, []byte(gzipMagic)) {
		return data, nil
	}
	mostBytes = mostOf(mostBytes)
	stream, err := gzip.NewReader(bytes.NewReader(data))
	if err == nil {
		data, err = io.ReadAll(io.LimitReader(stream, mostBytes+1))
	}
	switch {
	case errors.Is(err, io.ErrUnexpectedEOF):
		return nil, errors.New("the gzip file is cut short; copy or compress it again")
	case err != nil:
		return nil, fmt.Errorf("the gzip file is damaged (%w); copy or compress it again", err)
	case int64(len(data)) > mostBytes:
		return nil, unpacksPast(mostBytes)
	}
	return data, nil
}

// mostOf turns Options.MostBytes into a number that may be compared and added to.
func mostOf(mostBytes int64) int64 {
	const none = math.MaxInt64 / 2
	if mostBytes <= 0 {
		return none
	}
	return min(mostBytes, none)
}

func unpacksPast(mostBytes int64) error {
	return fmt.Errorf("the file unpacks to more than the limit of %s; use a part of it, or raise the limit with --max-data-bytes", limit.Bytes(mostBytes))
}
