package expr

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func build(t testing.TB, b *Builder, outputs ...string) *Program {
	t.Helper()
	for _, text := range outputs {
		if _, err := b.Output(parse(t, text)); err != nil {
			t.Fatal(err)
		}
	}
	return b.Build()
}

func columns(count, rows int) [][]float64 {
	c := make([][]float64, count)
	for i := range c {
		c[i] = make([]float64, rows)
	}
	return c
}

// overXY starts a program with the inputs x and y and the constant k.
func overXY() *Builder {
	b := NewBuilder(lookupIn(map[string]float64{"k": 2, "x": -1}))
	b.Input("x")
	b.Input("y")
	return b
}

func TestProgramSize(t *testing.T) {
	for _, c := range []struct {
		text                    string
		instructions, registers int
	}{
		{"exp(k) * sqrt(k + 1)", 1, 0},
		{"x * (k + 1)", 1, 0},
		{"x^k", 1, 0},
		{"exp(x + y) / (1 + exp(x + y))", 4, 2},
		{"where(k > 1, x + 1, log(y))", 1, 0},
		{"x" + strings.Repeat(" + 1", 50), 50, 1},
	} {
		if p := build(t, overXY(), c.text); len(p.code) != c.instructions || p.registers != c.registers {
			t.Errorf("%.40s: %d instructions and %d registers", c.text, len(p.code), p.registers)
		}
	}
}

func TestShadowingAndUnusedInputs(t *testing.T) {
	b := overXY()
	for _, let := range [][2]string{{"unused", "log(y)"}, {"k", "x * k"}, {"pi", "k + 1"}} {
		if err := b.Define(let[0], parse(t, let[1])); err != nil {
			t.Fatal(err)
		}
	}
	p, got := build(t, b, "pi", "x", "7", "pi"), columns(4, 1)
	if !p.Uses(0) || p.Uses(1) {
		t.Errorf("used inputs: %v", p.used)
	}
	p.NewEvaluator(1).Run([][]float64{{10}, nil}, got)
	if !slices.Equal(slices.Concat(got...), []float64{21, 10, 7, 21}) {
		t.Errorf("got %v", got)
	}
}

func TestRunDoesNotAllocate(t *testing.T) {
	e := build(t, overXY(), "where(x < y, exp(x)^1.5, sin(y) % 3)").NewEvaluator(100)
	inputs, outputs := columns(2, 300), columns(1, 300)
	if n := testing.AllocsPerRun(10, func() { e.Run(inputs, outputs) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

const payoff = "exp(-0.05) * max(100*exp(0.03 + 0.2*x) - 100, 0)"

func BenchmarkRun(b *testing.B) {
	for _, c := range []struct {
		name, text string
		rows       int
	}{
		{"payoff", payoff, 1024}, {"short", "k*x*y - x/3", 4}, {"compare", "x < y", 1024},
		{"where", "where(x < 0.5, x, y)", 1024}, {"power", "x^y", 1024}, {"sine", "sin(6*x)", 1024},
	} {
		b.Run(c.name, func(b *testing.B) {
			e := build(b, overXY(), c.text).NewEvaluator(c.rows)
			inputs, outputs, r := columns(2, c.rows), columns(1, c.rows), rand.New(rand.NewPCG(1, 1))
			for i := range c.rows {
				inputs[0][i], inputs[1][i] = r.Float64(), r.Float64()
			}
			for b.Loop() {
				e.Run(inputs, outputs)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*c.rows), "ns/row")
		})
	}
}

func BenchmarkBuild(b *testing.B) {
	for b.Loop() {
		build(b, overXY(), payoff).NewEvaluator(1024)
	}
}
