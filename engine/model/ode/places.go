package ode

import "github.com/croupier-sim/croupier/internal/input/shape"

// places has an example of each key, and the words that people try for it.
var places = []shape.Place{
	{Path: "model", Where: shape.InModel, Forms: []shape.Form{
		shape.InputsForm,
		shape.LetForm,
		shape.HorizonForm,
		{Line: "stocks: {level: {initial: 100, rate: -0.1 * level}}", Guesses: "variables vars states state equations odes derivatives compartments initial initial_conditions init y0"},
		{Line: "max_step: «0.1»", Guesses: "dt step step_size timestep time_step"},
		{Line: "tolerance: «1e-6»", Guesses: "rtol atol tol solver method"},
		{Line: "events: [{when: level <= 20, set: {level: 100}}]"},
	}},
	{Path: "model stocks *", Where: "under a stock", Forms: []shape.Form{
		{Line: "initial: «100»", Guesses: "init start value initial_value y0"},
		{Line: "rate: -0.1 * level", Guesses: "derivative deriv equation flow change ddt inflow outflow"},
	}},
}
