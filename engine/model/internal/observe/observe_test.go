package observe

import (
	"math"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/internal/input/limit"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

func read(t *testing.T, value string, run Run) (Plan, error) {
	t.Helper()
	n, err := spec.Parse("m.yaml", []byte("observe: "+value), limit.Default())
	if err != nil {
		t.Fatal(err)
	}
	return Read(spec.Fields{Node: n}, spec.NewScope(nil, limit.Default()).With("n", 6), run)
}

var (
	timed   = Run{Variables: []string{"x"}, End: 30}
	stepped = Run{Variables: []string{"x", "y"}, End: math.Inf(1), Steps: true}
)

func TestTimesAreSortedAndNamedWithoutRoundoff(t *testing.T) {
	for value, want := range map[string]string{
		"[22.5, n, 6, 0.1 + 0.2, 0.3, -0]": "0 0.3 6 22.5",
		"10":                               "10",
		"[]":                               "",
		"[1e-7, 1/3]":                      "0.0000001 0.3333333333333",
		"{to: 0.7, step: 0.1}":             "0 0.1 0.2 0.3 0.4 0.5 0.6 0.7",
		"{from: 29.7, step: 0.1}":          "29.7 29.8 29.9 30",
		"{from: 1, to: 2, step: 1/3}":      "1 1.333333333333 1.666666666667 2",
		"{from: n, step: 11}":              "6 17 28",
		"{from: 3, to: 3, step: 1}":        "3",
	} {
		p, err := read(t, value, timed)
		var got []string
		for _, m := range p.Metrics() {
			got = append(got, strings.TrimPrefix(m.Name, "x.at"))
		}
		if err != nil || strings.Join(got, " ") != want {
			t.Errorf("%s gives %v and %v, want %s", value, got, err, want)
		}
	}
}

func TestIndexFindsAVariableAtATime(t *testing.T) {
	p, err := read(t, "{from: 1, to: 3}", stepped)
	if err != nil {
		t.Fatal(err)
	}
	if m := p.Metrics()[p.Index(1, 1)]; p.Len() != 6 || m.Name != "y.at2" || m.Observed.Variable != "y" || m.Observed.At != 2 || !m.Observed.Steps {
		t.Errorf("got %+v among %d", m, p.Len())
	}
}

func TestBadTimesAreRefused(t *testing.T) {
	for _, c := range []struct {
		run         Run
		value, want string
	}{
		{timed, "[31]", "the run ends at 30"},
		{timed, "[-1]", "-1"},
		{timed, "[soon]", "soon"},
		{timed, "{from: 2, to: 1, step: 1}", "before it begins"},
		{timed, "{to: 5}", "step"},
		{timed, "{step: 0}", "above 0"},
		{timed, "{step: 1e-300}", "the limit is 20000"},
		{timed, "{every: 2}", "every"},
		{stepped, "[1.5]", "not a whole number"},
		{stepped, "{step: 2}", `"to"`},
		{stepped, "{to: 10000}", "20002 metrics"},
	} {
		if _, err := read(t, c.value, c.run); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s gives %v, want %q", c.value, err, c.want)
		}
	}
}
