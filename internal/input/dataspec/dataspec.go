// Package dataspec opens the data files that a study names, so that samples,
// traces and edge lists all take the same options.
//
// It finds the table, and leaves the choice of columns to its caller.
package dataspec

import (
	"github.com/croupier-sim/croupier/internal/input/datafile"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// Keys are those that Open reads. Callers do not change them.
var Keys = []string{"file", "decimal", "dates", "sheet"}

type tableKey struct {
	path    string
	options datafile.Options
}

// Open reads the file that the map f names. A study reads each file once for
// each set of options, so the table's address can serve in a key for spec.Memo.
func Open(f *spec.Node, s *spec.Scope) (path string, t *datafile.Table, err error) {
	options, err := readOptions(f, s)
	if err != nil {
		return "", nil, err
	}
	file := f.Need("file")
	path, data, err := file.File(s)
	if err != nil {
		return "", nil, err
	}
	t, err = spec.Memo(s, tableKey{path, options}, func() (*datafile.Table, error) { return datafile.Read(path, data, options) })
	return path, t, file.Wrap(err)
}

func readOptions(f *spec.Node, s *spec.Scope) (o datafile.Options, err error) {
	if n := f.Get("decimal"); n != nil {
		if o.Decimal, err = n.Keyword(s, "point", "comma"); err != nil {
			return o, err
		}
	}
	if n := f.Get("dates"); n != nil {
		if o.Dates, err = n.Keyword(s, "dmy", "mdy"); err != nil {
			return o, err
		}
	}
	if n := f.Get("sheet"); n != nil {
		o.Sheet, err = n.Text(s)
	}
	return o, err
}

// Tell notes, for check and the result, any rows of a file that were skipped.
func Tell(s *spec.Scope, path string, skipped datafile.Skipped) {
	if skipped.Count > 0 {
		s.Note(path + ": " + skipped.String())
	}
}
