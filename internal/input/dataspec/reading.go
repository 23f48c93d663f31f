package dataspec

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"sync"

	"github.com/croupier-sim/croupier/internal/input/datafile"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// mostReadings bounds what a plan says of a sweep over many files.
const mostReadings = 1000

// A Reading is what was read of one column of a file.
type Reading struct {
	File string
	datafile.Origin
	N int
	// Min and Max are NaN for a column of text.
	Min, Max float64
	// Plain is the selection's.
	Plain bool
}

func readingOf(path string, rows *datafile.Selection, column int) Reading {
	r := Reading{File: path, Origin: rows.Columns[column], Min: math.NaN(), Max: math.NaN(), Plain: rows.Plain}
	if column < len(rows.Texts) {
		for _, text := range rows.Texts[column] {
			r.N += min(len(text), 1)
		}
	}
	if column >= len(rows.Numbers) || len(rows.Numbers[column]) == 0 {
		return r
	}
	r.N = 0
	for _, x := range rows.Numbers[column] {
		if math.IsNaN(x) {
			continue
		}
		if r.N == 0 {
			r.Min, r.Max = x, x
		}
		r.N, r.Min, r.Max = r.N+1, min(r.Min, x), max(r.Max, x)
	}
	return r
}

// readings holds a study's readings, each once.
type readings struct {
	mu sync.Mutex
	// byText is keyed by how a reading prints, since NaN is equal to nothing.
	byText map[string]Reading
}

type readingsKey struct{}

func told(s *spec.Scope) *readings {
	all, _ := spec.Memo(s, readingsKey{}, func() (*readings, error) { return &readings{byText: map[string]Reading{}}, nil })
	return all
}

func (all *readings) add(r Reading) {
	all.mu.Lock()
	defer all.mu.Unlock()
	all.byText[fmt.Sprint(r)] = r
}

// Readings returns what has been read for a study so far, by file and column.
func Readings(s *spec.Scope) []Reading {
	all := told(s)
	all.mu.Lock()
	defer all.mu.Unlock()
	list := slices.SortedFunc(maps.Values(all.byText), func(a, b Reading) int {
		return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Number, b.Number), cmp.Compare(fmt.Sprint(a), fmt.Sprint(b)))
	})
	return list[:min(len(list), mostReadings)]
}

// AllPlain reports whether a study has readings, these are all of them, and each is plain.
func AllPlain(readings []Reading) bool {
	return len(readings) > 0 && len(readings) < mostReadings && !slices.ContainsFunc(readings, func(r Reading) bool { return !r.Plain })
}
