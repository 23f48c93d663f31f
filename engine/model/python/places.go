package python

import "github.com/croupier-sim/croupier/internal/input/shape"

// places has an example of each key, and the words that people try for it.
var places = []shape.Place{
	{Path: "model", Where: shape.InModel, Forms: []shape.Form{
		shape.InputsForm,
		{Line: "function: «model.py»:simulate", Guesses: "script file path module source code entry entrypoint callable func run"},
		{Line: "interpreter: python3", Guesses: "python executable venv"},
	}},
}
