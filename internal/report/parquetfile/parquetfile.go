// Package parquetfile writes a flat table as Parquet, with its columns in the
// order given. Any cell may be null.
//
// It holds one row group at a time. Beyond that, memory grows only by the
// footer's entry for each group.
package parquetfile

import (
	"io"
	"math"

	"github.com/parquet-go/parquet-go"
)

// A Type is what a column holds.
type Type int

// The types of column: a double, a signed 64-bit integer, and UTF-8 text.
const (
	Float Type = iota
	Integer
	Text
)

// A Column has a name that no other in its file has.
type Column struct {
	Name string
	Type Type
}

// A Cell is one value, of its column's type. The zero Cell is null.
type Cell struct{ value parquet.Value }

// FloatCell is null if x is not finite.
func FloatCell(x float64) Cell {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return Cell{}
	}
	return Cell{parquet.DoubleValue(x)}
}

// IntegerCell takes a count below 2⁶³.
func IntegerCell(n uint64) Cell { return Cell{parquet.Int64Value(int64(n))} }

// TextCell holds text as it is, even when empty.
func TextCell(text string) Cell { return Cell{parquet.ByteArrayValue([]byte(text))} }

// What a row group holds, and what is gathered for one call of the library.
const cellsInGroup, cellsInCall = 1 << 21, 1 << 12

// A Writer writes one file.
type Writer struct {
	file *parquet.GenericWriter[any]
	// rows are slices of values, and are not yet passed to file.
	rows   []parquet.Row
	values []parquet.Value
}

// NewWriter begins a file of at least one column. Close ends it.
func NewWriter(out io.Writer, columns []Column) *Writer {
	const pageBytes = 64 << 10
	return &Writer{
		file: parquet.NewGenericWriter[any](out, parquet.NewSchema("croupier", groupOf(columns)),
			parquet.Compression(&parquet.Snappy), parquet.DataPageVersion(1),
			parquet.PageBufferSize(min(pageBytes, max(8*cellsInGroup/len(columns), 1<<10))),
			parquet.MaxRowsPerRowGroup(int64(max(cellsInGroup/len(columns), 1)))),
		values: make([]parquet.Value, 0, cellsInCall+len(columns)),
	}
}

// Write adds a row with a cell for each column. The caller may then reuse cells.
func (w *Writer) Write(cells []Cell) error {
	start := len(w.values)
	for column, c := range cells {
		defined := 1
		if c.value.IsNull() {
			defined = 0
		}
		w.values = append(w.values, c.value.Level(0, defined, column))
	}
	if w.rows = append(w.rows, w.values[start:]); len(w.values) < cellsInCall {
		return nil
	}
	return w.pass()
}

func (w *Writer) pass() error {
	_, err := w.file.WriteRows(w.rows)
	w.rows, w.values = w.rows[:0], w.values[:0]
	return err
}

// Close writes the last rows and the footer. It leaves the output open.
func (w *Writer) Close() error {
	if err := w.pass(); err != nil {
		return err
	}
	return w.file.Close()
}

// An orderedGroup keeps its fields' order, where a parquet.Group sorts them by name.
type orderedGroup struct {
	parquet.Group
	fields []parquet.Field
}

func (g orderedGroup) Fields() []parquet.Field { return g.fields }

func groupOf(columns []Column) orderedGroup {
	nodes := map[Type]parquet.Node{
		Float:   parquet.Leaf(parquet.DoubleType),
		Integer: parquet.Int(64),
		Text:    parquet.Encoded(parquet.String(), &parquet.RLEDictionary),
	}
	g := orderedGroup{Group: parquet.Group{}}
	for _, c := range columns {
		node := parquet.Optional(nodes[c.Type])
		g.Group[c.Name], g.fields = node, append(g.fields, parquet.Group{c.Name: node}.Fields()...)
	}
	return g
}
