package stats

import (
	"math"
	"math/big"
	"strconv"

	"github.com/croupier-sim/croupier/internal/numeric/vec"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// chebyshev is the default rule. The half-width is spread/√(αn), where spread is
// the standard deviation.
//
// A metric that has only been c has no variance to go by. An outcome of
// probability over -ln(α)/n would have been seen at this confidence, so the
// half-width is -ln(α)·spread/n, where spread is |c|, or 1 if c is 0.
type chebyshev struct {
	alpha    float64
	spread   float64 // NaN with too few values
	constant bool
}

func newChebyshev(alpha float64, t *pb.Target, s *Summary) chebyshev {
	c := chebyshev{alpha: alpha}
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

func (c chebyshev) halfWidth(n float64) float64 {
	if c.constant {
		return -vec.Log(c.alpha) * (c.spread / n)
	}
	return c.spread / math.Sqrt(c.alpha*n)
}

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
func provedCount(goal *pb.Goal, t *pb.Target) float64 {
	sd, epsilon := decimal(t.GetSd()), decimal(t.GetAbsolute())
	divisor := decimalAlpha(goal)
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

// decimal gives the shortest decimal that reads as x, or 0 if x is not finite.
func decimal(x float64) *big.Rat {
	if r, ok := new(big.Rat).SetString(strconv.FormatFloat(x, 'e', -1, 64)); ok {
		return r
	}
	return new(big.Rat)
}
