package queueing

import (
	"fmt"
	"math"

	"github.com/croupier-sim/croupier/internal/input/datafile"
	"github.com/croupier-sim/croupier/internal/input/dataspec"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// A columnKey names a column of a file, which is read once however many points use it.
type columnKey struct {
	table *datafile.Table
	name  string
}

func (r scheduleReader) fileValues(f spec.Fields) ([]float64, error) {
	path, table, err := dataspec.Open(f.Node, r.scope)
	if err != nil {
		return nil, err
	}
	place, name := f.Get("file"), ""
	if f.Has("column") {
		place = f.Get("column")
		if name, err = place.Text(r.scope); err != nil {
			return nil, err
		}
	}
	key := columnKey{table, name}
	rows, err := spec.Memo(r.scope, key, func() (*datafile.Selection, error) { return r.readColumn(place, path, key) })
	if err != nil {
		return nil, place.Wrap(err)
	}
	for i, x := range rows.Numbers[0] {
		switch {
		case x < 0:
			return nil, place.Errorf("%s:%d: %s is %v, but it cannot be negative", path, rows.Lines[i], r.key, x).Hint("correct that row")
		case r.whole && (x != math.Floor(x) || x > spec.MaxWhole):
			return nil, place.Errorf("%s:%d: %s is %v, but it must be a whole number", path, rows.Lines[i], r.key, x).Hint("round that row's value")
		}
	}
	dataspec.Tell(r.scope, path, rows)
	return rows.Numbers[0], nil
}

// readColumn reads a schedule's values, each of which must keep its position.
func (r scheduleReader) readColumn(place *spec.Node, path string, key columnKey) (*datafile.Selection, error) {
	const remedy = "correct or remove it; to skip it would move every later value to an earlier time"
	table := key.table.Having(key.name)
	index, err := table.Find(key.name)
	if err != nil {
		return nil, err
	}
	rows, err := table.Select(datafile.Column{Index: index, Listed: true})
	if err != nil {
		return nil, err
	}
	if rows.Skipped.Count > 0 {
		return nil, place.Errorf("%s:%d: a row of the schedule cannot be read: %s", path, rows.Skipped.Lines[0], rows.Skipped.Reason).Hint(remedy)
	}
	stray, blank := table.Gaps(key.name, rows)
	if stray > 0 {
		return nil, place.Errorf("%s:%d: a row of the schedule cannot be read: it is not a number", path, stray).Hint(remedy)
	}
	if blank > 0 {
		dataspec.Warn(r.scope, fmt.Sprintf("%s:%d: a blank row is no step of the schedule; if it stands for 0, write that, and otherwise remove it", path, blank))
	}
	return rows, nil
}
