package vec

import "math"

// A polynomial holds the coefficients of degree 7 down to 0.
type polynomial [8]float64

func (c *polynomial) at(x float64) float64 {
	p := math.FMA(c[0], x, c[1])
	p = math.FMA(p, x, c[2])
	p = math.FMA(p, x, c[3])
	p = math.FMA(p, x, c[4])
	p = math.FMA(p, x, c[5])
	p = math.FMA(p, x, c[6])
	return math.FMA(p, x, c[7])
}

// A rational is a numerator and a denominator.
type rational [2]polynomial

func (c *rational) at(x float64) float64 { return c[0].at(x) / c[1].at(x) }

// These are variables so that the assembly can read them by name and share
// them with the twins. Nothing writes to them.
var (
	// ln2High + ln2Low is ln 2 to 106 bits.
	ln2High = 0.6931471805599453
	ln2Low  = 2.3190468138462996e-17

	// expHigh, continued by expLow, is eʳ for |r| ≤ ln(2)/2: 1 + r + r²·P(r),
	// where P interpolates at Chebyshev's nodes.
	expHigh = polynomial{
		2.510038319586702e-08, 2.7620085455018414e-07, 2.7557268464831627e-06, 2.4801521302241082e-05,
		0.00019841269863050506, 0.001388888891720967, 0.008333333333330063, 0.041666666666624136,
	}
	expLow = [4]float64{0.16666666666666669, 0.5000000000000001, 1, 1}

	// logSeries interpolates (2·atanh(s)/s − 2)/z at Chebyshev's nodes, for z = s² ≤ 1/25.
	logSeries = polynomial{
		0.13604015707124079, 0.1321036048513262, 0.15388834677801916, 0.18181738454723026,
		0.22222223037807243, 0.2857142856733919, 0.400000000000078, 0.6666666666666666,
	}

	// The normal quantile's three ranges, from Wichura's algorithm AS 241 (1988).
	quantileCentre = rational{
		polynomial{
			2509.0809287301227, 33430.57558358813, 67265.7709270087, 45921.95393154987,
			13731.69376550946, 1971.5909503065513, 133.14166789178438, 3.3871328727963665,
		},
		polynomial{
			5226.495278852854, 28729.085735721943, 39307.89580009271, 21213.794301586597,
			5394.196021424751, 687.1870074920579, 42.31333070160091, 1.0,
		},
	}
	quantileNear = rational{
		polynomial{
			0.0007745450142783414, 0.022723844989269184, 0.2417807251774506, 1.2704582524523684,
			3.6478483247632045, 5.769497221460691, 4.630337846156546, 1.4234371107496835,
		},
		polynomial{
			1.0507500716444169e-09, 0.0005475938084995345, 0.015198666563616457, 0.14810397642748008,
			0.6897673349851, 1.6763848301838038, 2.053191626637759, 1.0,
		},
	}
	quantileFar = rational{
		polynomial{
			2.0103343992922881e-07, 2.7115555687434876e-05, 0.0012426609473880784, 0.026532189526576124,
			0.29656057182850487, 1.7848265399172913, 5.463784911164114, 6.657904643501103,
		},
		polynomial{
			2.0442631033899397e-15, 1.421511758316446e-07, 1.8463183175100548e-05, 0.0007868691311456133,
			0.014875361290850615, 0.1369298809227358, 0.599832206555888, 1.0,
		},
	}
)
