package vec

import "math"

func sqrtsGo(dst, x []float64) {
	for i := range dst {
		dst[i] = math.Sqrt(x[i])
	}
}

func addColumnGo(dst, x, y []float64) {
	for i := range dst {
		dst[i] = x[i] + y[i]
	}
}

func subColumnGo(dst, x, y []float64) {
	for i := range dst {
		dst[i] = x[i] - y[i]
	}
}

func mulColumnGo(dst, x, y []float64) {
	for i := range dst {
		dst[i] = x[i] * y[i]
	}
}

func divColumnGo(dst, x, y []float64) {
	for i := range dst {
		dst[i] = x[i] / y[i]
	}
}

func minimaGo(dst, x, y []float64) {
	for i := range dst {
		dst[i] = min(x[i], y[i])
	}
}

func maximaGo(dst, x, y []float64) {
	for i := range dst {
		dst[i] = max(x[i], y[i])
	}
}

func addScalarGo(dst, x []float64, c float64) {
	for i := range dst {
		dst[i] = x[i] + c
	}
}

func mulScalarGo(dst, x []float64, c float64) {
	for i := range dst {
		dst[i] = x[i] * c
	}
}

func divScalarGo(dst, x []float64, c float64) {
	for i := range dst {
		dst[i] = x[i] / c
	}
}

func minScalarGo(dst, x []float64, c float64) {
	for i := range dst {
		dst[i] = min(x[i], c)
	}
}

func maxScalarGo(dst, x []float64, c float64) {
	for i := range dst {
		dst[i] = max(x[i], c)
	}
}

func scalarSubGo(dst []float64, c float64, x []float64) {
	for i := range dst {
		dst[i] = c - x[i]
	}
}

func scalarDivGo(dst []float64, c float64, x []float64) {
	for i := range dst {
		dst[i] = c / x[i]
	}
}

func affineGo(dst, x []float64, a, b float64) {
	for i := range dst {
		dst[i] = math.FMA(a, x[i], b)
	}
}

func fillColumnGo(dst []float64, c float64) {
	for i := range dst {
		dst[i] = c
	}
}

func aboveGo(indexes []int32, x []float64, c float64) int {
	count := 0
	for i, v := range x {
		indexes[count] = int32(i)
		if v > c {
			count++
		}
	}
	return count
}

func addAndMinGo(sum, least, x []float64) {
	addColumnGo(sum, sum, x)
	minimaGo(least, least, x)
}

// nonzeroGo does not branch on the values, since zeros may come at random.
func nonzeroGo(dst, x []float64) int {
	var n uint64
	for _, v := range x {
		dst[n] = v
		n += -(math.Float64bits(v) &^ (1 << 63)) >> 63
	}
	return int(n)
}
