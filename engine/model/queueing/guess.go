package queueing

import (
	"strings"

	"github.com/croupier-sim/croupier/internal/input/spec"
)

const (
	staffHint = "give servers a schedule, as in servers: {every: 480, values: [3, 5, 2]}"
	useHint   = "list resources under the model, and here write needs for one held during service, as in needs: {nurse: 1}, or take and give for one kept longer"
	forkHint  = "put it in a fork, as in to: {fork: [backend], timeout: 2, retries: 3}"
	levelHint = "under the model, write measures, as in measures: {answered: not lost and wait <= 20}"
	rateHint  = "write rate, which is a number or a schedule, as in rate: {every: 60, values: [2, 9, 5]}"
)

// These have the remedy for keys that are natural to try, and that mean nothing there.
var (
	sourceGuesses = map[string]string{
		"arrival_rate": rateHint, "arrival_rates": rateHint, "rates": rateHint, "lambda": rateHint, "schedule": rateHint,
		"every": rateHint, "values": rateHint, "timeout": forkHint, "retries": forkHint,
		"set": "a source gives its customers attributes, as in attributes: {size: 2}; set belongs to a station",
	}
	stationGuesses = map[string]string{
		"shifts": staffHint, "shift": staffHint, "schedule": staffHint, "staff": staffHint, "roster": staffHint,
		"timeout": "for a customer who gives up waiting, write patience; to limit a whole call, put timeout in a fork, " +
			"as in next: {fork: [backend], timeout: 2}",
		"resources": useHint, "resource": useHint, "uses": useHint, "requires": useHint, "seize": useHint, "release": useHint,
		"retries":       "put it in a fork, as in next: {fork: [backend], timeout: 2, retries: 3}",
		"rate":          "for arrivals, give rate to a source; for service, write service: {dist: exponential, rate: 2}",
		"fork":          "a fork is a route, as in next: {fork: [a, b]}",
		"measures":      levelHint,
		"service_level": levelHint,
		"service_rate":  "write service: {dist: exponential, rate: 2}",
	}
	modelGuesses = map[string]string{
		"shifts":        "under a station, " + staffHint,
		"schedule":      "a schedule stands in place of a source's rate or a station's servers, as in servers: {every: 480, values: [3, 5, 2]}",
		"attributes":    "give them to a source, as in attributes: {size: 2}",
		"service_level": levelHint,
		"rate":          "give rate to a source, or with kendall write arrival_rate",
	}
)

// fields is n.Fields, with a remedy of its own for each of some unknown keys.
func fields(n *spec.Node, guesses map[string]string, known ...string) (spec.Fields, error) {
	f, err := n.Fields(known...)
	if err == nil {
		return f, nil
	}
	entries, _ := n.Entries() // Without any, err says what n should be.
	for _, e := range entries {
		if remedy, ok := guesses[strings.ToLower(e.Name)]; ok {
			return f, e.Key.Unknown("key", e.Name, known).Hint("%s", remedy)
		}
	}
	return f, err
}
