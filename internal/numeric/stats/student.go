package stats

import (
	"math"

	"github.com/croupier-sim/croupier/internal/numeric/special"
	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// The mean is taken to be normal from guardBase + guardSlope·skewness² values.
const (
	guardBase  = 28
	guardSlope = 25
)

// student is the t half-width, for a summary whose values vary.
type student struct {
	tail, sd float64
	summary  *Summary
}

func (r student) halfWidth(n float64) float64 {
	return special.StudentQuantile(n-1, r.tail) * (r.sd / math.Sqrt(n))
}

// count starts from the normal approximation, which is a few values short, or
// from the guard if that is greater.
func (r student) count(halfWidth float64) float64 {
	root, skewness := vec.NormalQuantile(r.tail)*(r.sd/halfWidth), r.summary.skewnessBound()
	return leastCount(r, halfWidth, max(root*root, math.FMA(guardSlope*skewness, skewness, guardBase)))
}
