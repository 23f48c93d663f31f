package queueing

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/internal/input/limit"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/input/spec/spectest"
)

func TestMistakesInSchedulesAndGuessedKeysGetTheirRemedies(t *testing.T) {
	source := func(keys string) string {
		return "horizon: 9, stations: {a: {service: 1}}, sources: [{to: a, " + keys + "}]"
	}
	rate := func(keys string) string { return source("rate: {" + keys + "}") }
	station := func(keys string) string {
		return "horizon: 9, sources: [{to: a, rate: 1}], stations: {a: {service: 1, " + keys + "}}"
	}
	const auto = "warmup: auto, stations: {a: {service: 1}}, sources: [{to: a, rate: "
	for _, c := range [][2]string{
		{source("rate: [1, 2]"), "rate: {every: 60, values:"},
		{source("rate: 2 + sin(t)"), "formula of the time"},
		{"horizon: 9, kendall: M/M/1, service_rate: 1, arrival_rate: {every: 1, values: [1, 2]}", "give the source a rate"},
		{source("rate: -1"), "-1"},
		{source("rate: {dist: exponential, rate: 2}"), "cannot be a distribution"},
		{source("rate: 1, interarrival: 1"), "cannot be used together"},
		{source("arrival_rate: 1"), "write rate"},
		{source("interarrival: {every: 1, values: [1, 2]}"), "rate: {every"},
		{source("class: gold"), "rate"},
		{rate("0: 1, 5: 2"), "at: [0, 480]"},
		{rate("values: [1]"), "add every"},
		{rate("every: 1"), "no values"},
		{rate("every: 0, values: [1]"), "above 0"},
		{rate("every: 1, values: [1, -2]"), "-2"},
		{rate("every: 1, values: [1], period: 4"), "period cannot go with every"},
		{rate("every: 1, values: [1], column: a"), "has none"},
		{rate("every: 1e300, values: [1e300, 1]"), "more arrivals than can be counted"},
		{rate("at: [0, 1, 2], values: [1, 2]"), "3 and 2"},
		{rate("at: [8, 17], values: [1, 2]"), "begin at with 0"},
		{rate("at: [0, 2, 2], values: [1, 2, 3]"), "not after 2"},
		{rate("at: [0, 2], values: [1, 2], period: 2"), "never hold"},
		{rate("every: 1, file: gaps.csv, column: a"), "gaps.csv:3"},
		{rate("every: 1, file: early.csv"), "early.csv:2"},
		{rate("every: 1, file: late.csv, column: sise"), `"size"`},
		{station("servers: [1, 2]"), "servers: {every: 60, values:"},
		{station("servers: {every: 1, values: [1, 1.5]}"), "whole"},
		{station("servers: {every: 1, file: days.csv, column: size, decimal: comma}"), "days.csv:2"},
		{station("Shifts: [1, 2]"), "give servers a schedule"},
		{station("schedule: {every: 1, values: [1]}"), "give servers a schedule"},
		{station("timeout: 3"), "write patience"},
		{station("") + ", observe: 10", "the run ends at 9"},
		{auto + "0.5}], observe: 1", "cannot go with warmup: auto"},
		{auto + "{at: [0, 5], values: [1, 0]}}]", "arrivals end"},
	} {
		_, err := buildText(c[0])
		placed, ok := errors.AsType[*spec.Error](err)
		if !ok || !strings.HasPrefix(placed.Error(), "q.yaml:1:") || !strings.Contains(placed.Error(), c[1]) {
			t.Errorf("%s\ngives %v\nwant %s", c[0], err, c[1])
		}
	}
}

func TestNoRowOfASchedulesFileIsLostInSilence(t *testing.T) {
	const text = "{horizon: 9, stations: {a: {service: 0.1}}, sources: [{to: a, rate: {every: 1, file: h.csv, column: calls}}]}"
	for content, want := range map[string]string{
		"calls\n1\n2\n3\n\n":                   "<nil> []",
		"hour;calls\n0;1,5\n\n1;2\n2;3,5\n":    "<nil> []",
		"calls\n1\n\n3\n4\n":                   "h.csv:3: a blank row",
		"calls\n\"\"\n3\n4\n":                  "h.csv:2: a blank row",
		"calls\nabout 2\n3\n4\n":               "h.csv:2: a row of the schedule cannot be read",
		"hour,calls\n0,1\n1,\n2,3\n":           "h.csv:3: a row of the schedule cannot be read",
		"hour,calls\n0,1\n1,2\n2,4\nTotal,7\n": "h.csv:5: a row of the schedule cannot be read",
	} {
		n, err := spec.Parse("q.yaml", []byte(text), limit.Default())
		if err != nil {
			t.Fatal(err)
		}
		scope := spec.NewScope(spectest.Files{"h.csv": content}, limit.Default())
		_, err = Kind.Build(n, scope)
		if got := fmt.Sprint(err, scope.Notes()); !strings.Contains(got, want) {
			t.Errorf("%q gives %s, not %s", content, got, want)
		}
	}
}
