package ticks

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestFindTheCoarsestTick(t *testing.T) {
	tenth := 0.1
	for _, c := range []struct {
		lists   [][]float64
		perUnit float64
	}{
		{[][]float64{{7, 21}}, 0},
		{[][]float64{{0.25, 1.5}}, 0},
		{[][]float64{{0.7}, {2.1}}, 10},
		{[][]float64{{3 * tenth}}, 10},
		{[][]float64{{1.0 / 3}, {1 / 2.4}, {0.1}}, 60},
		{[][]float64{{7e-12}}, 1e12},
		{[][]float64{{1700000000.123}}, 1000},
		{[][]float64{{0.2}, {0.01, math.Pi}, {1e300, math.Inf(1)}}, 5},
	} {
		if got := Find(c.lists, math.Inf(1)).perUnit; got != c.perUnit {
			t.Errorf("%v has %v ticks to the unit, want %v", c.lists, got, c.perUnit)
		}
	}
}

func TestSumsFromARandomInstantTie(t *testing.T) {
	s, r := Find([][]float64{{0.7, 1.4, 2.1}}, math.Inf(1)), rand.New(rand.NewPCG(1, 2))
	for range 100_000 {
		from := s.Ticks(math.Ldexp(r.Float64(), r.IntN(40)-10))
		if a, b := from+s.Ticks(0.7)+s.Ticks(1.4), from+s.Ticks(2.1); a != b {
			t.Fatalf("from %v: %v and %v", from, a, b)
		}
	}
}

func TestDecimalsOfDifferences(t *testing.T) {
	start, end := 1000.3, 1002.4
	if got := Decimals([]float64{end - start}, end); got[0] != 2.1 {
		t.Errorf("got %v, want 2.1", got)
	}
	if got := Decimals([]float64{end - start, 1.0 / 3}, end); got[0] != end-start || got[1] != 1.0/3 {
		t.Errorf("a list that is not of decimals became %v", got)
	}
}
