package vec

import "math"

// A wide is the unevaluated sum hi + lo, which carries about 106 bits.
type wide struct{ hi, lo float64 }

// wideSum is a + b, exactly.
func wideSum(a, b float64) wide {
	a, b = float64(a), float64(b) // a product passed in must not fuse with the sums
	s := a + b
	t := s - a
	return wide{s, (a - (s - t)) + (b - t)}
}

// wideOrderedSum is a + b, exactly, if |a| >= |b| or a is 0.
func wideOrderedSum(a, b float64) wide {
	s := a + b
	return wide{s, (a - s) + b}
}

// wideProduct is a·b, exactly.
func wideProduct(a, b float64) wide {
	p := float64(a * b)
	return wide{p, math.FMA(a, b, -p)}
}

func (a wide) neg() wide { return wide{-a.hi, -a.lo} }

func (a wide) add(b wide) wide {
	s := wideSum(a.hi, b.hi)
	return wideOrderedSum(s.hi, s.lo+(a.lo+b.lo))
}

func (a wide) mul(b wide) wide {
	p := wideProduct(a.hi, b.hi)
	return wideOrderedSum(p.hi, math.FMA(a.hi, b.lo, math.FMA(a.lo, b.hi, p.lo)))
}

func (a wide) div(b wide) wide {
	q := a.hi / b.hi
	return wideOrderedSum(q, math.FMA(-q, b.lo, math.FMA(-q, b.hi, a.hi)+a.lo)/b.hi)
}

const (
	// powLn2 has 42 bits, so its product with any exponent is exact.
	powLn2     = 0x1.62e42fefa38p-1
	powLn2Rest = math.Ln2 - powLn2
	powLog2E   = 0x1.71547652b82fep0
	powLog10E  = 0x1.bcb7b1526e50ep-2

	powLogSteps = 256 // entries of powLogs to a unit
	powLogFirst = powLogSteps * 3 / 4
	powExpSteps = 64 // entries of powExps to a doubling
)

// A powLogEntry serves the z nearest to one step in [0.75, 1.5].
type powLogEntry struct {
	inverse float64 // near 1/z, and short enough that z·inverse - 1 is exact
	log     wide    // -log(inverse)
}

var (
	powLogs = makePowLogs()
	powExps = makePowExps() // 2^(i/powExpSteps)
)

func makePowLogs() (table [powLogFirst + 1]powLogEntry) {
	for i := range table {
		step, grid := float64(powLogFirst+i), 256.0
		if step < powLogSteps {
			grid = 128
		}
		inverse := math.Round(grid*powLogSteps/step) / grid
		// -log(v) = 2·atanh(s) with s = (1-v)/(1+v), and |s| <= 1/5.
		s := wide{hi: 1 - inverse}.div(wide{hi: 1 + inverse})
		square, sum := s.mul(s), wide{}
		for n := 37.0; n > 0; n -= 2 {
			sum = sum.mul(square).add(wide{hi: 2}.div(wide{hi: n}))
		}
		table[i] = powLogEntry{inverse, sum.mul(s)}
	}
	return table
}

func makePowExps() (table [powExpSteps]wide) {
	one := wide{hi: 1}
	x := wideOrderedSum(powLn2/powExpSteps, powLn2Rest/powExpSteps)
	step := one
	for n := 12.0; n > 0; n-- {
		step = step.mul(x).div(wide{hi: n}).add(one)
	}
	table[0] = one
	for i := 1; i < len(table); i++ {
		table[i] = table[i-1].mul(step)
	}
	return table
}

// wideLog is the logarithm of a positive finite x, to about 66 bits.
func wideLog(x float64) wide {
	k := 0.0
	if x < 0x1p-1022 {
		x, k = x*0x1p54, -54
	}
	// x = z·2^e with z in [0.75, 1.5).
	e := int64(math.Float64bits(x)-math.Float64bits(0.75)) >> 52
	z := math.Float64frombits(math.Float64bits(x) - uint64(e)<<52)
	k += float64(e)
	entry := &powLogs[int(float64(z*powLogSteps)+0.5)-powLogFirst]

	// log(1+r) = r - r²/2 + r³·p(r), and |r| < 2^-7.
	r := math.FMA(z, entry.inverse, -1)
	r2 := float64(r * r)
	p := math.FMA(r2, math.FMA(r, -1.0/10, 1.0/9), math.FMA(r, -1.0/8, 1.0/7))
	p = math.FMA(r2, p, math.FMA(r, -1.0/6, 1.0/5))
	p = math.FMA(r2, p, math.FMA(r, -1.0/4, 1.0/3))
	half := wideProduct(float64(-0.5*r), r)

	a := wideOrderedSum(float64(k*powLn2), entry.log.hi)
	b := wideOrderedSum(r, half.hi)
	s := wideSum(a.hi, b.hi)
	rest := math.FMA(k, powLn2Rest, entry.log.lo) + (a.lo + b.lo) + (s.lo + half.lo)
	return wideOrderedSum(s.hi, math.FMA(float64(r2*r), p, rest))
}

// wideExp is e^(log·times), to about 59 bits before it is rounded.
func wideExp(log wide, times float64) float64 {
	x := wideProduct(log.hi, times)
	x.lo = math.FMA(log.lo, times, x.lo)
	switch {
	case x.hi > 710:
		return math.Inf(1)
	case x.hi < -746:
		return 0
	}
	const shift = 0x1.8p52 // adding it rounds to an integer
	n := math.FMA(x.hi, powExpSteps/math.Ln2, shift) - shift
	r := math.FMA(n, -powLn2/powExpSteps, x.hi) + math.FMA(n, -powLn2Rest/powExpSteps, x.lo)
	r2 := float64(r * r)
	p := math.FMA(r2, 1.0/720, math.FMA(r, 1.0/120, 1.0/24))
	p = math.FMA(r2, p, math.FMA(r, 1.0/6, 0.5))
	p = math.FMA(r2, p, r)

	j := int(n) & (powExpSteps - 1)
	t, k := &powExps[j], (int(n)-j)/powExpSteps
	y := t.hi + math.FMA(t.hi, p, t.lo)
	if k < -1021 || k > 1022 {
		return math.Ldexp(y, k)
	}
	return math.Float64frombits(math.Float64bits(y) + uint64(k)<<52)
}

// Pow returns x^y within 1 ulp, and exactly when that is a float64. Its special
// cases are those of IEEE 754, except that a NaN in either place gives NaN.
func Pow(x, y float64) float64 {
	if !(x > 0 && x <= math.MaxFloat64 && math.Abs(y) <= math.MaxFloat64) {
		return powSpecial(x, y)
	}
	return wideExp(wideLog(x), y)
}

// powSpecial handles an x that is not positive, and whatever is not finite.
func powSpecial(x, y float64) float64 {
	size, whole := math.Abs(x), y == math.Floor(y)
	var result float64
	switch {
	case math.IsNaN(x) || math.IsNaN(y):
		return math.NaN()
	case y == 0 || size == 1 && math.IsInf(y, 0):
		return 1
	case size == 0 || math.IsInf(x, 0) || math.IsInf(y, 0):
		if (size > 1) == (y > 0) {
			result = math.Inf(1)
		}
	case !whole:
		return math.NaN()
	default:
		result = Pow(size, y)
	}
	if odd := whole && y/2 != math.Floor(y/2); odd {
		return math.Copysign(result, x)
	}
	return result
}

// Log2 returns the binary logarithm within 1 ulp, exactly at powers of two.
func Log2(x float64) float64 { return scaledLog(x, wide{powLog2E, math.Log2E - powLog2E}) }

// Log10 returns the decimal logarithm within 1 ulp, exactly at powers of ten.
func Log10(x float64) float64 { return scaledLog(x, wide{powLog10E, math.Log10E - powLog10E}) }

func scaledLog(x float64, factor wide) float64 {
	if !(x > 0 && x <= math.MaxFloat64) {
		return Log(x)
	}
	return wideLog(x).mul(factor).hi
}
