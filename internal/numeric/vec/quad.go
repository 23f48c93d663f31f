package vec

import "math"

// A quad is four values that go through the same steps. Each step of a polynomial waits
// for the one before, so a CPU works on four in little more time than on one.
// The compiler keeps a struct this small in registers, which it would not do for an array.
type quad struct{ a, b, c, d float64 }

// quadAt returns the four values from x[i] on.
func quadAt(x []float64, i int) quad {
	v := (*[4]float64)(x[i : i+4])
	return quad{v[0], v[1], v[2], v[3]}
}

// store writes the four values from dst[i] on.
func (x quad) store(dst []float64, i int) {
	v := (*[4]float64)(dst[i : i+4])
	v[0], v[1], v[2], v[3] = x.a, x.b, x.c, x.d
}

func all(v float64) quad { return quad{v, v, v, v} }

func (x quad) add(y quad) quad { return quad{x.a + y.a, x.b + y.b, x.c + y.c, x.d + y.d} }
func (x quad) sub(y quad) quad { return quad{x.a - y.a, x.b - y.b, x.c - y.c, x.d - y.d} }
func (x quad) div(y quad) quad { return quad{x.a / y.a, x.b / y.b, x.c / y.c, x.d / y.d} }
func (x quad) negated() quad   { return quad{-x.a, -x.b, -x.c, -x.d} }

func (x quad) mul(y quad) quad {
	return quad{float64(x.a * y.a), float64(x.b * y.b), float64(x.c * y.c), float64(x.d * y.d)}
}

// mulAdd returns x·y + z, rounded once.
func (x quad) mulAdd(y, z quad) quad {
	return quad{math.FMA(x.a, y.a, z.a), math.FMA(x.b, y.b, z.b), math.FMA(x.c, y.c, z.c), math.FMA(x.d, y.d, z.d)}
}

// each applies f to the values one by one.
func (x quad) each(f func(float64) float64) quad { return quad{f(x.a), f(x.b), f(x.c), f(x.d)} }

// atEach is at for four values.
func (c *polynomial) atEach(x quad) quad {
	p := all(c[0]).mulAdd(x, all(c[1]))
	p = p.mulAdd(x, all(c[2]))
	p = p.mulAdd(x, all(c[3]))
	p = p.mulAdd(x, all(c[4]))
	p = p.mulAdd(x, all(c[5]))
	p = p.mulAdd(x, all(c[6]))
	return p.mulAdd(x, all(c[7]))
}
