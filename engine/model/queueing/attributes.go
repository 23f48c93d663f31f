package queueing

import (
	"maps"
	"slices"

	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/numeric/expr"
)

// maxAttributes bounds a model's attributes, since every customer has room for them all.
const maxAttributes = 64

// builtInNames have a meaning of their own in an expression over a customer.
var builtInNames = []string{"t", "response", "wait", "lost"}

// nameAttributes numbers the attributes of all sources and of every set, so that any expression can use them.
func (r *reader) nameAttributes() error {
	sources, err := r.model.Get("sources").Items()
	if err != nil {
		return err
	}
	var lists []*spec.Node
	for _, source := range sources {
		lists = append(lists, source.Get("attributes"))
	}
	for _, station := range r.stations {
		lists = append(lists, station.Value.Get("set"))
	}
	names := map[string]bool{}
	for _, list := range lists {
		entries, err := list.Entries()
		if err != nil {
			return err
		}
		for _, e := range entries {
			if e.Key.Is("class") || e.Key.Is("priority") {
				continue
			}
			if err := r.checkAttributeName(e); err != nil {
				return err
			}
			names[e.Name] = true
			if len(names) > maxAttributes {
				return e.Key.Errorf("there are more than %d attributes", maxAttributes).Hint("use fewer")
			}
		}
	}
	r.sys.Attributes = slices.Sorted(maps.Keys(names))
	return nil
}

func (r *reader) checkAttributeName(e spec.Entry) error {
	if _, taken := r.scope.Param(e.Name); taken {
		return e.Key.Errorf("the attribute %q has a parameter's name", e.Name).Hint("rename one of them")
	}
	if _, state := r.stateVariable(e.Name); state || slices.Contains(builtInNames, e.Name) {
		return e.Key.Errorf("%q has a meaning of its own, so it cannot name an attribute", e.Name).Hint("choose another name")
	}
	if x, err := expr.Parse(e.Name); err != nil || !slices.Equal(x.Names(), []string{e.Name}) {
		return e.Key.Errorf("an expression could not name the attribute %.40q", e.Name).Hint("use letters, digits and underscores, and begin with a letter")
	}
	return nil
}

// assignment reads a value for an attribute, or for the priority.
func (r *reader) assignment(e spec.Entry) (system.Assignment, error) {
	r.operations()
	target := system.PriorityTarget
	if e.Key.Is("priority") {
		r.sys.Features |= system.Setting
	} else {
		r.sys.Features |= system.Attributes
		target, _ = slices.BinarySearch(r.sys.Attributes, e.Name)
	}
	value, err := r.varyingValue(e.Value)
	return system.Assignment{Target: target, Value: value}, err
}

// readAttributes reads what a source draws for each customer. Each value may use those above it.
func (r *reader) readAttributes(s *system.Source, n *spec.Node) error {
	entries, err := n.Entries()
	if err != nil {
		return err
	}
	before := r.sys.Features
	for _, e := range entries {
		if e.Key.Is("class") {
			return e.Key.Errorf("class is not an attribute").Hint("write it beside attributes, and give each class a source of its own")
		}
		a, err := r.assignment(e)
		if err != nil {
			return err
		}
		if name := r.undrawn(a.Value, s.Attributes); name != "" {
			return e.Value.Errorf("the attribute %q is used before this source has drawn it", name).Hint("list it above %s", e.Name)
		}
		s.Attributes = append(s.Attributes, a)
	}
	// How an attribute is worked out matters to no station, unless an expression there reads it.
	r.sys.Features = before | r.sys.Features&^system.Expressions
	return nil
}

// undrawn returns an attribute that a value uses and that is not among those drawn, or "".
func (r *reader) undrawn(value system.Draw, drawn []system.Assignment) string {
	if value.Varying == nil {
		return ""
	}
	for _, v := range value.Varying.Variables {
		if v.Kind == system.AttributeValue && !slices.ContainsFunc(drawn, func(a system.Assignment) bool { return a.Target == v.Index }) {
			return r.sys.Attributes[v.Index]
		}
	}
	return ""
}

// className reads the name of a class.
func (r *reader) className(n *spec.Node) (string, error) {
	class, err := n.Text(r.scope)
	if err == nil && r.isStation(class) {
		err = n.Errorf("the class %q has a station's name, so both would have the metric %s.response", class, class).Hint("rename one")
	}
	return class, err
}

// setClasses returns the classes that the stations give.
func (r *reader) setClasses() (classes []string, err error) {
	for _, station := range r.stations {
		n := station.Value.Get("set").Get("class")
		if n == nil {
			continue
		}
		if !n.IsScalar() || slices.ContainsFunc(n.Names(), func(name string) bool { return slices.Contains(r.sys.Attributes, name) && name != n.Raw() }) {
			return nil, n.Errorf("class takes one name").Hint("to choose among classes, route to stations with service: 0 that each set one")
		}
		class, err := r.className(n)
		if err != nil {
			return nil, err
		}
		classes = append(classes, class)
	}
	return classes, nil
}

// readSet reads how a station changes those whom it has served.
func (r *reader) readSet(s *system.Station, f spec.Fields) error {
	entries, err := f.Get("set").Entries()
	if err != nil || len(entries) == 0 {
		return err
	}
	r.operations()
	r.sys.Features |= system.Setting
	s.Set = &system.Set{}
	for _, e := range entries {
		if e.Key.Is("class") {
			class, err := r.className(f.Get("set").Get("class"))
			if err != nil {
				return err
			}
			s.Set.Class, s.Set.ChangesClass = slices.BinarySearch(r.sys.Classes, class)
			continue
		}
		a, err := r.assignment(e)
		if err != nil {
			return err
		}
		s.Set.Assignments = append(s.Set.Assignments, a)
	}
	return nil
}

// checkSets refuses what can only be a slip: to set an attribute that no source gives and nothing uses.
func (r *reader) checkSets() error {
	known := []string{"class", "priority"}
	for _, s := range r.sys.Sources {
		for _, a := range s.Attributes {
			if a.Target != system.PriorityTarget && !slices.Contains(known, r.sys.Attributes[a.Target]) {
				known = append(known, r.sys.Attributes[a.Target])
			}
		}
	}
	for i, name := range r.sys.Attributes {
		if r.used[system.Variable{Kind: system.AttributeValue, Index: i}] {
			known = append(known, name)
		}
	}
	known = slices.Compact(slices.Sorted(slices.Values(known)))
	for _, station := range r.stations {
		entries, _ := station.Value.Get("set").Entries()
		for _, e := range entries {
			if !slices.Contains(known, e.Name) && slices.Contains(r.sys.Attributes, e.Name) {
				return e.Key.Errorf("no source gives the attribute %q, and no expression uses it", e.Name).Hint("%s", spec.Suggest(e.Name, known))
			}
		}
	}
	return nil
}

// readBalk reads the probability that an arrival leaves at once.
func (r *reader) readBalk(s *system.Station, f spec.Fields) (err error) {
	if !f.Has("balk") {
		return nil
	}
	r.operations()
	r.sys.Features |= system.Balking
	s.Balk, err = perClass(r, f.Get("balk"), r.probability)
	return err
}

func (r *reader) probability(n *spec.Node) (system.Draw, error) {
	d, err := r.expression(n)
	if p, fixed := d.Constant(); fixed && !(p >= -tolerance && p <= 1+tolerance) {
		return d, n.Errorf("%v is not a probability, from 0 to 1", p).Hint("give one, or a condition such as desk.queue >= 5")
	}
	return d, err
}
