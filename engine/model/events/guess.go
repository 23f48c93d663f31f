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
	{"until", "write stop for a condition, or horizon for a time"},
	{"duration time end t_end max_time", "the time at which a replication ends is horizon"},
	{"constants parameters params", "put params beside model, or name expressions under let"},
	{"draw set", "it goes inside an event"},
}

var eventGuesses = []guess{
	{"guard condition enabled while requires", "write if for a guard, or when to fire as soon as a condition holds"},
	{"delay duration timeout wait dist", "write after, as in after: 5 or after: {dist: exponential, mean: 5}"},
	{"period interval", "write every"},
	{"time", "write at for a time, or after for a delay"},
	{"start first offset", "write from, which moves the first of every"},
	{"propensity hazard intensity", "write rate"},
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
