package formula

import "github.com/croupier-sim/croupier/internal/input/shape"

// places has an example of each key, and the words that people try for it.
var places = []shape.Place{
	{Path: "model", Where: shape.InModel, Forms: []shape.Form{
		{Line: "outputs: {y: 2 * x}", Guesses: shape.Results + " formula formulas expression expressions expr equation equations result compute"},
		{Line: "inputs: {x: {dist: normal, mean: 5, sd: 2}}", Guesses: "variables vars distributions costs tasks items"},
		{Line: "steps: {count: «100», variables: {z: 0}, set: {z: z + 1}}", Guesses: "periods years horizon loop"},
		shape.InputsForm,
		shape.LetForm,
	}},
}
