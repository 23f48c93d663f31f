package expr

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
)

func same(a, b float64) bool {
	return math.Float64bits(a) == math.Float64bits(b) || math.IsNaN(a) && math.IsNaN(b)
}

func lookupIn(values map[string]float64) func(string) (float64, bool) {
	return func(name string) (float64, bool) {
		x, ok := values[name]
		return x, ok
	}
}

func parse(t testing.TB, text string) *Expr {
	t.Helper()
	e, err := Parse(text)
	if err != nil {
		t.Fatalf("%.80s: %v", text, err)
	}
	return e
}

func TestEval(t *testing.T) {
	nan := math.NaN()
	names := lookupIn(map[string]float64{
		"gap": nan, "min": 2, "log": 3, "Mean": 4, "mean": 5, "till.wait": 6, "response.p99.9": 7,
		"λ": 8, "A-B.bottleneck": 9, "or": 10, "Pi": 11, "notes": 12,
	})
	for want, texts := range map[float64][]string{
		-4:      {"-2^2", "-2**2", "2*-2", "1-2-3", "round(-3.5)", "floor(-3.1)", "ceil(-4.9)"},
		-1:      {"5 % -3", "cos(pi)", "-(1)"},
		0:       {"not 0 < 1", "NOT 3", "not 1 and 0", "2 == 3", "1 > 1", "6 % 3", "round(0.49999999999999994)"},
		0.5:     {"2^-1", "1/2", ".5", "5e-1", "8/4/4", "2^-1^2"},
		1:       {"-5 % 3", "1 or 0 and 0", "not 2 < 1", "1 < 2 AND 3", "(1 < 2) < 2", "2 != 3", "1 >= 1", "1 <= 1", "not not 7", "1 + 1 == 2"},
		1.5:     {"5.5 % 2", "2^-1*3", "+1.5", "clamp(9, 0, 1.5)", "clamp(-9, 1.5, 2)"},
		3:       {"log10(1000)", "log2(8)", "round(2.5)", "Max(1, 3, 2)", "min(log, 7, min + 2)", "where(0, gap, 3)", "abs(-3)", "sqrt (9)"},
		9:       {"Mean + mean", "`A-B.bottleneck`", "λ + 1", "till.wait + log", "response.p99.9 + min"},
		10:      {"010", "1_0", "10.", "1E+1", "`or`", "Pi - 1", "notes - 2", "2 +\n\t2*4"},
		512:     {"2^3^2", "pow(2, 9)", "-(-8)^3"},
		math.Pi: {"pi", "PI"},
		nan: {"gap < 1", "1 >= gap", "gap == gap", "gap != 1", "0 and gap", "1 or gap", "not gap", "min(1, gap)", "max(gap, 1, 2)",
			"where(gap, 1, 1)", "clamp(gap, 0, 1)", "clamp(0, 0, gap)", "gap^0", "1^gap", "1 % 0", "sqrt(-1)", "(-8)^(1/3)"},
	} {
		for _, text := range texts {
			if got, err := parse(t, text).Eval(names); err != nil || !same(got, want) {
				t.Errorf("%s = %v, %v; want %v", text, got, err, want)
			}
		}
	}
}

func TestParseErrors(t *testing.T) {
	for _, c := range []struct {
		text   string
		offset int
		want   string
	}{
		{" ", 1, "empty"},
		{"1 +", 3, `after "+"`},
		{"* 2", 0, `before "*"`},
		{"a < b <= c", 6, "a < b and b < c"},
		{"a == b + 1 == c", 11, "chained"},
		{"a = 1", 2, "=="},
		{"a && b", 2, "write and"},
		{"a || b", 2, "write or"},
		{"!a", 0, "write not"},
		{"1 + not a", 4, "brackets"},
		{"2^not a", 2, "brackets"},
		{"or + 1", 0, "backticks"},
		{"5%", 2, "0.05"},
		{"1 + sqr(2)", 4, `mean "sqrt"`},
		{"LN(2)", 0, `mean "log"`},
		{"gamma(2)", 0, "; the functions are abs"},
		{"min(1)", 0, "at least 2 arguments, not 1"},
		{"log(8, 2)", 0, "1 argument, not 2"},
		{"abs()", 0, "not 0"},
		{"clamp(1, 2)", 0, "clamp(x, low, high)"},
		{"max(1,)", 6, `before ")"`},
		{"max(1", 3, "never closed"},
		{"1)", 1, "closes nothing"},
		{"1,5", 1, "2.5"},
		{"a b", 2, "expected an operator"},
		{"2x", 0, "2*x"},
		{"0x10", 0, "not a decimal"},
		{"1__0", 0, "not a decimal"},
		{"1.2.3", 0, "not a decimal"},
		{"1e", 0, "not a decimal"},
		{"1e999", 0, "too large"},
		{"`a", 0, "never closed"},
		{"``", 0, "empty"},
		{"${a}", 0, "name alone"},
		{"a\x1b", 1, `"\x1b"`},
		{strings.Repeat("(", 1e5), maxDepth, "levels deep"},
		{strings.Repeat("-", 1e5), maxDepth, "levels deep"},
		{strings.Repeat("2^", 1e5), 2*maxDepth + 1, "levels deep"},
		{strings.Repeat("1+", 1e6), 0, "1 MiB"},
	} {
		_, err := Parse(c.text)
		if e, ok := errors.AsType[*Error](err); !ok || e.Offset != c.offset || !strings.Contains(e.Error(), c.want) {
			t.Errorf("%.40q: got %#v; want %q at %d", c.text, err, c.want, c.offset)
		}
	}
}

func TestLongSumIsNotDeep(t *testing.T) {
	if got, err := parse(t, "0"+strings.Repeat("+1", 1e5)).Eval(nil); got != 1e5 {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestNames(t *testing.T) {
	if got := parse(t, "b + min(a, b, `c d`) * pi").Names(); !slices.Equal(got, []string{"b", "a", "c d", "pi"}) {
		t.Errorf("got %q", got)
	}
}

func TestUnknownName(t *testing.T) {
	for text, want := range map[string]UnknownNameError{"where(1, 2, x)": {"x", 12}, "`pi`": {"pi", 0}} {
		e := parse(t, text)
		_, evalErr := e.Eval(nil)
		_, outputErr := NewBuilder(nil).Output(e)
		for _, err := range []error{evalErr, outputErr, NewBuilder(nil).Define("y", e)} {
			if got, ok := errors.AsType[*UnknownNameError](err); !ok || *got != want {
				t.Errorf("%s: got %#v", text, err)
			}
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range []string{"-x^2 % 3", "where(x < 1 or not y, min(x, y, 1_0), `a b`)", "clamp(x, .5, 1e3", "2**-x"} {
		f.Add(text, 1.5)
	}
	f.Fuzz(func(t *testing.T, text string, x float64) {
		e, err := Parse(text)
		if err != nil {
			if bad, ok := errors.AsType[*Error](err); !ok || bad.Offset < 0 || bad.Offset > len(text) || bad.Remedy == "" {
				t.Fatalf("malformed error %#v", err)
			}
			return
		}
		b, got := NewBuilder(nil), []float64{0}
		var inputs [][]float64
		for _, name := range e.Names() {
			b.Input(name)
			inputs = append(inputs, []float64{x})
		}
		build(t, b, text).NewEvaluator(1).Run(inputs, [][]float64{got})
		if want, err := e.Eval(func(string) (float64, bool) { return x, true }); err != nil || !same(got[0], want) {
			t.Errorf("columns give %v; Eval gives %v, %v", got[0], want, err)
		}
	})
}
