// Package variates reads and draws a set of named random values: a model's
// inputs, or what is drawn anew at each step or event. The parameters of one may
// use the others and the model's own columns, and pairs may be correlated.
//
// No value depends on the order of the study's entries, on the other lanes, or
// on which other draws are wanted.
package variates

import (
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/internal/input/distspec"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/numeric/expr"
	"github.com/croupier-sim/croupier/internal/revision"
)

// A Source is the part of a study that a Set is read from.
type Source struct {
	// Draws maps names to distributions, and Correlation lists pairs of them. Either may be nil.
	Draws, Correlation *spec.Node
	// Noun is what messages call one of the draws, such as "input".
	Noun string
	// Stream is the place in the model. A draw's stream is named by it and the draw's name.
	Stream []string
	// Outer names the model's columns that parameters may use, in the order given to Fill.
	Outer []string
	// Later holds the entries, such as lets, that are worked out after the draws. It serves only to explain a use of one.
	Later []spec.Entry
	// FirstDimension is where the draws begin among the dimensions of a sampling design.
	// They follow in order of name, and then again for each later step.
	FirstDimension int

	// inputs is set for a model's inputs, which are drawn once a replication.
	inputs bool
}

// Inputs returns the source of a model's keys "inputs" and "correlation".
func Inputs(model spec.Fields) Source {
	lets, _ := model.Get("let").Entries() // The model reports a fault in its lets.
	return Source{Draws: model.Get("inputs"), Correlation: model.Get("correlation"), Noun: "input", Stream: []string{"input"}, Later: lets, inputs: true}
}

// A Set is a number of named draws, numbered in the study's order. Its columns
// are the draws and then the outer ones. It is immutable.
type Set struct {
	source  Source
	entries []spec.Entry
	draws   []draw
	// column gives the index of each name.
	column map[string]int
	// order lists the draws so that each comes after those that it uses.
	order []int
}

type draw struct {
	law *distspec.Varying
	// params computes law.Params from the columns listed in uses, and compiler
	// built it. All three are nil if the law is fixed.
	params   *expr.Program
	compiler *spec.Compiler
	uses     []int
	// score gives a correlated draw's normal score. It is nil for any other.
	score []term
	// partners are the draws that it has a correlation with.
	partners []int
	// rank is its place in the byte order of the names.
	rank int
}

// Read reads a set. It refuses a name that is a parameter's or an outer column's.
func Read(source Source, scope *spec.Scope) (*Set, error) {
	entries, err := source.Draws.Entries()
	if err != nil {
		return nil, err
	}
	s := &Set{source: source, entries: entries, draws: make([]draw, len(entries)), column: make(map[string]int, len(entries)+len(source.Outer))}
	names := spec.NewCompiler(scope)
	for i, name := range source.Outer {
		s.column[name] = len(entries) + i
		names.Input(name)
	}
	for i, e := range entries {
		if err := names.Fresh(e); err != nil {
			return nil, err
		}
		s.column[e.Name] = i
	}
	for i := range entries {
		if err := s.readDraw(i, scope); err != nil {
			return nil, s.explain(i, scope, err)
		}
	}
	for rank, i := range s.byName() {
		s.draws[i].rank = rank
	}
	if err := s.sort(); err != nil {
		return nil, err
	}
	if err := s.correlate(scope); err != nil {
		return nil, err
	}
	if source.Correlation != nil || slices.ContainsFunc(s.draws, func(d draw) bool { return d.params != nil }) {
		scope.Require(revision.Dependence)
	}
	if source.inputs {
		s.tellRareCounts(scope)
		scope.Tell(engine.Factors(s))
	}
	return s, nil
}

// Entries returns the draws' names and nodes. Callers do not change them.
func (s *Set) Entries() []spec.Entry { return s.entries }

// Groups parts the draws into the smallest groups that are independent, given
// the outer columns: correlation and dependence both tie draws together. The
// groups, and the draws in each, are in the byte order of the names.
func (s *Set) Groups() [][]int {
	return s.components(func(d *draw) []int { return slices.Concat(d.uses, d.partners) })
}

// components returns the connected parts of a graph on the draws, ordered as by Groups.
func (s *Set) components(neighbours func(*draw) []int) (groups [][]int) {
	leader := s.indexes()
	find := func(i int) int {
		for leader[i] != i {
			leader[i] = leader[leader[i]]
			i = leader[i]
		}
		return i
	}
	for i := range s.draws {
		for _, j := range neighbours(&s.draws[i]) {
			if j < len(s.draws) {
				leader[find(j)] = find(i)
			}
		}
	}
	place := map[int]int{}
	for _, i := range s.byName() {
		if _, seen := place[find(i)]; !seen {
			place[find(i)] = len(groups)
			groups = append(groups, nil)
		}
		groups[place[find(i)]] = append(groups[place[find(i)]], i)
	}
	return groups
}

func (s *Set) indexes() []int {
	all := make([]int, len(s.draws))
	for i := range all {
		all[i] = i
	}
	return all
}

func (s *Set) byName() []int {
	all := s.indexes()
	slices.SortFunc(all, func(i, j int) int { return strings.Compare(s.entries[i].Name, s.entries[j].Name) })
	return all
}

func (s *Set) names(draws []int) []string {
	names := make([]string, len(draws))
	for k, i := range draws {
		names[k] = s.entries[i].Name
	}
	return names
}
