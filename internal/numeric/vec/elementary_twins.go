package vec

import "math"

// These twins take the steps of Log, Exp and NormalQuantile on four values at a time.
// They leave special cases, and the last values of a column, to those functions.

func logsGo(dst, x []float64) {
	i := 0
	for ; i+4 <= len(dst); i += 4 {
		quadAt(x, i).log().store(dst, i)
	}
	for ; i < len(dst); i++ {
		dst[i] = Log(x[i])
	}
}

func (x quad) log() quad {
	if !positiveNormal(x.a) || !positiveNormal(x.b) || !positiveNormal(x.c) || !positiveNormal(x.d) {
		return x.each(Log)
	}
	var k, m quad
	k.a, m.a = factored(x.a)
	k.b, m.b = factored(x.b)
	k.c, m.c = factored(x.c)
	k.d, m.d = factored(x.d)
	f := m.sub(all(1))
	s := f.div(m.add(all(1)))
	z := s.mul(s)
	rest := logSeries.atEach(z).mulAdd(z, f.negated()).mulAdd(s, k.mul(all(ln2Low)))
	return k.mulAdd(all(ln2High), rest.add(f))
}

func positiveNormal(x float64) bool { return math.Float64bits(x)>>mantissaBits-1 < 2*exponentBias }

// factored writes a positive normal x as m·2ᵏ, with m in [3/4, 3/2).
func factored(x float64) (k, m float64) {
	carried := math.Float64bits(x) + 1<<(mantissaBits-1)
	k = float64(int(carried>>mantissaBits) - exponentBias)
	return k, math.Float64frombits(carried&mantissaMask + math.Float64bits(0.75))
}

func expsGo(dst, x []float64) {
	i := 0
	for ; i+4 <= len(dst); i += 4 {
		quadAt(x, i).exp().store(dst, i)
	}
	for ; i < len(dst); i++ {
		dst[i] = Exp(x[i])
	}
}

func (x quad) exp() quad {
	// Within ±700, eˣ is a normal float.
	if squares := x.mul(x); !(squares.a+squares.b+squares.c+squares.d <= 700*700) {
		return x.each(Exp)
	}
	rounded := x.mulAdd(all(math.Log2E), all(rounder))
	minusK := all(rounder).sub(rounded)
	r := minusK.mulAdd(all(ln2Low), minusK.mulAdd(all(ln2High), x))
	p := expHigh.atEach(r).mulAdd(r, all(expLow[0]))
	p = p.mulAdd(r, all(expLow[1]))
	p = p.mulAdd(r, all(expLow[2]))
	p = p.mulAdd(r, all(expLow[3]))
	return quad{scaled(p.a, rounded.a), scaled(p.b, rounded.b), scaled(p.c, rounded.c), scaled(p.d, rounded.d)}
}

// scaled returns p·2ᵏ, which must be normal, from rounder + k, whose last bits are those of k.
func scaled(p, rounded float64) float64 {
	return math.Float64frombits(math.Float64bits(p) + math.Float64bits(rounded)<<mantissaBits)
}

func negatedLogsGo(dst, x []float64) {
	i := 0
	for ; i+4 <= len(dst); i += 4 {
		quadAt(x, i).negated().log().store(dst, i)
	}
	for ; i < len(dst); i++ {
		dst[i] = Log(-x[i])
	}
}

func affineExpsGo(dst, x []float64, a, b float64) {
	i := 0
	for ; i+4 <= len(dst); i += 4 {
		quadAt(x, i).mulAdd(all(a), all(b)).exp().store(dst, i)
	}
	for ; i < len(dst); i++ {
		dst[i] = Exp(math.FMA(a, x[i], b))
	}
}

// tailBlock is how many values are searched for tails at once. A place among them fits in a byte.
const tailBlock = 256

// normalQuantilesGo treats every value as central and then corrects those in the tails,
// since a branch on random data is often mispredicted.
func normalQuantilesGo(dst, x []float64) {
	var places [tailBlock]uint8
	var tails [tailBlock]float64
	for len(dst) > 0 {
		n := min(len(dst), tailBlock)
		count := centralQuantiles(dst, x[:n], &places, &tails)
		tailQuantiles(tails[:count])
		for i, place := range places[:count] {
			dst[place] = tails[i]
		}
		dst, x = dst[n:], x[n:]
	}
}

// centralQuantiles also lists the values that are not central, with their places, and returns how many there are.
// Its two polynomials keep the CPU busy without a quad.
func centralQuantiles(dst, p []float64, places *[tailBlock]uint8, tails *[tailBlock]float64) (count int) {
	dst = dst[:len(p)]
	for i, v := range p {
		places[uint8(count)], tails[uint8(count)] = uint8(i), v
		q := v - 0.5
		distance := math.Float64bits(q) &^ (1 << 63)
		count += int((math.Float64bits(0.425) - distance) >> 63) // 1 if it is greater, or NaN
		r := math.FMA(-q, q, 0.180625)
		dst[i] = quantileCentre[0].at(r) / quantileCentre[1].at(r) * q
	}
	return count
}

// tailQuantiles replaces values that are not central by their quantiles.
func tailQuantiles(tails []float64) {
	i := 0
	for ; i+4 <= len(tails); i += 4 {
		p := quadAt(tails, i)
		x := quad{min(p.a, 1-p.a), min(p.b, 1-p.b), min(p.c, 1-p.c), min(p.d, 1-p.d)}.log()
		x = quad{math.Sqrt(-x.a), math.Sqrt(-x.b), math.Sqrt(-x.c), math.Sqrt(-x.d)}
		if !(x.a <= 5 && x.b <= 5 && x.c <= 5 && x.d <= 5) {
			p.each(NormalQuantile).store(tails, i)
			continue
		}
		x = x.sub(all(1.6))
		x = quantileNear[0].atEach(x).div(quantileNear[1].atEach(x))
		q := p.sub(all(0.5))
		quad{math.Copysign(x.a, q.a), math.Copysign(x.b, q.b), math.Copysign(x.c, q.c), math.Copysign(x.d, q.d)}.store(tails, i)
	}
	for ; i < len(tails); i++ {
		tails[i] = NormalQuantile(tails[i])
	}
}
