// Package dataspec opens the data files that a study names, so that samples,
// traces and edge lists all take the same options.
//
// It finds the table, and leaves the choice of columns to its caller.
package dataspec

import (
	"fmt"
	"strings"
	"sync/atomic"

	"github.com/croupier-sim/croupier/internal/input/datafile"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// Keys are those that Open reads. Callers do not change them.
var Keys = []string{"file", "decimal", "dates", "sheet", "encoding", "missing", "header", "durations"}

type tableKey struct {
	path    string
	options datafile.Options
}

// Open reads the file that the map f names. A study reads each file once for
// each set of options, so the table's address can serve in a key for spec.Memo.
func Open(f *spec.Node, s *spec.Scope) (path string, t *datafile.Table, err error) {
	options, err := Options(f, s)
	if err != nil {
		return "", nil, err
	}
	file := f.Need("file")
	path, data, err := file.File(s)
	if err != nil {
		return "", nil, err
	}
	t, err = spec.Memo(s, tableKey{path, options}, func() (*datafile.Table, error) {
		data, err := datafile.Unpack(data, options.MostBytes)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		if err := charge(file, s, len(data)); err != nil {
			return nil, err
		}
		return datafile.Read(path, data, options)
	})
	return path, t, file.Wrap(err)
}

// growth is the memory that a table takes while it is read and fitted, over its file's size.
const growth = 8

type chargedKey struct{}

// charge counts a table against the memory that the study's tables may take together.
func charge(file *spec.Node, s *spec.Scope, size int) error {
	charged, _ := spec.Memo(s, chargedKey{}, func() (*atomic.Int64, error) { return new(atomic.Int64), nil })
	if need := charged.Add(growth * int64(size)); s.Limits.Memory > 0 && need > s.Limits.Memory {
		return file.Errorf("reading the study's data needs about %d MiB, and the coordinator's memory limit leaves %d MiB", need>>20, s.Limits.Memory>>20).
			Hint("send less data, or give the coordinators more memory (the container's limit, or GOMEMLIMIT)")
	}
	return nil
}

// Options reads the keys of the map f that settle how its file is read.
func Options(f *spec.Node, s *spec.Scope) (o datafile.Options, err error) {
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
		if o.Sheet, err = n.Text(s); err != nil {
			return o, err
		}
	}
	if n := f.Get("encoding"); n != nil {
		if o.Encoding, err = n.Text(s); err != nil {
			return o, err
		}
	}
	if n := f.Get("header"); n != nil {
		if o.Header, err = n.Text(s); err != nil {
			return o, err
		}
	}
	if n := f.Get("durations"); n != nil {
		if o.Durations, err = n.Keyword(s, "m:ss", "h:mm"); err != nil {
			return o, err
		}
	}
	items, err := f.Get("missing").Items()
	missing := make([]string, len(items))
	for i := 0; i < len(items) && err == nil; i++ {
		missing[i], err = items[i].Text(s)
	}
	o.Missing, o.MostBytes = strings.Join(missing, "\n"), s.Limits.DataBytes
	return o, err
}
