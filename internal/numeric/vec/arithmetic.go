package vec

// leading returns the first n elements of x. Unlike x[:n] it panics when x is
// too short whatever its capacity; the kernels check no bounds themselves.
func leading[T any](x []T, n int) []T { return x[:len(x):len(x)][:n] }

// Sqrts sets dst[i] = √x[i].
func Sqrts(dst, x []float64) { sqrts(dst, leading(x, len(dst))) }

// Add sets dst[i] = x[i] + y[i].
func Add(dst, x, y []float64) { addColumn(dst, leading(x, len(dst)), leading(y, len(dst))) }

// Sub sets dst[i] = x[i] - y[i].
func Sub(dst, x, y []float64) { subColumn(dst, leading(x, len(dst)), leading(y, len(dst))) }

// Mul sets dst[i] = x[i] * y[i].
func Mul(dst, x, y []float64) { mulColumn(dst, leading(x, len(dst)), leading(y, len(dst))) }

// Div sets dst[i] = x[i] / y[i].
func Div(dst, x, y []float64) { divColumn(dst, leading(x, len(dst)), leading(y, len(dst))) }

// Min sets dst[i] = min(x[i], y[i]): a NaN stays NaN, and -0 is below +0.
func Min(dst, x, y []float64) { minima(dst, leading(x, len(dst)), leading(y, len(dst))) }

// Max sets dst[i] = max(x[i], y[i]): a NaN stays NaN, and -0 is below +0.
func Max(dst, x, y []float64) { maxima(dst, leading(x, len(dst)), leading(y, len(dst))) }

// AddScalar sets dst[i] = x[i] + c.
func AddScalar(dst, x []float64, c float64) { addScalar(dst, leading(x, len(dst)), c) }

// MulScalar sets dst[i] = x[i] * c.
func MulScalar(dst, x []float64, c float64) { mulScalar(dst, leading(x, len(dst)), c) }

// DivScalar sets dst[i] = x[i] / c.
func DivScalar(dst, x []float64, c float64) { divScalar(dst, leading(x, len(dst)), c) }

// MinScalar sets dst[i] = min(x[i], c): a NaN stays NaN, and -0 is below +0.
func MinScalar(dst, x []float64, c float64) { minScalar(dst, leading(x, len(dst)), c) }

// MaxScalar sets dst[i] = max(x[i], c): a NaN stays NaN, and -0 is below +0.
func MaxScalar(dst, x []float64, c float64) { maxScalar(dst, leading(x, len(dst)), c) }

// ScalarSub sets dst[i] = c - x[i].
func ScalarSub(dst []float64, c float64, x []float64) { scalarSub(dst, c, leading(x, len(dst))) }

// ScalarDiv sets dst[i] = c / x[i].
func ScalarDiv(dst []float64, c float64, x []float64) { scalarDiv(dst, c, leading(x, len(dst))) }

// Affine sets dst[i] = a*x[i] + b, rounded once.
func Affine(dst, x []float64, a, b float64) { affine(dst, leading(x, len(dst)), a, b) }

// Fill sets dst[i] = c.
func Fill(dst []float64, c float64) { fillColumn(dst, c) }

// Above writes the ascending indexes at which x[i] > c, and returns how many
// there are. indexes must be at least as long as x: the rest of its first
// len(x) elements is used as scratch space.
func Above(indexes []int32, x []float64, c float64) int { return above(leading(indexes, len(x)), x, c) }

// AddAndMin is Add(sum, sum, x) and Min(least, least, x) in one pass over x.
// No two of the columns may overlap.
func AddAndMin(sum, least, x []float64) { addAndMin(leading(sum, len(x)), leading(least, len(x)), x) }

// Nonzero writes, in order, the values of x other than ±0, and returns how many
// there are. As with Above, the first len(x) elements of dst are all used.
func Nonzero(dst, x []float64) int { return nonzero(leading(dst, len(x)), x) }
