package events

import (
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/internal/input/spec"
)

const eventsExample = "{fail: {rate: 0.01*up, set: {up: up - 1}}}"

// A guess is some keys that other tools or kinds have, and what to write in their place.
type guess struct{ keys, remedy string }

var modelGuesses = []guess{
	{"stocks state vars species initial init places", "list what changes under variables, as in variables: {up: 5}"},
	{"states start", "keep the state in variables, as in variables: {up: 5}, or use kind: states for named states"},
	{"reactions transitions rules commands", "list them under events, as in events: " + eventsExample},
	{"outputs metrics rewards observables", "list what to follow over time under measures, as in measures: {available: up >= 3}"},
	{"until", "write stop for a condition, or horizon for a time, as in stop: up == 0 or horizon: 365"},
	{"duration time end t_end max_time", "the time at which a replication ends is horizon, as in horizon: 365"},
	{"constants parameters params", "put params beside model, or name expressions under let, as in params: {price: 25}"},
	{"draw set", "it goes inside an event"},
}

var eventGuesses = []guess{
	{"guard condition enabled while requires", "write if for a guard, or when to fire as soon as a condition holds, as in if: up > 0"},
	{"delay duration timeout wait dist", "write after, as in after: 5 or after: {dist: exponential, mean: 5}"},
	{"period interval", "write every, as in every: 7"},
	{"time", "write at for a time, or after for a delay, as in at: 10"},
	{"start first offset", "write from, which moves the first of every"},
	{"propensity hazard intensity", "write rate, as in rate: 0.01*up"},
	{"do then update updates effect effects action assign change reactants products", "give the new values under set, as in set: {up: up - 1}"},
	{"probability prob p chance", "multiply the rate by it, or add draw: {hit: {dist: bernoulli, p: 0.3}} and use hit in set"},
	{"priority", "at a tie the first listed fires first, so move the event up"},
	{"until to", "guard the event with a variable that another sets, as in {at: 10, set: {open: 0}}"},
	{"let stop", "it goes beside events, not inside one"},
}

// checkGuesses explains a key that is a natural guess.
func checkGuesses(n *spec.Node, guesses []guess) error {
	entries, _ := n.Entries() // A fault in them is reported when they are read.
	for _, e := range entries {
		for _, g := range guesses {
			if word := strings.ToLower(e.Name); strings.Contains(g.keys, word) && slices.Contains(strings.Fields(g.keys), word) {
				return e.Key.Errorf("unknown key %q", e.Name).Hint("%s", g.remedy)
			}
		}
	}
	return nil
}

func checkEventShape(e spec.Entry) error {
	if !e.Value.IsMap() {
		return e.Key.Errorf("the event %q must be a map that says when it fires and what it sets", e.Name).Hint("write it as in events: %s", eventsExample)
	}
	f := spec.Fields{Node: e.Value}
	for _, key := range triggers {
		if key != "when" && f.Has(key) && f.Has("when") {
			return f.Key("when").Errorf(`"when" fires at once, so it cannot go with %q`, key).Hint("for a guard, write if in place of when")
		}
	}
	return checkGuesses(e.Value, eventGuesses)
}

// remedies explains the names that an expression might be expected to know.
func (r *reader) remedies() map[string]string {
	const clock, truth = "the time is t, which a set may use", "write 1 for true, and 0 for false"
	remedies := map[string]string{"time": clock, "now": clock, "true": truth, "false": truth, "True": truth, "False": truth}
	for _, e := range r.events {
		remedies[e.Name] = "it is an event; to count it, add a variable that its set raises by 1"
		remedies[e.Name+".count"] = "it is known only at the end, for derive; during the run, add a variable that the event raises by 1"
		draws, _ := e.Value.Get("draw").Entries() // A fault in them is reported when they are read.
		for _, d := range draws {
			remedies[d.Name] = "it is drawn when its event fires, and only that event's set sees it; keep it in a variable"
		}
	}
	for _, e := range r.measures {
		remedies[e.Name] = "measures are worked out after the lets, and in order; make it a let, above this one"
	}
	return remedies
}

// checkFirstValue explains a first value that is a declaration, or a word.
func (r *reader) checkFirstValue(e spec.Entry) error {
	if e.Value.IsEmpty() || e.Value.IsMap() && e.Value.Get("dist") == nil {
		return e.Key.Errorf("the variable %q takes its first value, and nothing else", e.Name).Hint("write %s: 0; to bound it, give its events a guard with if", e.Name)
	}
	word := e.Value.Raw()
	if _, own := r.slots[word]; own || !slices.Equal(e.Value.Names(), []string{word}) || !r.isUnknown(word) {
		return r.checkSteady(e.Value, "a first value")
	}
	if _, explained := r.remedies()[word]; explained {
		return r.explain(e.Value)
	}
	return e.Value.Errorf("unknown name %q", word).Hint("a variable holds a number, so define the name under params, or number the states, as in let: {%s: 0}", word)
}
