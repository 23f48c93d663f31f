package vec

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

var columnFunctions = []struct {
	name   string
	column func(dst, x, y []float64, c float64)
	scalar func(x, y, c float64) float64
}{
	{"Logs", func(dst, x, _ []float64, _ float64) { Logs(dst, x) }, func(x, _, _ float64) float64 { return Log(x) }},
	{"Exps", func(dst, x, _ []float64, _ float64) { Exps(dst, x) }, func(x, _, _ float64) float64 { return Exp(x) }},
	{"NormalQuantiles", func(dst, x, _ []float64, _ float64) { NormalQuantiles(dst, x) }, func(x, _, _ float64) float64 { return NormalQuantile(x) }},
	{"NegatedPowers", func(dst, x, _ []float64, c float64) { NegatedPowers(dst, x, c, 0.3) }, func(x, _, c float64) float64 { return Exp(math.FMA(c, Log(-x), 0.3)) }},
	{"Sqrts", func(dst, x, _ []float64, _ float64) { Sqrts(dst, x) }, func(x, _, _ float64) float64 { return math.Sqrt(x) }},
	{"Add", func(dst, x, y []float64, _ float64) { Add(dst, x, y) }, func(x, y, _ float64) float64 { return x + y }},
	{"Sub", func(dst, x, y []float64, _ float64) { Sub(dst, x, y) }, func(x, y, _ float64) float64 { return x - y }},
	{"Mul", func(dst, x, y []float64, _ float64) { Mul(dst, x, y) }, func(x, y, _ float64) float64 { return x * y }},
	{"Div", func(dst, x, y []float64, _ float64) { Div(dst, x, y) }, func(x, y, _ float64) float64 { return x / y }},
	{"Min", func(dst, x, y []float64, _ float64) { Min(dst, x, y) }, func(x, y, _ float64) float64 { return min(x, y) }},
	{"Max", func(dst, x, y []float64, _ float64) { Max(dst, x, y) }, func(x, y, _ float64) float64 { return max(x, y) }},
	{"Less", func(dst, x, y []float64, _ float64) { Less(dst, x, y) }, func(x, y, _ float64) float64 { return truth(x < y, x, y) }},
	{"AtMost", func(dst, x, y []float64, _ float64) { AtMost(dst, x, y) }, func(x, y, _ float64) float64 { return truth(x <= y, x, y) }},
	{"Equal", func(dst, x, y []float64, _ float64) { Equal(dst, x, y) }, func(x, y, _ float64) float64 { return truth(x == y, x, y) }},
	{"Choose", func(dst, x, y []float64, c float64) { Choose(dst, y, c, x, y) }, func(x, y, c float64) float64 { return either(y == c, x, y) }},
	{"AddScalar", func(dst, x, _ []float64, c float64) { AddScalar(dst, x, c) }, func(x, _, c float64) float64 { return x + c }},
	{"MulScalar", func(dst, x, _ []float64, c float64) { MulScalar(dst, x, c) }, func(x, _, c float64) float64 { return x * c }},
	{"DivScalar", func(dst, x, _ []float64, c float64) { DivScalar(dst, x, c) }, func(x, _, c float64) float64 { return x / c }},
	{"MinScalar", func(dst, x, _ []float64, c float64) { MinScalar(dst, x, c) }, func(x, _, c float64) float64 { return min(x, c) }},
	{"MaxScalar", func(dst, x, _ []float64, c float64) { MaxScalar(dst, x, c) }, func(x, _, c float64) float64 { return max(x, c) }},
	{"ScalarSub", func(dst, x, _ []float64, c float64) { ScalarSub(dst, c, x) }, func(x, _, c float64) float64 { return c - x }},
	{"ScalarDiv", func(dst, x, _ []float64, c float64) { ScalarDiv(dst, c, x) }, func(x, _, c float64) float64 { return c / x }},
	{"Affine", func(dst, x, _ []float64, c float64) { Affine(dst, x, c, 0.3) }, func(x, _, c float64) float64 { return math.FMA(c, x, 0.3) }},
	{"Fill", func(dst, _, _ []float64, c float64) { Fill(dst, c) }, func(_, _, c float64) float64 { return c }},
}

func TestColumnsMatchScalars(t *testing.T) {
	for _, f := range columnFunctions {
		check := func(t *testing.T, x, y []float64, c float64) {
			apart, overX, overY := fenced[float64](t, len(x)), slices.Clone(x), slices.Clone(y)
			f.column(apart, x, y, c)
			f.column(overX, overX, y, c)
			f.column(overY, x, overY, c)
			for i := range x {
				want := f.scalar(x[i], y[i], c)
				if !identical(apart[i], want) || !identical(overX[i], want) || !identical(overY[i], want) {
					t.Fatalf("element %d of %d: x %v, y %v, c %v give %v (in place %v, %v), want %v",
						i, len(x), x[i], y[i], c, apart[i], overX[i], overY[i], want)
				}
			}
		}
		t.Run(f.name, func(t *testing.T) {
			atEachLevel(t, func(t *testing.T) {
				r := rand.New(rand.NewPCG(1, 2))
				for _, n := range slices.Repeat(columnLengths(), 8) {
					check(t, mixedColumn(r, n), mixedColumn(r, n), mixedColumn(r, 1)[0])
				}
				for _, c := range awkwardValues {
					check(t, awkwardValues, slices.Repeat([]float64{c}, len(awkwardValues)), c)
				}
				check(t, slices.Repeat([]float64{0.01}, 3000), make([]float64, 3000), 1)
			})
		})
	}
}

func TestShortArgumentPanics(t *testing.T) {
	for _, f := range columnFunctions {
		if f.name == "Fill" {
			continue
		}
		t.Run(f.name, func(t *testing.T) {
			defer func() {
				if recover() == nil {
					t.Error("read past the end of an argument")
				}
			}()
			short := make([]float64, 8, 16)
			f.column(make([]float64, 9), short, short, 1)
		})
	}
}

func TestAbove(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		r := rand.New(rand.NewPCG(3, 4))
		for _, n := range slices.Repeat(columnLengths(), 8) {
			x, c, got := mixedColumn(r, n), mixedColumn(r, 1)[0], fenced[int32](t, n)
			var want []int32
			for i, v := range x {
				if v > c {
					want = append(want, int32(i))
				}
			}
			got = got[:Above(got, x, c)]
			if !slices.Equal(got, want) {
				t.Fatalf("Above(%v, %v) = %v, want %v", x, c, got, want)
			}
		}
	})
}

func TestNonzero(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		r := rand.New(rand.NewPCG(5, 6))
		for _, n := range slices.Repeat(columnLengths(), 8) {
			x, got := mixedColumn(r, n), fenced[float64](t, n)
			for range r.IntN(n + 1) {
				x[r.IntN(n)] = math.Copysign(0, r.NormFloat64())
			}
			want := slices.DeleteFunc(slices.Clone(x), func(v float64) bool { return v == 0 })
			got = got[:Nonzero(got, x)]
			if !slices.EqualFunc(got, want, identical) {
				t.Fatalf("Nonzero(%v) = %v, want %v", x, got, want)
			}
		}
	})
}

func TestLower(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		r := rand.New(rand.NewPCG(9, 10))
		for _, n := range slices.Repeat(columnLengths(), 8) {
			x, old := mixedColumn(r, n), mixedColumn(r, n)
			copy(old[:n/3], x)
			least, which := fenced[float64](t, n), fenced[float64](t, n)
			copy(least, old)
			Fill(which, 1)
			Lower(least, which, x, 2)
			for i, v := range x {
				want, wantWhich := old[i], 1.0
				if v < want {
					want, wantWhich = v, 2
				}
				if !identical(least[i], want) || which[i] != wantWhich {
					t.Fatalf("element %d of %d: %v turns %v into %v, marked %v", i, n, v, old[i], least[i], which[i])
				}
			}
		}
	})
}

func TestAddAndMin(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		r := rand.New(rand.NewPCG(7, 8))
		for _, n := range slices.Repeat(columnLengths(), 8) {
			x, y, z := mixedColumn(r, n), mixedColumn(r, n), mixedColumn(r, n)
			sum, least := fenced[float64](t, n), fenced[float64](t, n)
			copy(sum, y)
			copy(least, z)
			AddAndMin(sum, least, x)
			for i, v := range x {
				if !identical(sum[i], y[i]+v) || !identical(least[i], min(z[i], v)) {
					t.Fatalf("element %d of %d: %v turns %v and %v into %v and %v", i, n, v, y[i], z[i], sum[i], least[i])
				}
			}
		}
	})
}
