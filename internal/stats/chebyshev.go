package stats

import (
	"math"
	"math/big"
	"strconv"

	"github.com/croupier-sim/croupier/internal/vec"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// chebyshev is the stopping rule's formula for one metric: the half-width at a
// count, and its inverse. The half-width is spread/√(αn), where spread is the
// standard deviation.
//
// A metric that has only been c has no variance to go by. An outcome of
// probability over -ln(α)/n would have been seen at this confidence, so the
// half-width is -ln(α)·spread/n, where spread is |c|, or 1 if c is 0.
type chebyshev struct {
	alpha    float64
	spread   float64 // NaN with too few values
	constant bool
}

func newChebyshev(confidence float64, t *pb.Target, s *Summary) chebyshev {
	c := chebyshev{alpha: alphaOf(confidence)}
	switch {
	case t.GetSd() > 0 && s.n > 0:
		c.spread = t.GetSd()
	case s.n < 2 || s.min != s.max:
		c.spread = s.SD()
	case s.min == 0:
		c.spread, c.constant = 1, true
	default:
		c.spread, c.constant = math.Abs(s.min), true
	}
	return c
}

// halfWidth is never 0, even where it underflows.
func (c chebyshev) halfWidth(n uint64) float64 {
	width := c.spread / math.Sqrt(c.alpha*float64(n))
	if c.constant {
		width = -vec.Log(c.alpha) * (c.spread / float64(n))
	}
	return max(width, math.SmallestNonzeroFloat64)
}

// count gives the values needed for a half-width, or +Inf if it cannot be told.
func (c chebyshev) count(halfWidth float64) float64 {
	ratio := c.spread / halfWidth
	n := ratio * ratio / c.alpha
	if c.constant {
		n = -vec.Log(c.alpha) * ratio
	}
	if math.IsNaN(n) {
		return math.Inf(1)
	}
	return max(1, math.Ceil(n))
}

// isProved reports whether a target's count is known before any value is.
func isProved(t *pb.Target) bool { return t.GetSd() > 0 && t.GetAbsolute() > 0 }

// provedCount is ⌈sd²/(α·ε²)⌉, in the decimals that the user wrote. In floats,
// a count that is a whole number comes out a little to either side of it.
func provedCount(t *pb.Target, confidence float64) float64 {
	sd, epsilon := decimal(t.GetSd()), decimal(t.GetAbsolute())
	divisor := decimalAlpha(confidence)
	divisor.Mul(divisor, epsilon.Mul(epsilon, epsilon))
	if sd.Sign() <= 0 || divisor.Sign() <= 0 {
		return math.Inf(1)
	}
	n := sd.Quo(sd.Mul(sd, sd), divisor)
	whole := new(big.Int).Quo(n.Num(), n.Denom())
	if !n.IsInt() {
		whole.Add(whole, big.NewInt(1))
	}
	return nearest(new(big.Float).SetInt(whole))
}

// alphaOf is 1 - confidence in decimals: 0.05, not 0.050000000000000044.
func alphaOf(confidence float64) float64 {
	alpha, _ := decimalAlpha(confidence).Float64()
	return alpha
}

func decimalAlpha(confidence float64) *big.Rat {
	c := decimal(confidence)
	return c.Sub(big.NewRat(1, 1), c)
}

// decimal gives the shortest decimal that reads as x, or 0 if x is not finite.
func decimal(x float64) *big.Rat {
	if r, ok := new(big.Rat).SetString(strconv.FormatFloat(x, 'e', -1, 64)); ok {
		return r
	}
	return new(big.Rat)
}
