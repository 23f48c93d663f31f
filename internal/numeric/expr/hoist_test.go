package expr

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestHoistingAndRowsKeepTheBits(t *testing.T) {
	r, names := rand.New(rand.NewPCG(5, 6)), []string{"a", "x", "y"}
	for range 2000 {
		b := NewBuilder(lookupIn(map[string]float64{"a": randomValue(r)}))
		b.Input("x")
		b.Input("y")
		texts := []string{randomTwin(r, names, 4).text, randomTwin(r, names, 1).text}
		whole := build(t, b, texts...)
		inputs, want, got := [][]float64{{randomValue(r)}, {randomValue(r)}}, columns(2, 1), columns(2, 1)
		whole.NewEvaluator(1).Run(inputs, want)

		once, rest := whole.Hoist(func(input int) bool { return input == 0 })
		hoisted := columns(once.Outputs(), 1)
		once.NewRow().Run([][]float64{inputs[0], nil}, hoisted)
		rest.NewRow().Run(slices.Concat([][]float64{nil, inputs[1]}, hoisted), got)
		if !same(got[0][0], want[0][0]) || !same(got[1][0], want[1][0]) {
			t.Fatalf("%q at %v gave %v, want %v", texts, inputs, got, want)
		}
	}
}

func TestHoistLeavesOnlyWhatMoves(t *testing.T) {
	b := NewBuilder(nil)
	b.Input("x")
	b.Input("y")
	once, rest := build(t, b, "y * exp(2*x + 1)").Hoist(func(input int) bool { return input == 0 })
	if len(once.code) != 3 || len(rest.code) != 1 {
		t.Errorf("%d operations are done once and %d each time, want 3 and 1", len(once.code), len(rest.code))
	}
}
