package datafile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
)

// isParquet tells a file, even one cut short, from text that begins with PAR1.
func isParquet(data []byte) bool {
	marked := bytes.HasPrefix(data, []byte("PAR1")) || bytes.HasPrefix(data, []byte("PARE"))
	return marked && len(data) > 4 && (data[4] == 0x15 || bytes.HasSuffix(data, data[:4]) && bytes.IndexByte(data, 0) >= 0)
}

func damagedParquet(cause any) error {
	return fmt.Errorf("the Parquet file is damaged, cut short or encrypted (%.100q); write it again, or save it as CSV", fmt.Sprint(cause))
}

// readParquet makes a column of each field that has one value to a row. A row's
// line is its number.
func (t *Table) readParquet(data []byte) (err error) {
	// The library indexes by numbers that it finds in the file.
	defer func() {
		if cause := recover(); cause != nil {
			err = damagedParquet(cause)
		}
	}()
	file, err := parquet.OpenFile(bytes.NewReader(data), int64(len(data)), parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil {
		return damagedParquet(err)
	}
	if err := checkPages(data, file.Metadata(), mostOf(t.options.MostBytes)); err != nil {
		return err
	}
	var columns []parquetColumn
	var names, lists []string
	durations := arrowDurations(file)
	for _, path := range file.Schema().Columns() {
		leaf, _ := file.Schema().Lookup(path...)
		name := strings.Join(path, ".")
		if leaf.MaxRepetitionLevel > 0 {
			lists = append(lists, path[0])
			continue
		}
		columns, names = append(columns, parquetColumn{leaf.ColumnIndex, cellWriter(leaf.Node.Type(), durations[name])}), append(names, name)
	}
	switch {
	case len(lists) > 0 && len(columns) == 0:
		return fmt.Errorf("the column %.40q holds lists; write a row for each of their values", lists[0])
	case len(lists) > 0:
		t.warnf(0, "columns that hold lists, such as %.40q, are left out; to use one, write a row for each of its values", lists[0])
	}
	// The cells are kept as text, so that every fault shows here, and each selection is quick.
	texts, size := make([]packedCells, len(columns)), int64(0)
	for i, column := range columns {
		texts[i], err = column.read(file, mostOf(t.options.MostBytes)-size)
		if err != nil {
			return damagedParquet(err)
		}
		size += int64(len(texts[i].text))
		if size > mostOf(t.options.MostBytes) {
			return unpacksPast(t.options.MostBytes)
		}
	}
	t.layPacked(texts)
	t.name(names)
	return nil
}

// checkPages holds the sizes that pages declare, which the library allocates
// unchecked, to the count of rows and the limit.
func checkPages(data []byte, file *format.FileMetaData, mostBytes int64) error {
	var size, values int64
	for _, group := range file.RowGroups {
		for _, chunk := range group.Columns {
			about := chunk.MetaData
			start := about.DataPageOffset
			if about.DictionaryPageOffset != 0 {
				start = about.DictionaryPageOffset
			}
			if start < 0 || about.TotalCompressedSize < 0 || about.TotalCompressedSize > int64(len(data))-start {
				return damagedParquet("a column lies outside the file")
			}
			for rest := data[start : start+about.TotalCompressedSize]; len(rest) > 0; {
				var page format.PageHeader
				reader := new(thrift.CompactProtocol).NewReaderFromBytes(rest)
				if err := thrift.NewDecoder(reader).Decode(&page); err != nil {
					return damagedParquet(err)
				}
				rest = rest[reader.BytesRead():]
				count := int64(max(page.DataPageHeader.V.NumValues, page.DataPageHeaderV2.V.NumValues, page.DictionaryPageHeader.V.NumValues))
				if page.CompressedPageSize < 0 || int(page.CompressedPageSize) > len(rest) || page.UncompressedPageSize < 0 || count > max(about.NumValues, int64(page.UncompressedPageSize)) {
					return damagedParquet("a page is larger than its column")
				}
				rest, size, values = rest[page.CompressedPageSize:], size+int64(page.UncompressedPageSize), values+count
				if max(size, 2*values) > mostBytes {
					return unpacksPast(mostBytes)
				}
			}
		}
	}
	return nil
}

type parquetColumn struct {
	index int
	write cellFunc
}

// packedCells are a column's cells, each ended by a zero byte.
type packedCells struct {
	text string
	// quoted is set when they were stored as text.
	quoted bool
}

// read stops early, with no error, once it has more than mostBytes.
func (c parquetColumn) read(file *parquet.File, mostBytes int64) (packedCells, error) {
	var text strings.Builder
	var cell []byte
	values, quoted := make([]parquet.Value, 1024), false
	for _, group := range file.RowGroups() {
		chunk := group.ColumnChunks()[c.index]
		reader := parquet.NewColumnChunkValueReader(chunk)
		quoted = chunk.Type().Kind() == parquet.ByteArray
		var count int64
		var err error
		for err == nil {
			var n int
			n, err = reader.ReadValues(values)
			count += int64(n)
			for _, v := range values[:n] {
				cell = cell[:0]
				if !v.IsNull() {
					cell = c.write(cell, v)
				}
				text.Write(append(cell, 0))
				if int64(text.Len()) > mostBytes {
					return packedCells{text: text.String()}, reader.Close()
				}
			}
		}
		if closed := reader.Close(); closed != nil || !errors.Is(err, io.EOF) {
			return packedCells{}, errors.Join(err, closed)
		}
		if count != group.NumRows() {
			return packedCells{}, fmt.Errorf("a column has %d values for %d rows", count, group.NumRows())
		}
	}
	return packedCells{text.String(), quoted}, nil
}

// layPacked sets the table's rows from columns of equal length.
func (t *Table) layPacked(columns []packedCells) {
	rows := func(yield func(row, []bool) bool) {
		rests, cells, quoted := make([]string, len(columns)), make([]string, len(columns)), make([]bool, len(columns))
		for i, column := range columns {
			rests[i], quoted[i] = column.text, column.quoted
		}
		for line := 1; len(rests) > 0 && rests[0] != ""; line++ {
			for i := range rests {
				cells[i], rests[i], _ = strings.Cut(rests[i], "\x00")
			}
			if !yield(row{line: line, cells: cells}, quoted) {
				return
			}
		}
	}
	t.layJSON(rows, len(columns), tallyOf(rows))
}
