package vec

import "math"

// Widen lowers low[i] and raises high[i] to take in x[i]. It returns the least
// distance from an x[i] to the high[i] it met, or +Inf if x is empty. The values
// must be finite, and no two of the columns may overlap.
func Widen(low, high, x []float64) float64 {
	return widen(leading(low, len(x)), leading(high, len(x)), x)
}

func widenGo(low, high, x []float64) float64 {
	gap := math.Inf(1)
	for i, v := range x {
		gap = min(gap, math.Abs(v-high[i]))
		low[i], high[i] = either(v < low[i], v, low[i]), either(v > high[i], v, high[i])
	}
	return gap
}
