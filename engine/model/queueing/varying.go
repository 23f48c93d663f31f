package queueing

import (
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/distspec"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// A vocabulary is the names that some expressions may use, besides the parameters.
type vocabulary struct {
	// find tells what a name stands for, and all lists the names, for an error.
	find func(name string) (system.Variable, bool)
	all  func() []string
	// elsewhere has remedies for names that have a meaning only in other places.
	elsewhere map[string]string
}

const classRemedy = "a class is not a number: choose by it with by_class, or give the sources an attribute"

// customerVariable finds a name that every expression over a customer may use.
func (r *reader) customerVariable(name string) (system.Variable, bool) {
	switch name {
	case "t":
		return system.Variable{Kind: system.Clock}, true
	case "priority":
		return system.Variable{Kind: system.CustomerPriority}, true
	}
	i, found := slices.BinarySearch(r.sys.Attributes, name)
	return system.Variable{Kind: system.AttributeValue, Index: i}, found
}

// stateVariable finds a name that a station's expressions may use.
func (r *reader) stateVariable(name string) (system.Variable, bool) {
	dot := strings.LastIndexByte(name, '.')
	kind, owners := system.StationQueue, r.names
	switch name[max(dot, 0):] {
	case ".queue":
	case ".in_system":
		kind = system.StationPresent
	case ".free":
		kind, owners = system.ResourceFree, r.resourceNames
	default:
		return r.customerVariable(name)
	}
	i, found := slices.BinarySearch(owners, name[:dot])
	return system.Variable{Kind: kind, Index: i}, found
}

// stationVocabulary is that of all expressions but the measures.
func (r *reader) stationVocabulary() vocabulary {
	const onlyMeasures = "only a measure can use it; for the time so far, give the source attributes: {start: t}, and write t - start"
	const whose = "name the station, as in desk.queue or desk.in_system"
	all := func() []string {
		names := append(slices.Clone(r.sys.Attributes), "t", "priority")
		for _, station := range r.names {
			names = append(names, station+".queue", station+".in_system")
		}
		for _, resource := range r.resourceNames {
			names = append(names, resource+".free")
		}
		return names
	}
	return vocabulary{r.stateVariable, all, map[string]string{
		"response": onlyMeasures, "wait": onlyMeasures, "lost": "only a measure can use it", "class": classRemedy, "queue": whose, "in_system": whose,
	}}
}

// lookUp is v.find, except that a parameter hides a built-in name.
func (r *reader) lookUp(v vocabulary, name string) (system.Variable, bool) {
	if _, hidden := r.scope.Param(name); hidden {
		return system.Variable{}, false
	}
	return v.find(name)
}

// filled returns a scalar with each ${name} filled in, so that its names can be listed.
func (r *reader) filled(n *spec.Node) *spec.Node {
	if n.IsScalar() && len(n.References()) > 0 {
		if text, err := n.Text(r.scope); err == nil {
			return spec.Argument(n.Where(), "the expression", text)
		}
	}
	return n
}

// compile makes one formula of some expressions.
func (r *reader) compile(v vocabulary, nodes ...*spec.Node) (system.Formula, error) {
	var f system.Formula
	c, declared := spec.NewCompiler(r.scope), map[string]bool{}
	for _, n := range nodes {
		for _, name := range r.filled(n).Names() {
			if variable, ok := r.lookUp(v, name); ok && !declared[name] {
				c.Input(name)
				declared[name], r.used[variable] = true, true
				f.Variables = append(f.Variables, variable)
			}
		}
		if _, err := c.Output(n); err != nil {
			return f, r.explain(v, n, err)
		}
	}
	r.operations()
	f.Program = c.Build()
	return f, nil
}

// explain returns an expression's error, with every name on offer for its remedy.
func (r *reader) explain(v vocabulary, n *spec.Node, err error) error {
	c := spec.NewCompiler(r.scope)
	c.Explain(v.elsewhere)
	for _, name := range v.all() {
		if _, ok := r.lookUp(v, name); ok {
			c.Input(name)
		}
	}
	if _, fuller := c.Output(n); fuller != nil {
		return fuller
	}
	return err
}

// varyingDuration reads a length of time that may depend on the customer, the time or the state.
func (r *reader) varyingDuration(n *spec.Node) (system.Draw, error) {
	d, err := r.duration(n)
	if err == nil {
		return d, nil
	}
	return r.varying(n, err, func(isVariable func(string) bool) (*distspec.Varying, error) {
		return distspec.ParseVaryingDuration(n, r.scope, isVariable)
	})
}

// varyingValue is varyingDuration for any number.
func (r *reader) varyingValue(n *spec.Node) (system.Draw, error) {
	d, err := distspec.Parse(n, r.scope, spec.Plain)
	if err == nil {
		return system.Draw{Distribution: d, Where: n.Where()}, nil
	}
	return r.varying(n, err, func(isVariable func(string) bool) (*distspec.Varying, error) {
		return distspec.ParseVarying(n, r.scope, spec.Plain, isVariable)
	})
}

// expression is varyingValue where a distribution has no place.
func (r *reader) expression(n *spec.Node) (system.Draw, error) {
	x, err := n.Number(r.scope)
	if err == nil {
		return system.Draw{Distribution: random.Constant(x), Where: n.Where()}, nil
	}
	if !n.IsScalar() {
		return system.Draw{}, err
	}
	return r.varying(n, err, nil)
}

// varying reads a quantity that could not be read as a fixed one. If it has no
// variables either, the error is asFixed.
func (r *reader) varying(n *spec.Node, asFixed error, parse func(isVariable func(string) bool) (*distspec.Varying, error)) (system.Draw, error) {
	words := r.stationVocabulary()
	// A name that seems meant as a variable counts as one, so that its error can offer the others.
	isVariable := func(name string) bool {
		_, param := r.scope.Param(name)
		_, known := words.find(name)
		dotted := strings.Contains(name, ".")
		return !param && (known || words.elsewhere[name] != "" ||
			name != "pi" && (len(r.sys.Attributes) > 0 || dotted || parse == nil) && !isFile(n, name))
	}
	v, nodes := &system.Varying{}, []*spec.Node{n}
	switch {
	case n.IsMap():
		family, err := parse(isVariable)
		if err != nil {
			return system.Draw{}, err
		}
		v.Family, nodes = family, family.Params
		if keys, _ := n.Entries(); len(keys) == 2 && n.Get("dist").Is("exponential") {
			v.ByMean, v.ByRate = n.Get("mean") != nil, n.Get("rate") != nil
		}
	case !slices.ContainsFunc(r.filled(n).Names(), isVariable):
		nodes = nil
	}
	if len(nodes) == 0 {
		return system.Draw{}, asFixed
	}
	formula, err := r.compile(words, nodes...)
	v.Formula = formula
	r.sys.Features |= system.Expressions
	return v.Draw(n.Where()), err
}

// isFile reports whether a distribution, or one that it mixes, has a file of some name.
func isFile(n *spec.Node, name string) bool {
	parts, _ := n.Get("of").List()
	return n.Get("file").Raw() == name || slices.ContainsFunc(parts, func(part *spec.Node) bool { return isFile(part, name) })
}
