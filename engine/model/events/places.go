package events

import "github.com/croupier-sim/croupier/internal/input/shape"

// places has an example of each key, and the words that people try for it.
var places = []shape.Place{
	{Path: "model", Where: shape.InModel, Forms: []shape.Form{
		shape.InputsForm,
		shape.LetForm,
		shape.HorizonForm,
		shape.WarmupForm,
		{Line: "variables: {up: 5}", Guesses: "state"},
		{Line: "events: {fail: {rate: 0.01 * up, set: {up: up - 1}}}"},
		{Line: "measures: {available: up >= 3}", Guesses: shape.Results},
	}},
	{Path: "model events *", Where: "under an event", Forms: []shape.Form{
		{Line: "set: {up: up - 1}"},
		{Line: "draw: {size: {dist: poisson, mean: 3}}", Guesses: "random sample"},
	}},
}
