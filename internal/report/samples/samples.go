// Package samples writes a study's pooled replications to a file, one row each,
// in order of point and replication.
//
// It holds one chunk at a time, and for Parquet one row group, however many rows
// there are. It computes nothing: the values come from a coordinator.
package samples

import (
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"strings"

	"github.com/croupier-sim/croupier/internal/atomicfile"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// A Stream passes take a study's chunks in order, and returns take's first error.
type Stream func(take func(*pb.GetSamplesResponse) error) error

// A rowWriter is one file format.
type rowWriter interface {
	// point sets what the following rows share.
	point(index int, params []*pb.Value)
	// row takes a value for each metric column. One that is not finite is missing.
	row(replication uint64, metrics []float64) error
	// finish ends the file.
	finish() error
}

type format func(io.Writer, header) rowWriter

func formatOf(path string) (format, error) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".csv":
		return newCSV, nil
	case ".parquet":
		return newParquet, nil
	}
	return nil, fmt.Errorf("cannot tell a format for samples from the name %q: end it in .csv or .parquet", path)
}

// CheckName refuses a path whose extension stands for no format.
func CheckName(path string) error {
	_, err := formatOf(path)
	return err
}

// Rows returns how many rows a record's file has.
func Rows(record *pb.Record) (rows uint64) {
	for _, point := range record.GetPoints() {
		rows += rowsOf(point)
	}
	return rows
}

func rowsOf(point *pb.Progress) uint64 {
	if point.GetState() == pb.PointState_POINT_STATE_FAILED {
		return 0
	}
	return point.GetReplications()
}

// Write replaces path with exactly the replications that record has pooled, or
// else leaves it as it was. The study may have moved on, so the stream may hold
// more. After each chunk, told gets the number of rows written so far.
func Write(path string, record *pb.Record, stream Stream, told func(rows uint64)) error {
	newWriter, err := formatOf(path)
	if err != nil {
		return err
	}
	return atomicfile.Write(path, func(w io.Writer) error {
		columns := columnsOf(record.GetPlan())
		c := &copier{record: record, columns: columns, out: newWriter(w, columns.header), cells: make([]float64, len(columns.metrics))}
		if err := c.drain(stream, told); err != nil {
			return err
		}
		return c.out.finish()
	})
}

// errComplete stops a stream that has given every row.
var errComplete = errors.New("every row is written")

// A copier moves chunks to a rowWriter.
type copier struct {
	record  *pb.Record
	columns columns
	out     rowWriter
	// point and next name the row that is due, counting from the point's first.
	point int
	next  uint64
	rows  uint64
	cells []float64
}

func (c *copier) drain(stream Stream, told func(rows uint64)) error {
	if !c.seek() {
		return nil
	}
	err := stream(func(chunk *pb.GetSamplesResponse) error {
		if err := c.take(chunk); err != nil {
			return err
		}
		if told(c.rows); !c.seek() {
			return errComplete
		}
		return nil
	})
	switch {
	case errors.Is(err, errComplete):
		return nil
	case err == nil:
		return c.gap()
	default:
		return err
	}
}

// seek moves past the points that have all their rows, and reports whether any is left.
func (c *copier) seek() bool {
	points := c.record.GetPoints()
	for c.point < len(points) && c.next == rowsOf(points[c.point]) {
		c.point, c.next = c.point+1, 0
	}
	return c.point < len(points)
}

func (c *copier) gap() error {
	return fmt.Errorf("the coordinator did not give replication %d of point %d, which may have failed since this result; ask for the result again", c.due(), c.point)
}

// due is the next row's replication. A shard's need not start at 0.
func (c *copier) due() uint64 { return c.record.GetPoints()[c.point].GetFirst() + c.next }

func (c *copier) take(chunk *pb.GetSamplesResponse) error {
	if chunk.GetCount() == 0 || int(chunk.GetPoint()) < c.point {
		return nil
	}
	if int(chunk.GetPoint()) != c.point || chunk.GetFirst() != c.due() {
		return c.gap()
	}
	planned := c.record.GetPlan().GetPoints()[c.point]
	places, values := c.columns.places[planned.GetLayout()], chunk.GetValues()
	if uint64(len(values)) != chunk.GetCount()*uint64(len(places)) {
		return fmt.Errorf("the coordinator gave %d values for %d replications of point %d", len(values), chunk.GetCount(), c.point)
	}
	if c.next == 0 {
		c.out.point(c.point, c.columns.sweptAt(planned))
		for i := range c.cells {
			c.cells[i] = math.NaN()
		}
	}
	for range min(chunk.GetCount(), rowsOf(c.record.GetPoints()[c.point])-c.next) {
		for i, place := range places {
			c.cells[place] = values[i]
		}
		if err := c.out.row(c.due(), c.cells); err != nil {
			return err
		}
		values, c.next, c.rows = values[len(places):], c.next+1, c.rows+1
	}
	return nil
}
