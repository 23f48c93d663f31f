package shape

import (
	"slices"
	"strings"
)

// A Place is one of a study's maps, with examples of its keys for errors to show.
// A test puts each example into a study, which must be accepted.
type Place struct {
	// Path has the keys that lead to it, with * for a name of the user's own.
	Path string
	// Where says the same in words.
	Where string
	// Forms has a key's plainest example before its others.
	Forms []Form
}

// A Form is one way to write a key.
type Form struct {
	// Line is YAML. The user's own value may take the place of a part in «».
	Line string
	// Guesses are the words that people try for it, separated by spaces.
	Guesses string
}

// Key returns the key that the form writes.
func (f Form) Key() string {
	key, _, _ := strings.Cut(f.Line, ":")
	return key
}

// Answers reports whether a word is the form's key, or a guess at it.
func (f Form) Answers(word string) bool {
	return word == f.Key() || slices.Contains(strings.Fields(f.Guesses), word)
}

const (
	// InModel is the Where of a model's own keys.
	InModel = "under model"
	// Results are the guesses at a key that names what is measured.
	Results = "outputs output metrics results measure report kpis"
)

// The forms of the keys that several kinds have.
var (
	InputsForm  = Form{"inputs: {x: {dist: normal, mean: 5, sd: 2}}", "input random random_variables uncertain uncertainties assumptions"}
	LetForm     = Form{"let: {twice: 2 * x}", "define definitions intermediate auxiliaries aux flows"}
	HorizonForm = Form{"horizon: «1000»", "duration time until end end_time stop_time t_end t_max tmax max_time sim_time simulation_time run_time runtime run_length length days t_span"}
	WarmupForm  = Form{"warmup: «100»", "warm_up warmup_time warmup_period burn_in burnin"}
)
