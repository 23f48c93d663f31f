package report

import (
	"io"

	"github.com/croupier-sim/croupier/internal/report/parquetfile"
	"github.com/croupier-sim/croupier/internal/result"
)

// writeParquet writes CSV's rows and columns. Its text is typed, so needs no defusing.
func writeParquet(w io.Writer, r *result.Result) error {
	columns := tidyColumns(r)
	schema := make([]parquetfile.Column, len(columns))
	for i, c := range columns {
		schema[i] = c.Column
	}
	file, cells := parquetfile.NewWriter(w, schema), make([]parquetfile.Cell, len(columns))
	for row := range tidyRows(r) {
		for i, c := range columns {
			cells[i] = parquetCell(c.Type, c.cell(row))
		}
		if err := file.Write(cells); err != nil {
			return err
		}
	}
	return file.Close()
}

func parquetCell(t parquetfile.Type, c tidyCell) parquetfile.Cell {
	switch {
	case !c.present:
		return parquetfile.Cell{}
	case t == parquetfile.Integer:
		return parquetfile.IntegerCell(c.count)
	case t == parquetfile.Text:
		return parquetfile.TextCell(c.text)
	default:
		return parquetfile.FloatCell(float64(c.number))
	}
}
