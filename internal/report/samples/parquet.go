package samples

import (
	"io"

	"github.com/croupier-sim/croupier/internal/report/parquetfile"
	"github.com/croupier-sim/croupier/internal/result"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

type parquetWriter struct {
	file   *parquetfile.Writer
	isText []bool
	// shared is the cells that begin each of the present point's rows.
	shared []parquetfile.Cell
}

func newParquet(out io.Writer, h header) rowWriter {
	columns := []parquetfile.Column{{Name: pointColumn, Type: parquetfile.Integer}}
	for i, name := range h.params {
		column := parquetfile.Column{Name: name, Type: parquetfile.Float}
		if h.isText[i] {
			column.Type = parquetfile.Text
		}
		columns = append(columns, column)
	}
	columns = append(columns, parquetfile.Column{Name: replicationColumn, Type: parquetfile.Integer})
	for _, name := range h.metrics {
		columns = append(columns, parquetfile.Column{Name: name, Type: parquetfile.Float})
	}
	return &parquetWriter{file: parquetfile.NewWriter(out, columns), isText: h.isText, shared: make([]parquetfile.Cell, 0, len(columns))}
}

func (w *parquetWriter) point(index int, params []*pb.Value) {
	w.shared = append(w.shared[:0], parquetfile.IntegerCell(uint64(index)))
	for i, param := range params {
		cell := parquetfile.FloatCell(param.GetNumber())
		if isText(param) {
			cell = parquetfile.TextCell(param.GetText())
		} else if w.isText[i] {
			cell = parquetfile.TextCell(result.Number(param.GetNumber()).String())
		}
		w.shared = append(w.shared, cell)
	}
}

func (w *parquetWriter) row(replication uint64, metrics []float64) error {
	cells := append(w.shared, parquetfile.IntegerCell(replication))
	for _, value := range metrics {
		cells = append(cells, parquetfile.FloatCell(value))
	}
	return w.file.Write(cells)
}

func (w *parquetWriter) finish() error { return w.file.Close() }
