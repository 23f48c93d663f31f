package distspec

import (
	"github.com/croupier-sim/croupier/engine/random"
)

// A mixture lists at most mostParts, and lies within at most mostNesting - 1 others.
const mostParts, mostNesting = 1000, 8

// mixture reads a list of distributions, each of which is told to the scope as well.
func mixture(a arguments) (random.Distribution, error) {
	of := a.Get("of")
	items, err := of.List()
	switch {
	case err != nil:
		return nil, err
	case len(items) > mostParts:
		return nil, of.Errorf("a mixture may have %d parts, and this has %d", mostParts, len(items)).
			Hint("merge some, or list constants under dist: discrete")
	case a.nesting >= mostNesting:
		return nil, of.Errorf("mixtures may nest only %d deep", mostNesting).Hint("list the parts in one mixture, and multiply their weights")
	}
	parts := make([]random.Distribution, len(items))
	for i, item := range items {
		if parts[i], err = parseWithin(item, a.scope, a.quantity, false, a.nesting+1); err != nil {
			return nil, err
		}
	}
	weights, err := a.list("weights")
	if err != nil {
		return nil, err
	}
	return random.Mixture(parts, weights)
}
