package vec

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestExtent(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		r := rand.New(rand.NewPCG(7, 8))
		for _, n := range slices.Repeat(columnLengths(), 30) {
			x := mixedColumn(r, n)
			if r.IntN(8) == 0 {
				for i := range x {
					x[i] = math.Copysign(0, x[i])
				}
			}
			wantLow, wantHigh := math.Inf(1), math.Inf(-1)
			for _, v := range x {
				wantLow, wantHigh = min(wantLow, v), max(wantHigh, v)
			}
			wantFinite := !slices.ContainsFunc(x, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) })
			if low, high, finite := Extent(x); !identical(low, wantLow) || !identical(high, wantHigh) || finite != wantFinite {
				t.Fatalf("Extent(%v) = %v, %v, %v, want %v, %v, %v", x, low, high, finite, wantLow, wantHigh, wantFinite)
			}
		}
	})
}

// powerSums returns Σx and Σx² with enough bits to round nothing.
func powerSums(x []float64) (sum, squares *big.Float) {
	sum, squares = new(big.Float).SetPrec(4400), new(big.Float).SetPrec(4400)
	for _, v := range x {
		b := big.NewFloat(v).SetPrec(106)
		sum.Add(sum, b)
		squares.Add(squares, b.Mul(b, b))
	}
	return sum, squares
}

// checkSplitSums checks a block at every level, and reports whether it was taken.
func checkSplitSums(t *testing.T, x []float64, bound float64) bool {
	t.Helper()
	defer func(was instructionSet) { level = was }(level)
	level = plainGo
	_, taken := SplitSums(x, bound)
	var sum, squares *big.Float
	if taken {
		sum, squares = powerSums(x)
	}
	for level = range supported() + 1 {
		got, exact := SplitSums(x, bound)
		if exact != taken {
			t.Fatalf("%v says exact is %v for %d values, and plain Go does not", level, exact, len(x))
		}
		if !taken {
			continue
		}
		gotSum, _ := powerSums(got.Sum[:])
		gotSquares, _ := powerSums(got.Squares[:])
		if sum.Cmp(gotSum) != 0 || squares.Cmp(gotSquares) != 0 {
			t.Fatalf("%v: the parts of %d values below %v are not exact", level, len(x), bound)
		}
	}
	return taken
}

func TestSplitSumsAreExact(t *testing.T) {
	r := rand.New(rand.NewPCG(9, 10))
	for trial := range 1500 {
		n := []int{trial / 2 % 71, SplitBlock}[trial%2]
		e := []int{0, minSplitExponent, maxSplitExponent, r.IntN(800) - 400}[r.IntN(4)]
		spread, signed := 1+r.IntN(splitRange+6), r.IntN(2) == 0
		x := make([]float64, n)
		for i := range x {
			// Values at both ends of the range need the most bits.
			drop := []int{0, spread - 1, r.IntN(spread)}[r.IntN(3)]
			x[i] = math.Ldexp(1+Unit(r.Uint64())*0.999, e-1-drop)
			if signed {
				x[i] *= float64(r.IntN(3) - 1)
			}
		}
		if !checkSplitSums(t, x, math.Ldexp(1-0x1p-53, e)) && spread <= splitRange {
			t.Fatalf("refused %d values spread over %d exponents below %d", n, spread, e)
		}
	}
}

func TestSplitSumsOfEqualValues(t *testing.T) {
	r := rand.New(rand.NewPCG(11, 12))
	for trial := range 200 {
		// Equal values leave equal rests, the worst case for their sum.
		v := math.Ldexp(1+r.Float64(), -1-trial%splitRange)
		x := append(slices.Repeat([]float64{v}, SplitBlock-1), math.Ldexp(1+r.Float64(), -splitRange))
		if !checkSplitSums(t, x, 1-0x1p-53) {
			t.Fatalf("refused a block of %v", v)
		}
	}
	// The greatest mantissas make the greatest sums.
	for _, v := range []float64{1 - 0x1p-53, -1 + 0x1p-53} {
		if !checkSplitSums(t, slices.Repeat([]float64{v}, SplitBlock), 1-0x1p-53) {
			t.Fatalf("refused a block of %v", v)
		}
	}
	if !checkSplitSums(t, make([]float64, 9), 0) {
		t.Error("refused a block of zeros")
	}
}

func TestSplitSumsRefusals(t *testing.T) {
	for name, x := range map[string][]float64{
		"wide":      {1, 1e-13},
		"subnormal": {1, -5e-324},
		"huge":      {1e160},
		"tiny":      {1e-140},
		"infinite":  {math.Inf(1)},
		"NaN":       {math.NaN()},
		"long":      make([]float64, SplitBlock+1),
	} {
		if checkSplitSums(t, x, x[0]) {
			t.Errorf("%s: called exact", name)
		}
	}
}
