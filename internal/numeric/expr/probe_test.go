package expr

import (
	"math"
	"math/rand/v2"
	"testing"
)

var probed = []string{
	"x + y", "x - y", "3 - x", "x*y", "-x", "x/y", "2/x", "x/3", "x % y", "x % 0.7", "x % -2", "x^y", "x^2", "x^5", "x^6", "x^-2", "x^1.5", "2^x",
	"abs(x)", "sqrt(x)", "exp(x)", "log(x)", "log2(x)", "log10(x)", "sin(x)", "cos(x*y)", "tan(x)", "floor(x)", "ceil(x)", "round(x)",
	"atan(x)", "tanh(x)", "normal_cdf(x)", "normal_quantile(0.5 + x/8)",
	"min(x, y)", "max(x, 1)", "clamp(x, -1, y)", "x < y", "y <= x", "1 > x", "x >= 1", "floor(x) == 1", "ceil(x) != round(y)",
	"x > 0 and y > 0", "x > 0 or not y > 0", "where(x > y, x % 2, abs(y))", "where(floor(x), y, 7)",
}

func programOf(t *testing.T, text string) (*Expr, *Program) {
	t.Helper()
	e, err := Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	b := NewBuilder(nil)
	b.Input("x")
	b.Input("y")
	if _, err := b.Output(e); err != nil {
		t.Fatal(err)
	}
	return e, b.Build()
}

func valueAt(t *testing.T, e *Expr, x, y float64) float64 {
	t.Helper()
	value, err := e.Eval(func(name string) (float64, bool) {
		if name == "x" {
			return x, true
		}
		return y, true
	})
	if err != nil {
		t.Fatal(err)
	}
	return value
}

func TestSpansHoldEveryValue(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, text := range probed {
		e, program := programOf(t, text)
		p, narrow := program.NewProbe(), 0
		for range 500 {
			x, y, width := 4*r.NormFloat64(), 4*r.NormFloat64(), math.Ldexp(8, -r.IntN(16))
			p.In[0], p.In[1] = Span{x, x + width}, Span{y, y + width}
			p.Run()
			s := p.Output(0)
			if s.High-s.Low < 0.1 {
				narrow++
			}
			for range 8 {
				if v := valueAt(t, e, x+width*r.Float64(), y+width*r.Float64()); !math.IsNaN(v) && !(s.Low <= v && v <= s.High) {
					t.Fatalf("%s over %v is bounded by %v, but can be %v", text, p.In, s, v)
				}
			}
		}
		if narrow < 25 {
			t.Errorf("%s had only %d narrow bounds", text, narrow)
		}
	}
}

func TestLockedProgramKeepsValuesAndSlopes(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for _, text := range probed {
		e, program := programOf(t, "floor("+text+" + 0.25) + ("+text+") > 1")
		plain, _ := programOf(t, text)
		locked := program.Lock(0)
		p, last := locked.NewProbe(), len(locked.Switches())-1
		for i := range p.Free {
			p.Free[i] = true
		}
		for range 100 {
			const h = 1e-7
			x, y := 2*r.NormFloat64(), 2*r.NormFloat64()
			p.In[0], p.In[1] = Span{x, x}, Span{y, y}
			p.Run()
			in, out := [][]float64{{x}, {y}}, [][]float64{{0}}
			for i := range p.Free {
				in = append(in, []float64{p.Modes(i).Low})
			}
			locked.NewEvaluator(1).Run(in, out)
			want := valueAt(t, e, x, y)
			if math.IsNaN(want) {
				continue
			}
			if out[0][0] != want || p.Output(0).Low != want {
				t.Fatalf("%s at %v, %v: got %v and %v, want %v", text, x, y, out[0][0], p.Output(0), want)
			}
			p.Differentiate(append([]float64{1, -2}, make([]float64, len(p.Free))...))
			slope := (valueAt(t, plain, x+h, y-2*h) - valueAt(t, plain, x-h, y+2*h)) / (2 * h)
			if got := p.LevelSlope(last); !(math.Abs(got-slope) <= 1e-4*(1+math.Abs(slope))) {
				t.Fatalf("%s at %v, %v has the slope %v, want %v", text, x, y, got, slope)
			}
		}
	}
}
