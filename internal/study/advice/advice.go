// Package advice answers a natural guess at a study with a line that works.
//
// The readers say what is wrong and where. This package adds an example of the key, from
// the places that the kind lists and those of any study.
package advice

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/internal/input/distspec"
	"github.com/croupier-sim/croupier/internal/input/shape"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/text/words"
)

// Improve gives a fault in the study at root a remedy with an example, if there
// is one. Any other error is returned as it is.
func Improve(root *spec.Node, err error) error {
	fault, ok := errors.AsType[*spec.Error](err)
	if !ok || !errors.Is(fault, err) { // A fault that is wrapped keeps its wrapping.
		return err
	}
	trail := fault.Trail(root)
	if len(trail) == 0 {
		return err
	}
	model := root.Get("model")
	s := site{root, placesOf(root, strings.ToLower(cmp.Or(model.Get("kind"), model.Get("type"), model).Raw())), trail}
	remedy := s.remedy(fault)
	if remedy == "" {
		return err
	}
	improved := *fault
	if fault.Slip == spec.WrongShape && s.isItem() {
		improved.Cause = "each item of " + fault.Cause
	}
	return improved.Hint("%s", remedy)
}

// A site is where a fault is.
type site struct {
	root   *spec.Node
	places []shape.Place
	trail  []spec.Entry
}

func (s site) remedy(fault *spec.Error) string {
	if remedy := s.misplacedDraw(fault); remedy != "" {
		return remedy
	}
	switch fault.Slip {
	case spec.StrayKey:
		return s.strayKey(fault.Remedy)
	case spec.WrongShape:
		// A colon with no space after it leaves a map as text, which the reader explains.
		if text := s.last().Value.Raw(); !strings.Contains(text, ":") {
			return prefixed("write it as in ", s.example())
		}
		return prefixed(fault.Remedy+", as in ", s.example())
	case spec.WrongValue:
		return prefixed(fault.Remedy+"\n  write it as in ", s.example())
	default:
		return prefixed(fault.Remedy+"\n  ", s.remark(fault))
	}
}

func prefixed(prefix, example string) string {
	if example == "" {
		return ""
	}
	return prefix + example
}

func (s site) last() spec.Entry { return s.trail[len(s.trail)-1] }

// isItem reports whether the fault is in one item of a list.
func (s site) isItem() bool {
	holder := s.root
	if len(s.trail) > 1 {
		holder = s.trail[len(s.trail)-2].Value
	}
	list := holder.Get(s.last().Name)
	return list.IsList() && list != s.last().Value
}

// holds reports whether p is the map that the trail's entry at depth stands in.
func (s site) holds(p shape.Place, depth int) bool {
	return slices.EqualFunc(strings.Fields(p.Path), s.trail[:depth], func(step string, e spec.Entry) bool {
		return step == "*" || strings.EqualFold(step, e.Name)
	})
}

// hasInput reports whether the word may be meant as the model's inputs.
func (s site) hasInput(word string) bool {
	return slices.ContainsFunc(modelForms(s.places), func(f shape.Form) bool { return f.Key() == "inputs" && f.Answers(word) })
}

// example shows the key at fault, or else the nearest one that holds it.
func (s site) example() string {
	for depth, e := range slices.Backward(s.trail) {
		for _, p := range s.places {
			i := slices.IndexFunc(p.Forms, func(f shape.Form) bool { return strings.EqualFold(f.Key(), e.Name) })
			if i >= 0 && s.holds(p, depth) {
				return with(p.Forms[i], e.Value)
			}
		}
	}
	return ""
}

// listExample answers a map of named maps that should be a list of them.
func (s site) listExample() string {
	if len(s.trail) < 2 {
		return ""
	}
	siblings, _ := s.trail[len(s.trail)-2].Value.Entries() // It has the stray key, so it is a map.
	if slices.ContainsFunc(siblings, func(e spec.Entry) bool { return !e.Value.IsMap() }) {
		return ""
	}
	s.trail = s.trail[:len(s.trail)-1]
	if example := s.example(); strings.HasPrefix(example, s.last().Name+": [{") {
		return example
	}
	return ""
}

// strayKey tries the word as another name for a key of its own map, then as a
// key of another map, then as a slip of the fingers.
func (s site) strayKey(suggestion string) string {
	e, depth := s.last(), len(s.trail)-1
	word := strings.ReplaceAll(strings.ToLower(e.Name), "-", "_")
	if remedy := notKeys[word]; remedy != "" && depth == 0 {
		return remedy
	}
	var elsewhere string
	for _, p := range s.places {
		i := slices.IndexFunc(p.Forms, func(f shape.Form) bool { return f.Answers(word) })
		switch {
		case i < 0:
		case s.holds(p, depth) && p.Forms[i].Key() == word:
			// The reader knows of a reason why this map cannot have it.
		case s.holds(p, depth):
			return fmt.Sprintf("did you mean %q? write it as in %s", p.Forms[i].Key(), with(p.Forms[i], e.Value))
		case elsewhere == "" && s.isNear(p):
			elsewhere = fmt.Sprintf("%s, write it as in %s", p.Where, with(p.Forms[i], e.Value))
		}
	}
	if elsewhere != "" {
		return elsewhere
	}
	if example := s.listExample(); example != "" {
		return "give the items no names; write it as in " + example
	}
	for _, p := range s.places {
		for _, f := range p.Forms {
			if s.holds(p, depth) && suggestion == spec.Suggest(f.Key(), []string{f.Key()}) && words.Nearest(word, []string{f.Key()}) != "" {
				return suggestion + " write it as in " + with(f, e.Value)
			}
		}
	}
	if depth < 2 {
		return ""
	}
	s.trail = s.trail[:depth]
	return prefixed(suggestion+"\n  for example, ", s.example())
}

// isNear reports whether a key of p might be put by mistake where the fault is:
// at the top, in the model, or in another of the listed places.
func (s site) isNear(p shape.Place) bool {
	depth := len(s.trail) - 1
	if depth > 0 && !slices.ContainsFunc(s.places, func(q shape.Place) bool { return s.holds(q, depth) }) {
		return false
	}
	return depth == 0 || p.Path == "" && depth == 1 || strings.HasPrefix(p.Path, strings.ToLower(s.trail[0].Name))
}

// misplacedDraw explains a distribution that is given as a parameter, or as an expression.
func (s site) misplacedDraw(fault *spec.Error) string {
	e := s.last()
	inParams := len(s.trail) == 2 && strings.EqualFold(s.trail[0].Name, "params")
	inExpression := len(s.trail) == 3 && slices.Contains([]string{"let", "outputs"}, strings.ToLower(s.trail[1].Name))
	if variables, _ := e.Value.Entries(); len(s.trail) == 2 && e.Name == "variables" && s.hasInput(e.Name) && len(variables) > 0 {
		e, inParams = variables[0], true // A formula's variables are often meant as its inputs.
	}
	if !inParams && !inExpression || distspec.Rewrite(e.Value) == "" {
		params, _ := s.root.Get("params").Entries() // A fault in them has no other remedy.
		i := slices.IndexFunc(params, func(p spec.Entry) bool {
			return strings.HasPrefix(fault.Cause, fmt.Sprintf("the parameter %q is the text", p.Name))
		})
		if i < 0 {
			return ""
		}
		e = params[i]
	}
	written := distspec.Rewrite(e.Value)
	switch {
	case written == "" || e.Value.IsScalar() && !strings.Contains(e.Value.Raw(), "("):
		return ""
	case !s.hasInput("inputs"):
		return "a parameter is fixed; write the distribution where it is used, as " + written
	}
	written, _, _ = strings.Cut(written, ", or as ")
	return fmt.Sprintf("a random value is an input; under model, write it as in inputs: {%s: %s}", e.Name, written)
}
