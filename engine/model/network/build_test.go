package network

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/internal/input/limit"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

func TestBadStudies(t *testing.T) {
	const (
		two    = "hosts: [alpha, b]\nrouters: [r]\nrate: 1\n"
		sent   = two + "messages: {size: 1}\n"
		linked = two + "links: [{from: alpha, to: b, capacity: 9}, {from: alpha, to: r, capacity: 9}]\n"
		routed = linked + "messages: [{from: alpha, to: b, size: 1}]\n"
		file   = "messages: {size: 1}\nrate: 1\ntopology: {file: line.graphml"
	)
	for text, want := range map[string]string{
		sent:                                     "has no links",
		sent + "links: []\ntopology: {}":         "cannot be used together",
		sent + "links: []":                       `no path from "alpha" to "b"`,
		"links: []":                              `"hosts" is missing`,
		"hosts: [a]\nlinks: []":                  "has 1 host",
		"hosts: [a, b]\nrouters: [a]\nlinks: []": `"a" is repeated`,
		sent + "links: [{between: [alpah, b], capacity: 1}]":    `"alpha"`,
		sent + "links: [{between: [b], capacity: 1}]":           "two nodes are wanted",
		sent + "links: [{between: [b, b], capacity: 1}]":        "to itself",
		sent + "links: [{between: [b, r], to: b, capacity: 1}]": "either",
		sent + "links: [{from: b, capacity: 1}]":                `"to" is missing`,
		sent + "links: [{between: [b, r]}]":                     `"capacity" is missing`,
		sent + "links: [{between: [b, r], capacity: 0}]":        "above 0",
		sent + "links: [{between: [b, r], capacity: 1 MB}]":     "a rate is wanted",
		linked:                          `"messages" is missing`,
		linked + "messages: []":         "no messages",
		linked + "messages: {size: -1}": "above 0",
		linked + "messages: [{from: b, to: b, size: 1}]":                             "to itself",
		linked + "messages: [{from: alpha, to: r, size: 1}]":                         "is a router",
		linked + "messages: [{from: b, to: alpha, size: 1}]":                         `no path from "b" to "alpha"`,
		routed + "overload: drop":                                                    "drop",
		routed + "rates: [{link: [b, alpha], rate: 1}]":                              `no link from "b" to "alpha"`,
		routed + "rates: [{link: [alpha, r], rate: 1}]":                              "no message crosses",
		routed + "rates: [{link: [alpha, b], message: [b, alpha], rate: 1}]":         `no message from "b" to "alpha" crosses`,
		routed + "rates: [{link: [alpha, b], rate: 1}, {link: [alpha, b], rate: 2}]": "repeated",
		wire(1): `has no rate on the link from "a" to "b"`,
		wire(1) + "rate: shore\nrates: [{link: [a, b], rate: 1}]": `"share"`,
		wire(1) + "rate: 0\noverload: scale":                      "never above 0",
		wire(1) + "rate: {dist: normal, mean: -4, sd: 1}":         "above 0 less than once",
		wire(1) + "rate: {dist: uniform, min: 200, max: share}":   `on the link from "a" to "b"`,
		file + "}":                               `line.graphml:7: the link from "Hub#3" to "B" has no speed`,
		file + ", capacity: 1}\nhosts: [A, Hub]": `"Hub#2"`,
		"topology: {file: outages.csv}":          "outages.csv:1:",
		"hosts: [a, a-b, b-c, c]\nlinks: [{from: a, to: b-c, capacity: 1}, {from: a-b, to: c, capacity: 1}]\nbottlenecks: true": "would share the metric",
		ring(2300, 2): "--max-pairs",
		ring(600, 2):  "--max-pairs",
	} {
		_, err := buildText(text)
		if e, ok := errors.AsType[*spec.Error](err); !ok || e.Line == 0 || !strings.Contains(e.Error(), want) {
			t.Errorf("%.300s\ngot %v, want a place and %s", text, err, want)
		}
	}
}

func TestLinksThatSeldomFitAreRefused(t *testing.T) {
	const uniform = "rate: {dist: uniform, min: 0, max: 100}"
	for text, accepted := range map[string]bool{
		wire(4) + "rate: 25.00000000001":                    true,
		wire(4) + "rate: 25.0000000001":                     false,
		wire(4) + "rate: {dist: uniform, min: 28, max: 32}": false,
		wire(4) + "rate: {dist: uniform, min: 25, max: 32}": false,
		// n such rates fit once in n! draws.
		wire(6) + uniform: true,
		wire(7) + uniform: false,
		wire(1) + "rate: {dist: uniform, min: 0, max: 99000}":  true,
		wire(1) + "rate: {dist: uniform, min: 0, max: 101000}": false,
		// Only the positive rates count.
		wire(6) + "rate: {dist: uniform, min: -200, max: 100}": true,
		wire(7) + "rate: {dist: uniform, min: -200, max: 100}": false,
		// The sum has sd 1, and is 2.8 and 3.4 of them over.
		wire(100) + "rate: {dist: normal, mean: 1.028, sd: 0.1}": true,
		wire(100) + "rate: {dist: normal, mean: 1.034, sd: 0.1}": false,
		wire(3) + "rate: {dist: pareto, shape: 0.5, scale: 20}":  true,
		wire(7) + uniform + "\noverload: scale":                  true,
	} {
		_, err := buildText(text)
		named := err != nil && strings.Contains(err.Error(), `from "a" to "b"`) && strings.Contains(err.Error(), "overload: scale")
		if accepted && err != nil || !accepted && !named {
			t.Errorf("%s\ngot %v, want accepted = %v", text[max(0, len(text)-200):], err, accepted)
		}
	}
}

func TestASpentBudgetStillJudgesBusyLinks(t *testing.T) {
	// The sum has mean 100 and sd 0.5.
	m := mustBuild(t, wire(400)+"rate: {dist: normal, mean: 0.25, sd: 0.025}")
	l := &m.links[0]
	for capacity, want := range map[float64]bool{98.5: true, 98.4: false} {
		l.capacity = capacity
		var j judge
		if got := j.fits(l, loadOf(l)); got != want || -j.budget > 2*spareRates {
			t.Errorf("capacity %v: got %v after drawing %v rates, want %v", capacity, got, -j.budget, want)
		}
	}
}

func TestHeavyTail(t *testing.T) {
	for rate, want := range map[string]string{
		"{dist: weibull, shape: 2.1, scale: 9}":                          "",
		"{dist: weibull, shape: 2, scale: 9}":                            "has no variance",
		"{dist: weibull, shape: 1, scale: 9}":                            "has no mean",
		"{dist: weibull, shape: 1, scale: 9, low: 1}":                    "",
		"{dist: gamma, shape: 1.5, scale: 9, high: 9}":                   "has no variance",
		"{dist: uniform, min: 0, max: 9}":                                "has no mean",
		"{dist: normal, mean: 20, sd: 8}":                                "has no mean",
		"{dist: normal, mean: 20, sd: 1}":                                "",
		"{dist: lognormal, mean: 9, sd: 9}":                              "",
		"{dist: empirical, file: outages.csv}":                           "",
		"{dist: pareto, shape: 1.5, scale: 9}":                           "",
		"{dist: pareto, shape: 1.5, scale: 9}\noverload: scale":          "`high`",
		"{dist: exponential, mean: 9}\nrates: [{link: [a, b], rate: 1}]": "",
	} {
		got := mustBuild(t, wire(2)+"rate: "+rate).Describe().Warnings
		if want == "" && len(got) > 0 || want != "" && (len(got) != 1 || got[0].Code != "heavy_tail" || !strings.Contains(got[0].Message, want)) {
			t.Errorf("%s: got %v, want %q", rate, got, want)
		}
	}
}

func TestPointsShareRoutes(t *testing.T) {
	scope := spec.NewScope(nil, limit.Default())
	first := func(text string) *int32 {
		m, err := buildIn(scope, text+"rate: share")
		if err != nil {
			t.Fatal(err)
		}
		return &m.links[0].flows[0]
	}
	if base := first(paper(100)); base != first(paper(50)) || base == first(ring(6, 2)) {
		t.Error("routes should be shared just where the graph is the same")
	}
}

func TestStarterBuilds(t *testing.T) {
	study, err := spec.Parse("starter.yaml", []byte(Kind.Starter), limit.Default())
	if err != nil {
		t.Fatal(err)
	}
	m, err := Kind.Build(study.Get("model"), spec.NewScope(nil, limit.Default()).With("trunk", 100))
	if err != nil {
		t.Fatal(err)
	}
	if d := m.Describe(); len(d.Warnings) > 0 || !slices.Contains(d.Facts, "32 (message, link) pairs") {
		t.Errorf("got %+v", d)
	}
}
