package vec

import "math"

// Tanh returns the hyperbolic tangent of x, to a relative error under 1e-15.
func Tanh(x float64) float64 {
	e := Expm1(float64(2 * min(math.Abs(x), 20)))
	return math.Copysign(e/(e+2), x)
}

// Atan returns the arctangent of x in radians, to a relative error under 1e-15.
func Atan(x float64) float64 {
	switch size := math.Abs(x); {
	case size <= 1:
		return math.Copysign(atanToOne(size), x)
	case size > 1:
		return math.Copysign(math.Pi/2-atanToOne(1/size), x)
	}
	return x
}

// atanToOne turns back by the angle of the eighth below x, and sums Taylor's series for the rest.
func atanToOne(x float64) float64 {
	k := int(8 * x)
	c := float64(float64(k) / 8)
	r := (x - c) / math.FMA(x, c, 1)
	square, tail := r*r, 0.0
	for _, term := range &atanSeries {
		tail = math.FMA(tail, square, term)
	}
	return atanOfEighths[k] + math.FMA(r, square*tail, r)
}

var atanSeries = [...]float64{1.0 / 17, -1.0 / 15, 1.0 / 13, -1.0 / 11, 1.0 / 9, -1.0 / 7, 1.0 / 5, -1.0 / 3}

var atanOfEighths = [...]float64{
	0.0, 0.12435499454676144, 0.24497866312686414, 0.35877067027057225,
	0.4636476090008061, 0.5585993153435624, 0.6435011087932844, 0.7188299996216245,
	0.7853981633974483,
}

// NormalCDF returns the probability that a standard normal is at most x, to a
// relative error of about 1e-15 until it underflows.
func NormalCDF(x float64) float64 {
	if x == 0 {
		return 0.5
	}
	z := min(math.Abs(x), 40)
	t, ratio := (z-4)/(z+4), 0.0
	for _, c := range &normalTailRatio {
		ratio = math.FMA(ratio, t, c)
	}
	// The exponential would magnify the rounding of z², so that is put back.
	square := float64(z * z)
	ratio = math.FMA(-0.5*math.FMA(z, z, -square), ratio, ratio)
	beyond := min(float64(ratio/(z+4)*Exp(-0.5*square)), 0.5)
	if x < 0 {
		return beyond
	}
	return 1 - beyond
}

// normalTailRatio is (z+4)·exp(z²/2)·P(Z > z) as a polynomial in (z−4)/(z+4),
// highest power first. It interpolates at the 24 Chebyshev points of [−1, 1].
var normalTailRatio = [...]float64{
	-1.4936479509954992e-10, -1.6858481937278877e-09, -4.177483852433449e-10, 1.6051942514282524e-08,
	1.7419125179458917e-08, -7.874694430470838e-08, -1.5916439391794904e-07, 2.6468456126470355e-07,
	1.0242368988565404e-06, -6.249141680900659e-07, -5.921289422115028e-06, 7.145802592193101e-07,
	3.514498813160344e-05, -1.9076685133202144e-06, -0.00023109498674854848, 0.00013334420755153713,
	0.0016308184627789688, -0.0034796923564507777, -0.007540188966996623, 0.06039657489034808,
	-0.18652185795965176, 0.3871374007422269, -0.6078966419718921, 0.7552851304157514,
}
