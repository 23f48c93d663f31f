package vec

import "math"

// The comparisons give 1 or 0, or NaN if either side is NaN.

// Less sets dst[i] to the truth of x[i] < y[i].
func Less(dst, x, y []float64) { lessColumn(dst, leading(x, len(dst)), leading(y, len(dst))) }

// AtMost sets dst[i] to the truth of x[i] <= y[i].
func AtMost(dst, x, y []float64) { atMostColumn(dst, leading(x, len(dst)), leading(y, len(dst))) }

// Equal sets dst[i] to the truth of x[i] == y[i].
func Equal(dst, x, y []float64) { equalColumn(dst, leading(x, len(dst)), leading(y, len(dst))) }

// Choose sets dst[i] to yes[i] where x[i] == c, and to no[i] elsewhere.
func Choose(dst, x []float64, c float64, yes, no []float64) {
	chooseColumn(dst, leading(x, len(dst)), c, leading(yes, len(dst)), leading(no, len(dst)))
}

// Lower sets least[i] = x[i] and which[i] = c wherever x[i] < least[i]. No two of the columns may overlap.
func Lower(least, which, x []float64, c float64) {
	lowerColumn(leading(least, len(x)), leading(which, len(x)), x, c)
}

func truth(holds bool, x, y float64) float64 {
	if math.IsNaN(x) || math.IsNaN(y) {
		return math.NaN()
	}
	return either(holds, 1, 0)
}

// either compiles to a conditional move, since a branch on random data is often mispredicted.
func either(holds bool, yes, no float64) float64 {
	bits, other := math.Float64bits(no), math.Float64bits(yes)
	if holds {
		bits = other
	}
	return math.Float64frombits(bits)
}

func lessColumnGo(dst, x, y []float64) {
	for i := range dst {
		dst[i] = truth(x[i] < y[i], x[i], y[i])
	}
}

func atMostColumnGo(dst, x, y []float64) {
	for i := range dst {
		dst[i] = truth(x[i] <= y[i], x[i], y[i])
	}
}

func equalColumnGo(dst, x, y []float64) {
	for i := range dst {
		dst[i] = truth(x[i] == y[i], x[i], y[i])
	}
}

func chooseColumnGo(dst, x []float64, c float64, yes, no []float64) {
	for i := range dst {
		dst[i] = either(x[i] == c, yes[i], no[i])
	}
}

func lowerColumnGo(least, which, x []float64, c float64) {
	for i, v := range x {
		lower := v < least[i]
		least[i], which[i] = either(lower, v, least[i]), either(lower, c, which[i])
	}
}
