package study

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/croupier-sim/croupier/internal/input/spec"
)

// params are a study's parameters: those under params, then those that only
// points or sweep gives.
type params struct {
	names []string
	index map[string]int
	list  []param
	// order lists the parameters so that each follows those that it uses.
	order []int
	bind  func([]spec.Value) *spec.Scope
	// defaults holds each parameter that has a value without the sweep.
	defaults *spec.Scope
	// shared holds the values that are the same at every point.
	shared []spec.Value
}

type param struct {
	// Param has no Node when the name is only swept.
	spec.Param
	// swept is set when each point gives the value. varies is also set when the
	// value depends on one that is swept.
	swept, varies bool
}

// readParams takes listed, the names that the points key gives.
func readParams(root spec.Fields, listed []spec.Entry, set []string, base *spec.Scope) (*params, error) {
	p, err := declareParams(root, listed, base)
	if err != nil {
		return nil, err
	}
	return p, p.resolve(set, p.names, base)
}

// earlyParams works out only the wanted parameters. It serves to find a file of
// points, and so does without the names that the file will add.
func earlyParams(root spec.Fields, set []string, base *spec.Scope, wanted []string) (*params, error) {
	p, err := declareParams(root, nil, base)
	if err != nil {
		return nil, err
	}
	set = slices.DeleteFunc(slices.Clone(set), func(assignment string) bool {
		name, _, _ := strings.Cut(assignment, "=")
		return !p.has(strings.TrimSpace(name))
	})
	return p, p.resolve(set, slices.DeleteFunc(wanted, func(name string) bool { return !p.has(name) }), base)
}

func declareParams(root spec.Fields, listed []spec.Entry, base *spec.Scope) (*params, error) {
	defined, err := root.Get("params").Entries()
	if err != nil {
		return nil, err
	}
	swept, err := root.Get("sweep").Entries()
	if err != nil {
		return nil, err
	}
	p := &params{index: map[string]int{}}
	for _, e := range slices.Concat(defined, listed, swept) {
		if !p.has(e.Name) {
			p.index[e.Name] = len(p.names)
			p.names = append(p.names, e.Name)
		}
	}
	p.list, p.bind = make([]param, len(p.names)), base.Binder(p.names)
	for i, e := range defined {
		if p.list[i].Param, err = e.Value.Param(p.has); err != nil {
			return nil, err
		}
	}
	for _, e := range slices.Concat(listed, swept) {
		if p.isSwept(e.Name) {
			return nil, e.Key.Errorf("%q is in both points and sweep", e.Name).Hint("vary it in only one of them")
		}
		p.list[p.index[e.Name]].swept = true
	}
	return p, nil
}

// resolve applies each --set, then orders and evaluates the wanted parameters.
func (p *params) resolve(set, wanted []string, base *spec.Scope) error {
	for _, assignment := range set {
		if err := p.override(assignment); err != nil {
			return err
		}
	}
	if err := p.sort(wanted); err != nil {
		return err
	}
	return p.evaluateDefaults(base)
}

func (p *params) isSwept(name string) bool { return p.list[p.index[name]].swept }

func (p *params) has(name string) bool {
	_, ok := p.index[name]
	return ok
}

// override applies one --set. A name that was swept no longer is.
func (p *params) override(assignment string) (err error) {
	name, text, ok := strings.Cut(assignment, "=")
	name = strings.TrimSpace(name)
	n := spec.Argument(fmt.Sprintf("--set %q", assignment), name, strings.TrimSpace(text))
	switch {
	case !ok || name == "" || !utf8.ValidString(assignment):
		return n.Errorf("this is not of the form name=value").Hint("write it as in --set load=0.8")
	case len(p.names) == 0:
		return n.Errorf("unknown parameter %q", name).Hint("the study has none: define it under params")
	case !p.has(name):
		return n.Unknown("parameter", name, p.names)
	}
	q := &p.list[p.index[name]]
	q.swept = false
	q.Param, err = n.Param(p.has)
	return err
}

// sort fills in order and varies for the wanted parameters and those that they
// use, and refuses a cycle.
func (p *params) sort(wanted []string) error {
	const open, closed = 1, 2
	state := make([]uint8, len(p.list))
	var trail []string
	var visit func(i int) error
	visit = func(i int) error {
		q := &p.list[i]
		switch state[i] {
		case closed:
			return nil
		case open:
			cycle := slices.Concat(trail[slices.Index(trail, p.names[i]):], p.names[i:i+1])
			return q.Node.Errorf("the parameter %q depends on itself, in the cycle %q", p.names[i], cycle).
				Hint("give one of them a number; a word that is meant as text needs quotes")
		}
		state[i], trail, q.varies = open, append(trail, p.names[i]), q.swept
		for _, name := range q.Uses {
			if err := visit(p.index[name]); err != nil {
				return err
			}
			q.varies = q.varies || p.list[p.index[name]].varies
		}
		state[i], trail, p.order = closed, trail[:len(trail)-1], append(p.order, i)
		return nil
	}
	for _, name := range wanted {
		if err := visit(p.index[name]); err != nil {
			return err
		}
	}
	return nil
}

// evaluateDefaults works out the parameters that do not vary, and the value that
// params gives a swept one, on which its own sweep may build.
func (p *params) evaluateDefaults(base *spec.Scope) error {
	p.shared = make([]spec.Value, len(p.list))
	scope := p.bind(p.shared)
	var names []string
	var values []spec.Value
	var size int64
	for _, i := range p.order {
		q := p.list[i]
		if q.Node == nil || p.firstVarying(q.Uses, "") != "" {
			continue
		}
		value, err := q.Value(scope)
		if err == nil {
			err = countText(&size, value, q.Node, scope)
		}
		if err != nil {
			return err
		}
		p.shared[i], names, values = value, append(names, p.names[i]), append(values, value)
	}
	p.defaults = base.Binder(names)(values)
	return nil
}

// countText keeps parameters that quote each other from filling the memory.
func countText(size *int64, value spec.Value, n *spec.Node, scope *spec.Scope) error {
	*size += int64(len(value.Text))
	if *size > scope.Limits.StudyBytes {
		return n.Errorf("the parameters' text is longer than a study may be").Hint("shorten it, or raise the limit with --max-study-bytes")
	}
	return nil
}

// complete takes a copy of shared with the swept values in place, works out
// those that depend on them or were left out, and returns the point's scope.
func (p *params) complete(values []spec.Value) (*spec.Scope, error) {
	scope := p.bind(values)
	var size int64
	for _, i := range p.order {
		q := p.list[i]
		if !q.varies || q.swept && !isLeftOut(values[i]) {
			continue
		}
		var err error
		if values[i], err = q.Value(scope); err != nil {
			return nil, err
		}
		if err := countText(&size, values[i], q.Node, scope); err != nil {
			return nil, err
		}
	}
	return scope, nil
}
