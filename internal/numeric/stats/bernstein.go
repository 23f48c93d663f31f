package stats

import (
	"math"

	"github.com/croupier-sim/croupier/internal/numeric/vec"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// bernstein is Maurer and Pontil's empirical Bernstein bound, on both sides.
// With probability 1-δ, the mean of n values in a range of width R is within
//
//	s·√(2L/n) + 7RL/(3(n-1)),  where L = ln(4/δ),
//
// of the truth. The second term answers for what has not been seen yet.
type bernstein struct {
	seen, unseen float64 // the numerators over √n and over n-1
}

// newBernstein takes the δ of one look.
func newBernstein(delta float64, bounds *pb.Bounds, s *Summary) bernstein {
	l := vec.Log(4 / delta)
	return bernstein{seen: s.SD() * math.Sqrt(2*l), unseen: 7 * l / 3 * (bounds.GetHigh() - bounds.GetLow())}
}

func (b bernstein) halfWidth(n float64) float64 { return b.seen/math.Sqrt(n) + b.unseen/(n-1) }

// count starts from the bound with n for n-1, which is a quadratic in √n and
// falls short by at most one value.
func (b bernstein) count(halfWidth float64) float64 {
	half := b.seen / (2 * halfWidth)
	root := half + math.Sqrt(math.FMA(half, half, b.unseen/halfWidth))
	return leastCount(b, halfWidth, max(2, root*root))
}
