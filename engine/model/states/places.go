package states

import "github.com/croupier-sim/croupier/internal/input/shape"

// places has an example of each key, and the words that people try for it.
var places = []shape.Place{
	{Path: "model", Where: shape.InModel, Forms: []shape.Form{
		shape.HorizonForm,
		shape.WarmupForm,
		{Line: "start: «up»", Guesses: "initial initial_state start_state init"},
		{Line: "states: {up: {duration: {dist: exponential, rate: 0.01}, next: down}, down: {duration: 8, next: up}}", Guesses: "transitions edges rates matrix"},
		{Line: "events: {fail: {dist: exponential, mean: 100}}"},
	}},
	{Path: "model states *", Where: "under a state", Forms: []shape.Form{
		{Line: "duration: {dist: exponential, mean: «100»}", Guesses: "time dwell sojourn holding_time delay after mean mtbf mttf mttr"},
		{Line: "duration: {dist: exponential, rate: «0.01»}", Guesses: "rate"},
		{Line: "next: «down»", Guesses: "to then goto target transitions transition"},
		{Line: "when: {fail: down}", Guesses: "on events"},
	}},
}
