package command

import "github.com/croupier-sim/croupier/internal/input/shape"

// places has an example of each key, and the words that people try for it.
var places = []shape.Place{
	{Path: "model", Where: shape.InModel, Forms: []shape.Form{
		shape.InputsForm,
		{Line: `run: [./simulate, --seed, "{seed}"]`, Guesses: "command cmd exec executable program script args arguments shell"},
		{Line: "output: {format: pairs}", Guesses: "outputs format parse stdout"},
	}},
}
