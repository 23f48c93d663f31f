package study

import (
	"testing"

	"github.com/croupier-sim/croupier/internal/input/limit"
)

func TestLongNumbersKeepTheirDigits(t *testing.T) {
	const id, quoted = "1234567890123456789", `"1234567890123456789"`
	for text, want := range map[string]string{
		"params: {a: " + id + ", b: a, c: 'n${a}'}":                                quoted + "," + quoted + `,"n` + id + `"`,
		"sweep: {a: [-1_234_567_890_123_456_789, 9007199254740993]}":               `"-` + id + `" "9007199254740993"`,
		"points: [{a: " + id + "}]":                                                quoted,
		"sweep: {a: [1e20, 602214076000000000000000, 9007199254740992]}":           "100000000000000000000 6.02214076e+23 9007199254740992",
		"sweep: {a: {from: 1e20, to: 200000000000000000000, step: 1e20}}":          "100000000000000000000 200000000000000000000",
		"params: {a: 18446744073709551616, b: a / 2^60, c: 0.1234567890123456789}": `"18446744073709551616",16,0.12345678901234568`,
	} {
		if _, plan := mustLoad(t, text+uniform); points(plan) != want {
			t.Errorf("%s: got %s, want %s", text, points(plan), want)
		}
	}
	if _, plan := mustLoad(t, "params: {a: 1}"+uniform, "a="+id); points(plan) != quoted {
		t.Errorf("--set: got %s", points(plan))
	}
	for _, table := range []string{"a,b\n" + id + ",1\n7,2\n", `[{"a": ` + id + `, "b": 1}, {"a": 7, "b": 2}]`} {
		if _, plan, err := planWithFile(t, "points: {file: p.csv}", table); err != nil || points(plan) != quoted+",1 7,2" {
			t.Errorf("%s: got %s, %v", table, points(plan), err)
		}
	}
	_, _, err := load("sweep: {a: {from: "+id+", to: 1234567890123456791, step: 1}}"+uniform, nil, limit.Default())
	wantError(t, err, "last digits", "list them")
}

func TestNeighbouringIdentifiersHaveStreamsOfTheirOwn(t *testing.T) {
	const head = "streams: independent\nsweep: {a: "
	s, _ := mustLoad(t, head+"[1234567890123456789, 1234567890123456790]}"+uniform)
	if replay(t, s, 0)[0] == replay(t, s, 1)[0] {
		t.Error("two points share their random numbers")
	}
	spelt, _ := mustLoad(t, head+"[18446744073709551616]}"+uniform)
	computed, _ := mustLoad(t, head+"[2^64]}"+uniform)
	if replay(t, spelt, 0)[0] != replay(t, computed, 0)[0] {
		t.Error("a quantity's streams depend on its spelling")
	}
}
