package variates

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/internal/input/distspec"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// pi is the one name that has a value without being defined. In the distribution
// of an input it keeps that value even beside an input so named, since studies
// of the first release rely on that.
const pi = "pi"

func (s *Set) isVariable(name string) bool {
	_, ok := s.column[name]
	return ok && (name != pi || !s.source.inputs)
}

// readDraw reads a distribution, and compiles those of its parameters that vary.
func (s *Set) readDraw(i int, scope *spec.Scope) (err error) {
	d, e := &s.draws[i], s.entries[i]
	// A file may have the name of an input, as in demand: {dist: empirical, file: demand}.
	isVariable := func(name string) bool { return s.isVariable(name) && name != e.Value.Get("file").Raw() }
	if d.law, err = distspec.ParseVarying(e.Value, scope, spec.Plain, isVariable); err != nil {
		return err
	}
	if s.hiddenPi(i) != nil {
		scope.Note("hidden_name", fmt.Sprintf("pi in the distribution of %q is 3.14159…, not the input of that name; to use the input, rename it", e.Name))
	}
	if len(d.law.Params) == 0 {
		return nil
	}
	d.compiler = spec.NewCompiler(scope)
	named := map[string]bool{}
	for _, param := range d.law.Params {
		for _, name := range param.NamesIn(scope) {
			if s.isVariable(name) && !named[name] {
				named[name] = true
				d.uses = append(d.uses, s.column[name])
				d.compiler.Input(name)
			}
		}
		if _, err := d.compiler.Output(param); err != nil {
			return err
		}
	}
	d.params = d.compiler.Build()
	return nil
}

// hiddenPi returns the place where a draw uses the constant pi beside an input of that name, or nil.
func (s *Set) hiddenPi(i int) *spec.Node {
	if _, ok := s.column[pi]; !ok || s.isVariable(pi) {
		return nil
	}
	place, _ := Mention(s.entries[i].Value, func(name string) bool { return name == pi })
	return place
}

// Mention returns the first of a distribution's parameters to use one of some
// names, and that name. The node is nil if none does.
func Mention(n *spec.Node, among func(name string) bool) (*spec.Node, string) {
	names := n.Names()
	if i := slices.IndexFunc(names, among); i >= 0 {
		return n, names[i]
	}
	var inner []*spec.Node
	if n.IsList() {
		inner, _ = n.List()
	} else if n.IsMap() {
		entries, _ := n.Entries()
		for _, e := range entries {
			if !slices.Contains([]string{"dist", "file", "column", "unit"}, strings.ToLower(e.Name)) {
				inner = append(inner, e.Value)
			}
		}
	}
	for _, item := range inner {
		if place, name := Mention(item, among); place != nil {
			return place, name
		}
	}
	return nil, ""
}

// explain improves the error in a draw where the mistake is a natural one.
func (s *Set) explain(i int, scope *spec.Scope, err error) error {
	e, noun := s.entries[i], s.source.Noun
	if strings.EqualFold(e.Name, "correlation") && (e.Value.IsList() || e.Value.Get("between") != nil) {
		return e.Key.Errorf(`"correlation" is among the %ss, but belongs beside them`, noun).Hint("move it out one level, and %s", pairForm)
	}
	for _, key := range []string{"correlation", "correlated", "correlated_with", "correlate", "corr", "rho", "rank"} {
		if e.Value.Get(key) != nil {
			return spec.Fields{Node: e.Value}.Key(key).Errorf("a correlation is not part of one %s's distribution", noun).Hint("beside the %ss, %s", noun, pairForm)
		}
	}
	placed, ok := errors.AsType[*spec.Error](err)
	if !ok {
		return err
	}
	unknown := func(name string) bool { return placed.Cause == fmt.Sprintf("unknown name %q", name) }
	place, name := Mention(e.Value, unknown)
	switch {
	case slices.ContainsFunc(s.source.Later, func(later spec.Entry) bool { return later.Name == name }):
		return place.Errorf("the %s %q cannot use %q, which is worked out after the %ss", noun, e.Name, name, noun).
			Hint("move %q among the %ss, where an expression may use the others, or write its expression here", name, noun)
	case place != nil && !strings.HasPrefix(placed.Remedy, "did you mean"):
		if known := slices.Concat(s.names(s.indexes()), s.source.Outer); len(known) > 1 {
			known = slices.DeleteFunc(known, func(other string) bool { return other == e.Name })
			placed.Remedy = spec.Suggest(name, append(known, scope.Names()...))
		}
	case s.hiddenPi(i) != nil:
		placed.Remedy += "; pi is 3.14159… here, so rename the input pi to use it"
	}
	return err
}

// sort sets the order of the draws, or names a cycle.
func (s *Set) sort() error {
	const unseen, open, done = 0, 1, 2
	state := make([]uint8, len(s.draws))
	var path []int
	var visit func(i int) error
	visit = func(i int) error {
		if i >= len(s.draws) || state[i] == done {
			return nil
		}
		if state[i] != unseen {
			return s.cycle(path[slices.Index(path, i):])
		}
		state[i], path = open, append(path, i)
		for _, j := range s.draws[i].uses {
			if err := visit(j); err != nil {
				return err
			}
		}
		state[i], path, s.order = done, path[:len(path)-1], append(s.order, i)
		return nil
	}
	for _, i := range s.byName() {
		if err := visit(i); err != nil {
			return err
		}
	}
	return nil
}

func (s *Set) cycle(path []int) error {
	names := s.names(path)
	place := s.entries[path[0]].Key
	if len(path) == 1 {
		return place.Errorf("the %s %q uses itself, which is a cycle", s.source.Noun, names[0]).Hint("give its parameters other values")
	}
	if len(names) > mostNamed {
		names = append(names[:mostNamed], "…")
	}
	return place.Errorf("the %ss use each other in a cycle: %s → %s", s.source.Noun, strings.Join(names, " → "), names[0]).
		Hint("let one of them not use the next; to make them move together, %s", pairForm)
}

// withAncestors marks, besides the columns that are marked, all that they use at any remove.
func (s *Set) withAncestors(marked []bool) {
	for _, i := range slices.Backward(s.order) {
		if marked[i] {
			for _, j := range s.draws[i].uses {
				marked[j] = true
			}
		}
	}
}
