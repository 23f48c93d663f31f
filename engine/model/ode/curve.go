package ode

import (
	"math"

	"github.com/croupier-sim/croupier/internal/numeric/expr"
)

// A curve is a stock's path through one step, as a quartic in the share of the
// step. It meets the ends' values and slopes, and is of fourth order between.
type curve struct{ c0, c1, c2, c3, c4, end float64 }

func (k *kernel) curveOf(s, row int) curve {
	size, start, end := k.size[row], k.y[s][row], k.next[s][row]
	first, last, quartic := float64(size*k.slopes[0][s][row]), float64(size*k.slopes[lastStage][s][row]), k.quartic[s][row]
	early := first - (end - start)
	late := (end - start) - last - early
	return curve{start, first, late - early + quartic, -late - quartic - quartic, quartic, end}
}

func (c curve) at(x float64) float64 {
	if x == 1 {
		return c.end
	}
	return math.FMA(x, math.FMA(x, math.FMA(x, math.FMA(x, c.c4, c.c3), c.c2), c.c1), c.c0)
}

func (c curve) slope(x float64) float64 {
	return math.FMA(x, math.FMA(x, math.FMA(x, 4*c.c4, 3*c.c3), 2*c.c2), c.c1)
}

// span bounds the curve between two shares.
func (c *curve) span(low, high float64) expr.Span {
	s, width := expr.Between(c.at(low), c.at(high)), high-low
	// The slope changes by at most bend.
	bend := float64(width * math.FMA(12, math.Abs(c.c4), math.FMA(6, math.Abs(c.c3), 2*math.Abs(c.c2))))
	if math.Abs(c.slope(low)) < bend {
		bulge := float64(bend * width / 8)
		s.Low, s.High = s.Low-bulge, s.High+bulge
	}
	return s
}

// integral is from 0 to x.
func (c curve) integral(x float64) float64 {
	return x * math.FMA(x, math.FMA(x, math.FMA(x, math.FMA(x, c.c4/5, c.c3/4), c.c2/3), c.c1/2), c.c0)
}

// mayTurn is false for most steps, which are steeper at their start than the
// rest of the curve can undo.
func (c curve) mayTurn() bool {
	return math.Abs(c.c1) < 4*(math.Abs(c.c2)+math.Abs(c.c3)+math.Abs(c.c4))
}

// turn finds a turning point between low and high, if the slopes there differ in sign.
func (c curve) turn(low, high float64) (share float64, found bool) {
	// A value is flat at its extreme, so 26 halvings find it to the last bit.
	const halvings = 26
	rising := c.slope(low) > 0
	if rising == (c.slope(high) > 0) {
		return 0, false
	}
	for range halvings {
		if middle := float64((low + high) / 2); rising == (c.slope(middle) > 0) {
			low = middle
		} else {
			high = middle
		}
	}
	return high, true
}

// extremes takes in the curve's turning points between 0 and reach.
func (c curve) extremes(reach float64, m *measure) {
	if !c.mayTurn() {
		return
	}
	const parts = 8
	from := 0.0
	for part := 1; part <= parts; part++ {
		to := float64(reach * float64(part) / parts)
		if share, found := c.turn(from, to); found {
			m.reach(c.at(share))
		}
		from = to
	}
}
