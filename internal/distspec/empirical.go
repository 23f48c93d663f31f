package distspec

import (
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/datafile"
	"github.com/croupier-sim/croupier/internal/spec"
	"github.com/croupier-sim/croupier/internal/vec"
)

// sample identifies an empirical distribution within a study, so that all the
// points and links that name it share one copy.
type sample struct {
	path, column string
	factor       float64 // from the file's unit to the variable's
}

func empirical(a arguments) (random.Distribution, error) {
	var (
		key  sample
		data []byte
		err  error
	)
	if a.Has("column") {
		if key.column, err = a.Get("column").Text(a.scope); err != nil {
			return nil, err
		}
	}
	if key.factor, err = a.Get("unit").Unit(a.scope, a.quantity); err != nil {
		return nil, err
	}
	file := a.Get("file")
	if key.path, data, err = file.File(a.scope); err != nil {
		return nil, err
	}
	d, err := spec.Memo(a.scope, key, func() (random.Distribution, error) { return key.read(data) })
	return d, file.Wrap(err)
}

func (s sample) read(data []byte) (random.Distribution, error) {
	table, err := datafile.Read(s.path, data, datafile.Options{})
	if err != nil {
		return nil, err
	}
	rows, err := table.Numbers(s.column)
	if err != nil {
		return nil, err
	}
	values := rows.Numbers[0]
	scaled := make([]float64, len(values))
	vec.MulScalar(scaled, values, s.factor)
	return random.Empirical(scaled)
}
