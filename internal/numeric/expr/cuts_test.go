package expr

import (
	"slices"
	"testing"
)

func TestCutsFindsWhereAStepFunctionJumps(t *testing.T) {
	cutsOf := func(text string) ([]float64, bool) {
		e, err := Parse(text)
		if err != nil {
			t.Fatal(err)
		}
		b := NewBuilder(func(name string) (float64, bool) { return 6, name == "six" })
		b.Input("y")
		x := b.Input("x")
		if _, err := b.Output(e); err != nil {
			t.Fatal(err)
		}
		return b.Build().Cuts(x)
	}
	for text, want := range map[string][]float64{
		"six": nil, "x <= six / 2": {3}, "not (six < x)": {6}, "4 * x > six": {1.5}, "-x / 2 + 1 == 0": {2},
		"x - six >= 3 * x": {-3}, "not x": {0}, "where(x - 1, 5, x < 2)": {1, 2}, "x < 1/0": nil,
		"exp(x > 2) * (x < 1 or x > 2) + pi": {1, 2}, "x < 1 and x - 4": {1, 4}, "y * (six - x > 1)": {5},
	} {
		if got, ok := cutsOf(text); !ok || !slices.Equal(got, want) {
			t.Errorf("%s has the cuts %v (%v), want %v", text, got, ok, want)
		}
	}
	for _, text := range []string{"x", "x * x < 1", "1 / x < 1", "x * (x < 1)", "x < (x < 1)", "where(x < 1, x, 0)", "floor(x) < 2", "x < y", "x / 0 < 1"} {
		if got, ok := cutsOf(text); ok {
			t.Errorf("%s has the cuts %v, want none", text, got)
		}
	}
}
