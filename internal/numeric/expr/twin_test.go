package expr

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// A twin is a random expression and a naive way to compute it.
type twin struct {
	text  string
	value func(names map[string]float64) float64
}

func naiveTruth(b bool, x, y float64) float64 {
	switch {
	case math.IsNaN(x) || math.IsNaN(y):
		return math.NaN()
	case b:
		return 1
	}
	return 0
}

func naiveMod(x, y float64) float64 {
	r := math.Mod(x, y)
	switch {
	case r == 0:
		return math.Copysign(0, y)
	case math.Signbit(r) != math.Signbit(y):
		return r + y
	}
	return r
}

func naiveWhere(c, x, y float64) float64 {
	switch {
	case math.IsNaN(c):
		return c
	case c != 0:
		return x
	}
	return y
}

var twinForms = []struct {
	format string
	value  func(x, y, z float64) float64
}{
	{"(%[1]s + %[2]s)", func(x, y, _ float64) float64 { return x + y }},
	{"(%[1]s - %[2]s)", func(x, y, _ float64) float64 { return x - y }},
	{"(%[1]s * %[2]s + %[3]s)", func(x, y, z float64) float64 { return float64(x*y) + z }},
	{"(%[1]s / %[2]s)", func(x, y, _ float64) float64 { return x / y }},
	{"(%[1]s %% %[2]s)", func(x, y, _ float64) float64 { return naiveMod(x, y) }},
	{"(%[1]s ^ %[2]s)", func(x, y, _ float64) float64 { return power(x, y) }},
	{"(%[1]s < %[2]s)", func(x, y, _ float64) float64 { return naiveTruth(x < y, x, y) }},
	{"(%[1]s <= %[2]s)", func(x, y, _ float64) float64 { return naiveTruth(x <= y, x, y) }},
	{"(%[1]s > %[2]s)", func(x, y, _ float64) float64 { return naiveTruth(x > y, x, y) }},
	{"(%[1]s >= %[2]s)", func(x, y, _ float64) float64 { return naiveTruth(x >= y, x, y) }},
	{"(%[1]s == %[2]s)", func(x, y, _ float64) float64 { return naiveTruth(x == y, x, y) }},
	{"(%[1]s != %[2]s)", func(x, y, _ float64) float64 { return naiveTruth(x != y, x, y) }},
	{"(%[1]s and %[2]s)", func(x, y, _ float64) float64 { return naiveTruth(x != 0 && y != 0, x, y) }},
	{"(%[1]s or %[2]s)", func(x, y, _ float64) float64 { return naiveTruth(x != 0 || y != 0, x, y) }},
	{"(not %[1]s)", func(x, _, _ float64) float64 { return naiveTruth(x == 0, x, x) }},
	{"(-%[1]s)", func(x, _, _ float64) float64 { return -x }},
	{"min(%[1]s, %[2]s)", func(x, y, _ float64) float64 { return min(x, y) }},
	{"max(%s, %s, %s)", func(x, y, z float64) float64 { return max(x, y, z) }},
	{"clamp(%s, %s, %s)", func(x, y, z float64) float64 { return min(max(x, y), z) }},
	{"where(%s, %s, %s)", naiveWhere},
	{"abs(%[1]s)", first(math.Abs)},
	{"sqrt(%[1]s)", first(math.Sqrt)},
	{"exp(%[1]s)", first(vec.Exp)},
	{"log(%[1]s)", first(vec.Log)},
	{"log2(%[1]s)", first(vec.Log2)},
	{"log10(%[1]s)", first(vec.Log10)},
	{"sin(%[1]s)", first(vec.Sin)},
	{"cos(%[1]s)", first(vec.Cos)},
	{"tan(%[1]s)", first(vec.Tan)},
	{"atan(%[1]s)", first(vec.Atan)},
	{"tanh(%[1]s)", first(vec.Tanh)},
	{"normal_cdf(%[1]s)", first(vec.NormalCDF)},
	{"normal_quantile(%[1]s)", first(vec.NormalQuantile)},
	{"floor(%[1]s)", first(math.Floor)},
	{"ceil(%[1]s)", first(math.Ceil)},
	{"round(%[1]s)", first(math.Round)},
}

func first(f func(float64) float64) func(x, y, z float64) float64 {
	return func(x, _, _ float64) float64 { return f(x) }
}

func randomValue(r *rand.Rand) float64 {
	awkward := []float64{0, math.Copysign(0, -1), 1, -1, 0.5, 2, 3, 4, 0.1, 1e300, -5e-324, math.Inf(1), math.Inf(-1), math.NaN()}
	if r.IntN(2) == 0 {
		return awkward[r.IntN(len(awkward))]
	}
	return r.NormFloat64() * 3
}

func randomTwin(r *rand.Rand, names []string, depth int) twin {
	if depth == 0 || r.IntN(5) == 0 {
		name := names[r.IntN(len(names))]
		return twin{name, func(names map[string]float64) float64 { return names[name] }}
	}
	form := twinForms[r.IntN(len(twinForms))]
	x, y, z := randomTwin(r, names, depth-1), randomTwin(r, names, depth-1), randomTwin(r, names, depth-1)
	return twin{fmt.Sprintf(form.format, x.text, y.text, z.text), func(names map[string]float64) float64 {
		return form.value(x.value(names), y.value(names), z.value(names))
	}}
}

func TestAgainstNaiveTwin(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		checkRandomProgram(t, r)
	}
}

func checkRandomProgram(t *testing.T, r *rand.Rand) {
	values := map[string]float64{"a": randomValue(r), "b": randomValue(r)}
	b, rows := NewBuilder(lookupIn(values)), r.IntN(40)
	b.Input("x")
	b.Input("y")
	names := []string{"a", "b", "x", "y"}
	let := randomTwin(r, names, 2)
	if err := b.Define("d", parse(t, let.text)); err != nil {
		t.Fatal(err)
	}
	names = append(names, "d")
	twins := []twin{randomTwin(r, names, 4), randomTwin(r, names, 2), randomTwin(r, names, 1)}
	inputs, outputs := columns(2, rows), columns(len(twins), rows)
	for row := range rows {
		inputs[0][row], inputs[1][row] = randomValue(r), randomValue(r)
	}
	build(t, b, twins[0].text, twins[1].text, twins[2].text).NewEvaluator(r.IntN(40)).Run(inputs, outputs)
	for i, w := range twins {
		e := parse(t, w.text)
		for row := range rows {
			values["x"], values["y"] = inputs[0][row], inputs[1][row]
			values["d"] = let.value(values)
			scalar, err := e.Eval(lookupIn(values))
			if want := w.value(values); err != nil || !same(scalar, want) || !same(outputs[i][row], want) {
				t.Fatalf("%s at %v: Eval %v (%v), column %v, twin %v", w.text, values, scalar, err, outputs[i][row], want)
			}
		}
	}
}

func TestModNearMultiples(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for range 100000 {
		y := r.NormFloat64()
		x := math.Nextafter(math.Round(math.Ldexp(r.NormFloat64(), r.IntN(60)))*y, randomValue(r))
		if got, want := mod(x, y), naiveMod(x, y); !same(got, want) {
			t.Fatalf("%v %% %v = %v; want %v", x, y, got, want)
		}
	}
}
