package spec

import (
	"slices"
	"sync"
	"testing"

	"github.com/croupier-sim/croupier/internal/input/limit"
)

func testScope() *Scope {
	return NewScope(nil, limit.Default()).Binder([]string{"load", "speed", "order"})(
		[]Value{{Number: 2}, {Text: "10 Gbps", IsText: true}, {Text: "LCFS", IsText: true}})
}

func TestFields(t *testing.T) {
	f, err := mustParse(t, "Mean: 1\nRATE: 2").Fields("mean", "rate", "sd")
	if err != nil || f.Get("mean").Raw() != "1" || f.Has("sd") {
		t.Fatalf("keywords did not match in any case: %v", err)
	}
	_, err = f.Need("sd").Positive(testScope())
	wantError(t, err, "s.yaml:1:1", `"sd" is missing`)
	wantError(t, f.Require("mean", "sd"), `"sd" is missing`)
	_, err = f.OneOf("mean", "sd", "rate")
	wantError(t, err, "s.yaml:2:1", `"mean" and "rate"`)
	_, err = f.Fields("mean", "rates")
	wantError(t, err, `s.yaml:2:1: unknown key "RATE"`, `did you mean "rates"?`)
	_, err = mustParse(t, "sd: 1\nSD: 2").Fields("sd")
	wantError(t, err, "s.yaml:2:1", "repeated")
	if x, err := f.Get("sd").Or(3).Whole(testScope(), 1); x != 3 || err != nil {
		t.Errorf("the default gave %v, %v", x, err)
	}
}

func TestQuantity(t *testing.T) {
	for q, cases := range map[Quantity]map[string]float64{
		Plain: {"load^3 % 5": 3, "'1e3'": 1000, "99.9%": 0.999, "load %": 0.02, "${load}5": 25, "2*pi/pi": 2},
		Size:  {"12.5 MB": 100, "64 KiB": 0.524288, "3": 3, "1500 bytes": 0.012, "2Gb": 2000, "load kbit": 0.002},
		Rate:  {"10 Gbps": 1e4, "speed": 1e4, "${speed}": 1e4, "(load+1) MB/s": 24, "1e3kbps": 1, "1 GBPS": 1000, "5 Mbit/s": 5},
	} {
		for text, want := range cases {
			if got, err := mustParse(t, "x: "+text).Get("x").Quantity(testScope(), q); got != want || err != nil {
				t.Errorf("%s gave %v, %v; want %v", text, got, err, want)
			}
		}
	}
	if factor, err := mustParse(t, "kB/s").Unit(testScope(), Rate); factor != 0.008 || err != nil {
		t.Errorf("kB/s gave %v, %v", factor, err)
	}
}

func TestNumberErrors(t *testing.T) {
	for _, c := range [][]string{
		{"x: 1 + laod", "s.yaml:1:8", `unknown name "laod"`, `"load"`},
		{`x: "1 + laod"`, "s.yaml:1:9"},
		{"x: >\n  1 +\n  2 * laod\n", "s.yaml:3:7"},
		{"x: 1 + * 2", "s.yaml:1:8"},
		{"x: 2 * order", "s.yaml:1:8", "text"},
		{"x: 1/0", "finite"},
		{"x: 1e999", "finite"},
		{"x:", `"x" must be a number, but is empty`},
		{"x: [1]", "a list"},
		{"x: 3 MB", "a size"},
		{"x: 1 - load", "whole number from 1", "-1"},
		{"x: 2.5", "whole"},
		{"x: 1e300", "2^53"},
		{"x: ${nope}", "s.yaml:1:4", "unknown parameter"},
	} {
		_, err := mustParse(t, c[0]).Get("x").Whole(testScope(), 1)
		wantError(t, err, c[1:]...)
	}
	for _, text := range []string{"10 MB", "10 Gbs"} {
		_, err := mustParse(t, text).Quantity(testScope(), Rate)
		wantError(t, err, "Gbps")
	}
	if n, err := mustParse(t, "0.07 * 100").Whole(testScope(), 1); n != 7 || err != nil {
		t.Errorf("0.07 * 100 gave %v, %v", n, err)
	}
}

func TestText(t *testing.T) {
	s := testScope().With("load", 1e6)
	got, err := mustParse(t, `["a${load}-${order}", "$${load}", NO, 010]`).Texts(s)
	if want := []string{"a1000000-LCFS", "${load}", "NO", "010"}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
	if word, err := mustParse(t, "${order}").Keyword(s, "fcfs", "lcfs"); word != "lcfs" || err != nil {
		t.Errorf("got %q, %v", word, err)
	}
	_, err = mustParse(t, "order").Keyword(s, "fcfs", "lcfs")
	wantError(t, err, "${order}")
	for text, want := range map[string]bool{"TRUE": true, "false": false, "load > 3": true} {
		if got, err := mustParse(t, text).Bool(s); got != want || err != nil {
			t.Errorf("%s gave %v, %v", text, got, err)
		}
	}
	_, err = mustParse(t, "yes").Bool(s)
	wantError(t, err, "true or false")
}

func TestThreadsShareNodesAndMemo(t *testing.T) {
	n, s, calls := mustParse(t, "load * 3"), testScope(), 0
	var wg sync.WaitGroup
	for i := range 8 {
		wg.Go(func() {
			inner := s.With("load", float64(i))
			shared, _ := Memo(inner, "key", func() (int, error) { calls++; return calls, nil })
			if x, err := n.Number(inner); x != float64(3*i) || err != nil || shared != 1 {
				t.Errorf("thread %d got %v, %v, %v", i, x, err, shared)
			}
		})
	}
	wg.Wait()
}
