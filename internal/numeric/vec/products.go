package vec

import "math"

// SplitProducts returns floats that add up, as real numbers, to Σx[i]·y[i].
// SplitSums must be exact for each of x and y, with its bound.
func SplitProducts(x, y []float64, xBound, yBound float64) (parts [6]float64) {
	_, ex := math.Frexp(xBound)
	_, ey := math.Frexp(yBound)
	at := [2]cuts{cutsBelow(ex + ey), cutsBelow(ex + ey - 54)}
	splitProductsGo(&parts, x, leading(y, len(x)), &at)
	return parts
}

// splitProductsGo cuts the rounded products at at[0], and their errors at at[1]. parts starts as zero.
func splitProductsGo(parts *[6]float64, x, y []float64, at *[2]cuts) {
	for i, v := range x {
		product := float64(v * y[i])
		at[0].add((*[3]float64)(parts[:3]), product)
		at[1].add((*[3]float64)(parts[3:]), math.FMA(v, y[i], -product))
	}
}
