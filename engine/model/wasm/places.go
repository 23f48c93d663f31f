package wasm

import "github.com/croupier-sim/croupier/internal/input/shape"

// places has an example of each key, and the words that people try for it.
var places = []shape.Place{
	{Path: "model", Where: shape.InModel, Forms: []shape.Form{
		shape.InputsForm,
	}},
}
