package vec

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

// precise is x with the given number of bits, for reference values.
func precise(x float64, bits uint) *big.Float { return new(big.Float).SetPrec(bits).SetFloat64(x) }

// preciseExp sums Taylor's series at x/2^20 and squares the result 20 times.
func preciseExp(x *big.Float) *big.Float {
	small, sum := new(big.Float).SetMantExp(x, -20), precise(1, 200)
	for n := 16.0; n > 0; n-- {
		sum.Mul(sum, small).Quo(sum, big.NewFloat(n)).Add(sum, big.NewFloat(1))
	}
	for range 20 {
		sum.Mul(sum, sum)
	}
	return sum
}

// preciseLog improves a guess by Newton's method.
func preciseLog(x float64) *big.Float {
	fraction, exponent := math.Frexp(x)
	y := precise(math.Log(fraction)+float64(exponent)*math.Ln2, 200)
	for range 2 {
		step := precise(x, 200)
		y.Add(y, step.Quo(step, preciseExp(y)).Sub(step, big.NewFloat(1)))
	}
	return y
}

// withinOneUlp reports whether got is one of the two float64s around want.
func withinOneUlp(got float64, want *big.Float) bool {
	nearest, side := want.Float64()
	return got == nearest || side != big.Exact && got == math.Nextafter(nearest, math.Inf(-int(side)))
}

func TestPowAndScaledLogsAgainstBigFloat(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	ln2, ln10 := preciseLog(2), preciseLog(10)
	for i := range 3000 {
		x := []float64{
			math.Ldexp(1+r.Float64(), r.IntN(2090)-1070), 0.5 + r.Float64(), 1 + math.Ldexp(r.Float64()-0.5, -r.IntN(30)),
		}[i%3]
		log := preciseLog(x)
		size, _ := log.Float64()
		y := (r.Float64()*1470 - 750) / size
		if got, want := Pow(x, y), preciseExp(new(big.Float).Mul(log, big.NewFloat(y))); !withinOneUlp(got, want) {
			t.Errorf("Pow(%v, %v) = %v; want %.20g", x, y, got, want)
		}
		if !withinOneUlp(Log2(x), new(big.Float).Quo(log, ln2)) || !withinOneUlp(Log10(x), new(big.Float).Quo(log, ln10)) {
			t.Errorf("at %v: Log2 %v, Log10 %v", x, Log2(x), Log10(x))
		}
	}
}

func TestPowIsExactWhereItCanBe(t *testing.T) {
	for x := -300.0; x <= 300; x++ {
		for n, want := 1.0, x; n < 60 && math.Abs(want) < 1<<53; n, want = n+1, want*x {
			if got := Pow(x, n); got != want {
				t.Errorf("Pow(%v, %v) = %v", x, n, got)
			}
		}
		if got := Pow(x*x, 1.5); got != math.Abs(x*x*x) {
			t.Errorf("Pow(%v, 1.5) = %v", x*x, got)
		}
	}
	for n := -1074; n < 1024; n++ {
		if x := math.Ldexp(1, n); Pow(2, float64(n)) != x || Log2(x) != float64(n) {
			t.Errorf("2^%d: Pow %v, Log2 %v", n, Pow(2, float64(n)), Log2(x))
		}
	}
	for n := -307; n <= 308; n++ {
		if x := math.Pow10(n); Log10(x) != float64(n) || n >= 0 && n <= 22 && Pow(10, float64(n)) != x {
			t.Errorf("10^%d: Pow %v, Log10 %v", n, Pow(10, float64(n)), Log10(x))
		}
	}
}

func TestPowSpecialCases(t *testing.T) {
	values := []float64{math.NaN()}
	for _, x := range []float64{0, 0.25, 1, 4, 0x1p1000, math.Inf(1)} {
		values = append(values, x, -x)
	}
	for _, x := range values {
		for _, y := range append(values, 3, -3) {
			got, want := Pow(x, y), math.Pow(x, y)
			if math.IsNaN(x) || math.IsNaN(y) {
				want = math.NaN()
			}
			if math.IsNaN(got) != math.IsNaN(want) || math.Abs(got/want-1) > 1e-12 || !math.IsNaN(want) && math.Signbit(got) != math.Signbit(want) {
				t.Errorf("Pow(%v, %v) = %v; want %v", x, y, got, want)
			}
		}
	}
	if !math.IsInf(Log2(0), -1) || !math.IsInf(Log10(math.Inf(1)), 1) || !math.IsNaN(Log10(-1)) {
		t.Error("wrong logarithm of 0, infinity or -1")
	}
}

// A change here changes users' results; a difference between CPUs is a fault.
func TestPowAndTrigBitsAreFrozen(t *testing.T) {
	r := rand.New(rand.NewPCG(11, 12))
	var digest uint64
	for range 50000 {
		x := math.Ldexp(float64(r.Uint64()>>11|1), r.IntN(60)-70)
		for _, y := range []float64{Pow(x, float64(r.IntN(999)-500)/37), Log2(x), Log10(x), Sin(x), Cos(x), Tan(x)} {
			digest = digest*1099511628211 + math.Float64bits(y)
		}
	}
	if digest != 0xc4c8945c2a382f82 {
		t.Errorf("digest %#x", digest)
	}
}
