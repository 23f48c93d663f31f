// Package distspec reads a distribution from a study: a number or expression
// for a constant, or a map such as {dist: normal, mean: 5, sd: 2}.
//
// It checks which parameters are given, and package random their values. It
// fits a family that is given a file, and a Trial judges those fits.
package distspec

import (
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/numeric/fit"
	"github.com/croupier-sim/croupier/internal/revision"
)

const example = "write a number, or named parameters such as {dist: normal, mean: 5, sd: 2}"

// Parse reads the distribution of a variable that measures q.
func Parse(n *spec.Node, s *spec.Scope, q spec.Quantity) (random.Distribution, error) {
	return parse(n, s, q, false)
}

func parse(n *spec.Node, s *spec.Scope, q spec.Quantity, duration bool) (random.Distribution, error) {
	return parseWithin(n, s, q, duration, 0)
}

// parseWithin reads a distribution that is a part of so many mixtures.
func parseWithin(n *spec.Node, s *spec.Scope, q spec.Quantity, duration bool, nesting int) (random.Distribution, error) {
	if !n.IsMap() {
		return constant(n, s, q)
	}
	if n.Get("dist") == nil {
		e := n.Errorf(`the distribution has no key "dist" to name its family`)
		if written := Rewrite(n); written != "" {
			return nil, e.Hint("write it as %s", written)
		}
		return nil, e.Hint(example)
	}
	name, err := n.Get("dist").Keyword(s, familyNames...)
	if err != nil {
		return nil, rewritten(n, err)
	}
	i := slices.Index(familyNames, name)
	if err := families[i].checkMisplaced(n, familyKeys[i]); err != nil {
		return nil, err
	}
	fields, err := n.Fields(familyKeys[i]...)
	if err != nil {
		return nil, rewritten(n, err)
	}
	a := arguments{fields, s, q, nesting}
	if a.Has("shift") || slices.Contains(laterFamilies, name) {
		s.Require(revision.Families)
	}
	d, err := families[i].read(a, duration)
	if err != nil {
		return nil, a.placed(name, err)
	}
	return d, a.tell(d)
}

// ParseDuration is Parse for a length of time. It refuses a distribution that
// is certain to be negative. One that only may be is for the model to catch.
// An exponential with a rate of 0 never ends: it is the constant +Inf.
func ParseDuration(n *spec.Node, s *spec.Scope) (random.Distribution, error) {
	d, err := parse(n, s, spec.Plain, true)
	if err != nil {
		return nil, err
	}
	if low, _ := d.Support(); low < 0 && d.CDF(-math.SmallestNonzeroFloat64) == 1 {
		return nil, n.Errorf("a duration cannot be negative, but this one always is (its mean is %.6g)", d.Mean()).
			Hint("give a number or a distribution of 0 or more")
	}
	return d, nil
}

func constant(n *spec.Node, s *spec.Scope, q spec.Quantity) (random.Distribution, error) {
	if n.IsList() {
		return nil, n.Errorf("a list is not a distribution").Hint("to draw one of the values, write {dist: discrete, values: [...]}")
	}
	x, err := n.Quantity(s, q)
	if err == nil {
		return random.Constant(x), nil
	}
	word, _, _ := strings.Cut(n.Raw(), "(")
	if f := familyNamed(word); f != nil {
		return nil, n.Errorf("%s needs named parameters", f.name).Hint("%s\n  write it as %s", f.usage(), Rewrite(n))
	}
	return nil, err
}

// checkMisplaced explains keys that are right only for other families.
func (f *family) checkMisplaced(n *spec.Node, keys []string) error {
	if file := n.Get("file"); file != nil && f.forms[len(f.forms)-1].required[0] != "file" {
		return file.Errorf(`%s cannot be fitted to a "file"`, f.name).
			Hint("fit one of %s or auto; or to draw from the file's values, use dist: empirical", strings.Join(fit.Families(), ", "))
	}
	for _, name := range [...]string{"low", "high"} {
		if bound := n.Get(name); bound != nil && !f.boundable {
			return bound.Errorf("%q truncates only a continuous distribution or a negative_binomial, and %s is neither", name, f.name).
				Hint("remove %q", name)
		}
	}
	for _, name := range [...]string{"min", "max"} {
		if n.Get(name) != nil && f.boundable && !slices.Contains(keys, name) {
			return n.Get(name).Errorf("%s has no parameter %q", f.name, name).Hint(`to truncate it, write "low" and "high"; %s`, f.usage())
		}
	}
	return nil
}

func (f *family) read(a arguments, duration bool) (random.Distribution, error) {
	form, err := f.choose(a.Fields)
	if err != nil {
		return nil, rewritten(a.Node, err)
	}
	d, err := form.build(a)
	if duration && errors.Is(err, errZeroRate) && !a.Has("high") {
		d, err = random.Constant(math.Inf(1)), nil
	}
	if err != nil || form.truncates {
		return d, err
	}
	low, high, err := a.bounds()
	if err != nil {
		return nil, err
	}
	if d, err = random.Truncate(d, low, high); err != nil || !a.Has("shift") {
		return d, err
	}
	if n := a.Get("shift"); n.Is(auto) {
		return nil, n.Errorf("%s: a shift can be auto only where a family is fitted to a file", f.name).Hint("give a number")
	}
	by, err := a.number("shift")
	if err != nil {
		return nil, err
	}
	return random.Shift(d, by)
}

// choose returns the one form whose parameters are given, all of them.
func (f *family) choose(fields spec.Fields) (*form, error) {
	chosen, seen := &f.forms[0], ""
	for i, form := range f.forms {
		j := slices.IndexFunc(form.required, fields.Has)
		if j < 0 {
			continue
		}
		name := form.required[j]
		if seen != "" {
			return nil, fields.Key(name).Errorf("%s: %q and %q cannot be used together", f.name, seen, name).
				Hint("keep one set: %s", f.usage())
		}
		chosen, seen = &f.forms[i], name
	}
	for _, name := range chosen.required {
		if !fields.Has(name) {
			return nil, fields.Errorf("%s: the parameter %q is missing", f.name, name).Hint("%s", f.usage())
		}
	}
	for _, other := range f.forms {
		for _, name := range other.optional {
			if fields.Has(name) && !slices.Contains(chosen.optional, name) {
				return nil, fields.Key(name).Errorf("%s: %q goes only with %q", f.name, name, other.required[0]).Hint("remove it")
			}
		}
	}
	return chosen, nil
}

// usage lists the family's forms, as in "exponential takes rate, or mean".
func (f *family) usage() string {
	forms := make([]string, len(f.forms))
	for i, form := range f.forms {
		forms[i] = strings.Join(form.required, " and ")
	}
	return f.name + " takes " + strings.Join(forms, ", or ")
}

// arguments is a distribution's map, with what is needed to evaluate it.
type arguments struct {
	spec.Fields
	scope    *spec.Scope
	quantity spec.Quantity
	nesting  int // how many mixtures enclose it
}

// placed puts the fault in a parameter at that parameter.
func (a arguments) placed(family string, err error) error {
	if e, ok := errors.AsType[*random.ParameterError](err); ok {
		return a.Need(e.Name).Errorf("%s: %s", family, e.Cause).Hint("%s", e.Remedy)
	}
	return err
}

// bounds returns low and high, which are infinite when absent.
func (a arguments) bounds() (low, high float64, err error) {
	low, high = math.Inf(-1), math.Inf(1)
	if a.Has("low") {
		low, err = a.number("low")
	}
	if a.Has("high") && err == nil {
		high, err = a.number("high")
	}
	return low, high, err
}

func (a arguments) quantityOf(name string) spec.Quantity {
	if slices.Contains(dimensioned, name) {
		return a.quantity
	}
	return spec.Plain
}

func (a arguments) number(name string) (float64, error) {
	if least, ok := leastCount[name]; ok {
		count, err := a.Get(name).Whole(a.scope, least)
		return float64(count), err
	}
	return a.Get(name).Quantity(a.scope, a.quantityOf(name))
}

func (a arguments) numberOr(name string, absent float64) (float64, error) {
	if !a.Has(name) {
		return absent, nil
	}
	return a.number(name)
}

// list returns nil only when the parameter is absent.
func (a arguments) list(name string) ([]float64, error) {
	if !a.Has(name) {
		return nil, nil
	}
	values, err := a.Get(name).Numbers(a.scope, a.quantityOf(name))
	return append([]float64{}, values...), err
}
