// Package assign reads the key set, for the kinds that have it: new values for
// some of a model's variables, all of which see the variables as they were.
package assign

import (
	"slices"

	"github.com/croupier-sim/croupier/internal/input/spec"
)

// A Set has an element for each assignment, in the study's order.
type Set struct {
	Names []string
	// Targets are indexes among the model's variables.
	Targets []int
	Values  []*spec.Node
}

// Read reads a map from variables, which messages call by the noun, to their new values.
func Read(n *spec.Node, noun string, variables []string) (Set, error) {
	entries, err := n.Entries()
	if err != nil {
		return Set{}, err
	}
	var s Set
	for _, e := range entries {
		target := slices.Index(variables, e.Name)
		if target < 0 {
			return Set{}, e.Key.Unknown(noun, e.Name, variables)
		}
		s.Names, s.Targets, s.Values = append(s.Names, e.Name), append(s.Targets, target), append(s.Values, e.Value)
	}
	return s, nil
}

// Compile adds an output to c for each new value. In whatever c compiles
// afterwards, the variables have their new values.
func (s Set) Compile(c *spec.Compiler) (err error) {
	outputs := make([]int, len(s.Values))
	for i, value := range s.Values {
		if outputs[i], err = c.Output(value); err != nil {
			return err
		}
	}
	for i, name := range s.Names {
		c.Rebind(name, outputs[i])
	}
	return nil
}
