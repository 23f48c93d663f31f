package events

import (
	"errors"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/engine"
)

// withEvent returns a small model around the inside of one event.
func withEvent(text string) string {
	return "horizon: 9, variables: {x: 1}, events: {e: {" + text + "}}"
}

func TestMistakesAreExplained(t *testing.T) {
	const ticking = "horizon: 9, events: {e: {rate: 1}}, "
	const normal = "{dist: normal, mean: 0, sd: 1}"
	for text, want := range map[string]string{
		"horizon: 9":                                    "has no events",
		"events: {e: {rate: 1}}":                        "nothing ends a replication",
		"horizon: 9, events: [{rate: 1}]":               "each has a name",
		"horizon: 9, events: {e: 5}":                    "says when it fires and what it sets",
		ticking + "warmup: 9":                           "leaves nothing before the horizon",
		ticking + "stocks: {x: 1}":                      "under variables",
		ticking + "variables: {t: 1}":                   "is the time",
		ticking + "variables: {two: 1}":                 "already a parameter's",
		ticking + "variables: {x: {initial: 1}}":        "takes its first value",
		ticking + "variables: {x: 1, y: x}":             `cannot use "x", which changes`,
		ticking + "variables: {x: true}":                "1 for true",
		ticking + "variables: {x: idle}":                "let: {idle: 0",
		ticking + "variables: {x: 1}, let: {x: 2}":      "already in use",
		ticking + "variables: {x: 1}, inputs: {a: x}":   "that event's draw",
		ticking + "variables: {x: 1}, measures: {x: x}": "is measured already",
		ticking + "let: {a: b, b: 1}":                   "before it is defined",
		ticking + "let: {a: m}, measures: {m: 1}":       "after the lets",
		ticking + "let: {a: t}":                         "cannot use the time",
		ticking + "measures: {a: t}":                    "cannot use the time",
		ticking + "measures: {a: e.count}":              "for derive",
		ticking + "stop: t > 3":                         "give a horizon",
		ticking + "observe: [10]":                       "10",
		withEvent("set: {x: 1}"):                        "does not say when it fires",
		withEvent("if: x"):                              "when in place of if",
		withEvent("rate: 1, when: x"):                   "if in place of when",
		withEvent("rate: 1, after: 1"):                  "cannot be used together",
		withEvent("rate: 1, from: 1"):                   `goes only with "every"`,
		withEvent("delay: 1"):                           "write after",
		withEvent("rate: t"):                            "a rate cannot use the time",
		withEvent("when: t > 1"):                        "a condition cannot use the time",
		withEvent("every: 1, if: t > 1"):                "a guard cannot use the time",
		withEvent("rate: " + normal):                    "for a random delay, use after",
		withEvent("rate: xx"):                           `did you mean "x"`,
		withEvent("rate: 1, if: true"):                  "1 for true",
		withEvent("rate: e"):                            "it is an event",
		withEvent("every: 0"):                           "never advance",
		withEvent("every: 1e-300"):                      "too short to advance",
		withEvent("after: -1"):                          "-1",
		withEvent("at: [1, 2]"):                         "not a list",
		withEvent("at: x"):                              "which changes",
		withEvent("after: {dist: poisson, mean: xx}"):   `did you mean "x"`,
		withEvent("after: d, draw: {d: 1}"):             "only that event's set sees it",
		withEvent("rate: 1, draw: " + normal):           "a draw needs a name",
		withEvent("rate: 1, draw: {x: 1}"):              "already in use",
		withEvent("rate: 1, draw: {d: xx}"):             `did you mean "x"`,
		withEvent("rate: 1, set: x = 1"):                "must be a map",
		withEvent("rate: 1, set: {xx: 1}"):              `did you mean "x"`,
		withEvent("rate: 1, set: {two: 1}"):             "not a variable",
		withEvent("rate: 1, set: {x: +1}"):              "x: x + 1",
		withEvent("rate: 1, set: {x: time}"):            "the time is t",
		withEvent("rate: 1, set: {x: " + normal + "}"):  "under draw",
	} {
		if _, err := parseModel(text); err == nil || !strings.HasPrefix(err.Error(), "m.yaml:1:") || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\ngot %v, want %q", text, err, want)
		}
	}
}

func TestFailuresNameTheirEvent(t *testing.T) {
	for text, want := range map[string]string{
		withEvent("rate: 9 * x, set: {x: x - 2}"):                           `the event "e" is negative, -9`,
		withEvent("rate: sqrt(-x)"):                                         `the event "e" is not a number`,
		withEvent("when: x"):                                                `a million events came at time 0, the last of them "e", with x = 1`,
		withEvent("after: x, set: {x: 0}"):                                  `a million events came at time 1, the last of them "e"`,
		withEvent("after: -x"):                                              `"e" was given a negative duration, -1`,
		withEvent("after: sqrt(-x)"):                                        `the event "e" is not a number`,
		withEvent("after: {dist: exponential, mean: -x}"):                   `in the clock of the event "e"`,
		withEvent("at: 1, draw: {d: {dist: poisson, mean: -x}}"):            `in a draw of the event "e" at time 1`,
		withEvent("every: 1e-6"):                                            `limit of 1100000 events, at time 1.1 in the event "e"`,
		"stop: 0, events: {e: {every: 1, if: 0}}":                           "without stopping",
		"stop: x > 1, variables: {x: 0}, events: {e: {at: 2, set: {x: 1}}}": "no event can fire after time 2, and stop does not hold, with x = 1",
		"horizon: 9, variables: {x: 0}, events: {a: {rate: x}, b: {rate: x + 9, set: {x: -10}}}": `the event "a" is negative`,
	} {
		k, out := generalKernel(t, text, 1)
		failure, ok := errors.AsType[*engine.ReplicationError](k.Run(t.Context(), 7, out))
		if !ok || failure.Replication != 7 || !strings.Contains(failure.Error(), want) {
			t.Errorf("%s\ngot %v, want %q", text, failure, want)
		}
	}
}
