package queueing

import (
	"errors"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/internal/input/spec"
)

func TestMistakesAreNamedBeforeTheRun(t *testing.T) {
	const (
		rates = "horizon: 9, arrival_rate: 1, service_rate: 2, kendall: "
		fed   = "sources: [{to: a, interarrival: 1, class: gold}], "
		plain = "stations: {a: {service: 1}}"
	)
	station := func(keys string) string {
		return "horizon: 9, " + fed + "stations: {back: {service: 1}, a: {" + keys + "}}"
	}
	source := func(keys string) string { return "horizon: 9, " + plain + ", sources: [{" + keys + "}]" }
	trace := func(keys string) string { return source("to: a, trace: {" + keys + "}") }
	closed := func(keys string) string {
		return "horizon: 9, population: {a: 3}, stations: {a: {service: 1, next: b}, b: {service: 1, " + keys + "}}"
	}
	for _, c := range [][2]string{
		{rates + "M/M", "not in Kendall's"},
		{rates + "M//1", "not in Kendall's"},
		{rates + "M/X/1", `unknown distribution "X"`},
		{rates + "M/E0/1", "Erlang k"},
		{rates + "M/M/1.5", "servers c"},
		{rates + "M/M/3/2", "capacity below"},
		{rates + "M/M/1/2/1e9", "--max-customers"},
		{rates + "M/M/1/2/3/SJF", "unknown discipline"},
		{rates + "M/M/1/2/3/RR", "quantum"},
		{rates + "M/H2/1", "service_scv"},
		{rates + "M/H2/1, service_scv: 0.5", "at least 1"},
		{rates + "M/G/1, service: 1", "does not use service_rate"},
		{rates + "'M/M/${c}', quantum: 1", "does not use quantum"},
		{rates + "M/M/1, " + plain, "cannot go with kendall"},
		{rates + "M/M/1, customers: 5", "customers"},
		{rates + "M/M/1, warmup: 9", "nothing is measured"},
		{rates + "M/M/1, percentiles: [50, 50.0]", "twice"},
		{rates + "M/M/1, percentiles: [101]", "at most 100"},
		{rates + "M/M/1, percentiles: [99%]", "percent sign"},
		{"customers: 9, kendall: M/M/1, arrival_rate: 1, service_rate: 0", "nobody is ever served"},
		{"customers: 9, " + fed + "stations: {a: {service: {dist: exponential, rate: 0}}}", "never ends"},
		{"horizon: 9, arrival_rate: 1", "only with kendall"},
		{"horizon: 9", "no stations"},
		{"horizon: 9, " + plain, "no customers"},
		{fed + plain, "nothing ends the run"},
		{station(""), `"a" has no service`},
		{station("service: {by_class: {}}"), `for the class "gold"`},
		{station("service: {by_class: {golf: 1}}"), `"gold"`},
		{station("service: 1, next: bakc"), `"back"`},
		{station("service: 1, next: [back]"), "how to choose"},
		{station("service: 1, next: {a: 0.6, back: 0.5}"), "sum to 1.1"},
		{station("service: 1, next: {a: -0.1}"), "probability"},
		{station("service: 1, next: {shortest: []}"), "no stations"},
		{station("service: 1, next: {shortest: [a, a]}"), "twice"},
		{station("service: 1, quantum: 1"), "no meaning"},
		{station("service: 1, discipline: rr"), "quantum"},
		{station("service: 1, servers: 3, capacity: 2"), "includes those in service"},
		{source("to: {a: 0}, interarrival: 1"), "any arrival"},
		{source("to: a, interarrival: 0"), "always 0"},
		{source("to: a, interarrival: 1, class: a"), "station's name"},
		{source("to: a, interarrival: 1, batch: 1.5"), "whole"},
		{source("to: a, interarrival: 1, batch: {dist: uniform, min: 1, max: 3}"), "whole"},
		{source("to: a, interarrival: 1, batch: 2, population: 2"), "batch"},
		{trace("arrivals: [2, 1]"), "out of order"},
		{trace("arrivals: [-1]"), "-1"},
		{trace("arrivals: []"), "no times"},
		{trace("arrivals: [1, 2], services: [1]"), "2 arrivals but 1 service"},
		{trace("file: late.csv, arrival: at"), "late.csv:3"},
		{trace("file: log.csv, arrival: when, service: 2 - C"), "log.csv:3"},
		{trace("file: log.csv, arrival: when, service: 2 * wehn"), `"When"`},
		{trace("file: early.csv, arrival: at"), "early.csv:2: the arrival is at -1"},
		{trace("file: days.csv, arrival: at, decimal: comma"), "dates: dmy"},
		{trace("arrivals: [0], dates: dmy"), "has none"},
		{"sources: [{to: a, trace: {arrivals: [0], services: [1]}}], stations: {a: {next: {a: 0.5}}}", "no service"},
		{"sources: [{to: a, trace: {arrivals: [0]}}], stations: {a: {service: 1, next: a}}", "never leave"},
		{"customers: 9, " + fed + "stations: {a: {service: 1, next: {b: 0.1}}, b: {service: 1, next: b}}", `"b" can never leave`},
		{"customers: 9, population: {a: 1}, stations: {a: {service: 1, next: a}}", "needs a horizon"},
		{"horizon: 9, population: {a: 2}, stations: {a: {service: 1, next: a, capacity: 1}}", "population of 2"},
		{"horizon: 9, population: {a: 1e8}, " + plain, "--max-customers"},
		{station("service: 1, servers: 1 + (t > 5)"), "formula of the time"},
		{station("service: 1, fork: [back]"), "next: {fork"},
		{source("to: a, rate: 1, timeout: 3"), "to: {fork"},
		{source("to: a, interarrival: {dist: exponential, rate: 1 + t}"), "write rate"},
		{source("to: a, interarrival: {dist: exponential, rate: {every: 1, values: [1, 2]}}"), "write rate"},
		{rates + "M/M/1, service_level: 20", "measures: {answered"},
		{closed("next: {a: 0.999}"), "leave after"},
		{closed("next: a, capacity: 2"), "can fill"},
		{closed("next: a, patience: 1"), "give up"},
		{closed("next: a") + ", percentiles: [50]", "no response"},
	} {
		_, err := buildText(c[0])
		placed, ok := errors.AsType[*spec.Error](err)
		if !ok || !strings.HasPrefix(placed.Error(), "q.yaml:1:") || !strings.Contains(placed.Error(), c[1]) {
			t.Errorf("%s\ngives %v\nwant %s", c[0], err, c[1])
		}
	}
}
