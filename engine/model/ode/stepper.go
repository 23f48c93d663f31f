package ode

import (
	"math"

	"github.com/croupier-sim/croupier/internal/numeric/expr"
	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// The Dormand–Prince pair. The last stage is at the step's end, and so is the
// next step's first.
var (
	stageTimes   = [...]float64{0, 1. / 5, 3. / 10, 4. / 5, 8. / 9, 1, 1}
	stageWeights = [...][]float64{
		{},
		{1. / 5},
		{3. / 40, 9. / 40},
		{44. / 45, -56. / 15, 32. / 9},
		{19372. / 6561, -25360. / 2187, 64448. / 6561, -212. / 729},
		{9017. / 3168, -355. / 33, 46732. / 5247, 49. / 176, -5103. / 18656},
		{35. / 384, 0, 500. / 1113, 125. / 192, -2187. / 6784, 11. / 84},
	}
	// errorWeights give the fifth-order step less the fourth-order one.
	errorWeights = []float64{71. / 57600, 0, -71. / 16695, 71. / 1920, -17253. / 339200, 22. / 525, -1. / 40}
	// quarticWeights give the leading coefficient of the curve through a step.
	quarticWeights = []float64{
		-12715105075. / 11282082432, 0, 87487479700. / 32700410799, -10690763975. / 1880347072,
		701980252875. / 199316789632, -1453857185. / 822651844, 69997945. / 29380423,
	}
)

const (
	lastStage = len(stageTimes) - 1
	// A step changes by a factor from leastGrowth to mostGrowth, aiming a little
	// short of what the error allows.
	leastGrowth, mostGrowth, safety = 0.2, 5, 0.9
	// smallness sets the absolute part of the tolerance; see errorOf.
	smallness = 1e-6
	// A stock has fallen when it is under this share of its greatest size.
	fallen = 0.1
	// Steps under shortStep times the least are closing in on an instant at which a stock runs out.
	shortStep = 1 << 10
	// tiny is the size below which no stock is followed.
	tiny = 0x1p-900
	// A stock is noise after noisyBalks with no try above calmStep times the greatest.
	noisyBalks, calmStep = 500, 1e-2
)

// A stepper holds the working columns of one step.
type stepper struct {
	slopes [lastStage + 1]columns
	// next is the stocks at the step's end. errors and quartic follow their weights.
	next, errors, quartic columns
	// size is each lane's step, and end the time that it reaches.
	size, end []float64
	// ratio is the error over what is allowed, and growth its power -1/5.
	ratio, growth, term []float64
	// worst is the stock with the greatest ratio.
	worst []int
}

func newStepper(stocks, width int) stepper {
	c := newColumns(5, width)
	s := stepper{
		next: newColumns(stocks, width), errors: newColumns(stocks, width), quartic: newColumns(stocks, width),
		size: c[0], end: c[1], ratio: c[2], growth: c[3], term: c[4],
		worst: make([]int, width),
	}
	for i := range s.slopes {
		s.slopes[i] = newColumns(stocks, width)
	}
	return s
}

// combine sets dst to the step size times a weighted sum of a stock's slopes.
func (s *stepper) combine(dst []float64, weights []float64, stock int) {
	vec.MulScalar(dst, s.slopes[0][stock], weights[0])
	for i := 1; i < len(weights); i++ {
		if weights[i] != 0 {
			vec.MulScalar(s.term[:len(dst)], s.slopes[i][stock], weights[i])
			vec.Add(dst, dst, s.term)
		}
	}
	vec.Mul(dst, dst, s.size)
}

// try takes a step in every lane, and estimates its error. It moves nothing.
func (k *kernel) try() {
	n := k.active
	for row, l := range k.lanes[:n] {
		k.end[row] = min(k.time[row]+max(l.step, k.leastStep(row)), k.nextStop(row))
		l.beginTry()
	}
	vec.Sub(k.size[:n], k.end, k.time)
	for stage := 1; stage <= lastStage; stage++ {
		vec.MulScalar(k.trialTime[:n], k.size, stageTimes[stage])
		vec.Add(k.trialTime[:n], k.trialTime, k.time)
		for s, y := range k.trialY {
			k.combine(y[:n], stageWeights[stage], s)
			vec.Add(y[:n], y, k.y[s])
		}
		k.rate(k.trial, k.slopes[stage], 0, n)
	}
	for s, y := range k.trialY {
		copy(k.next[s], y[:n])
		k.combine(k.errors[s][:n], errorWeights, s)
		k.combine(k.quartic[s][:n], quarticWeights, s)
	}
	for row := range n {
		k.ratio[row], k.worst[row] = k.errorOf(row)
		if l := k.lanes[row]; l.loose {
			k.ratio[row] = greater(k.ratio[row], l.swing())
		}
	}
	vec.Logs(k.growth[:n], k.ratio)
	vec.MulScalar(k.growth[:n], k.growth, -1./5)
	vec.Exps(k.growth[:n], k.growth)
}

// leastStep is the shortest step that the clock can measure well.
func (k *kernel) leastStep(row int) float64 { return max(k.time[row]*0x1p-48, k.maxStep*0x1p-70) }

// errorOf returns the greatest of the stocks' errors over what is allowed.
//
// The tolerance is relative, so that units do not matter. A stock that leaves 0
// has no size yet, and takes a millionth of its greatest so far. One that has fallen
// may grow again, errors and all, so it is allowed only the rounding in its rate.
func (k *kernel) errorOf(row int) (ratio float64, worst int) {
	measures := k.lanes[row].measures
	for s := range measures {
		m := &measures[s]
		next, err := math.Abs(k.next[s][row]), math.Abs(k.errors[s][row])
		if !finite(next) || !finite(err) {
			return math.Inf(1), s
		}
		size := greater(greater(math.Abs(k.y[s][row]), next), tiny)
		allowed := k.tolerance * greater(size, smallness*m.size())
		if err > allowed && k.size[row] <= firstStep*k.maxStep && m.least <= 0 && m.most >= 0 {
			m.balks++
		}
		if m.balks > 0 {
			allowed = greater(allowed, k.borrowed(row, m))
		}
		if own := k.tolerance * size; own < allowed && size < fallen*m.size() && k.y[s][row] != 0 && k.size[row] > shortStep*k.leastStep(row) {
			if err > own && err <= allowed {
				own = greater(own, k.size[row]*k.rounding(row, s))
			}
			allowed = min(allowed, own)
		}
		if r := err / allowed; r > ratio {
			ratio, worst = r, s
		}
	}
	return ratio, worst
}

// rounding is how far a stock's rate can move with the last bits of the time and the stocks.
func (k *kernel) rounding(row, stock int) float64 {
	p := k.rateProbe
	k.load(k.state, row)
	for i := k.clock; i < k.firstMode; i++ {
		x := p.In[i].Low
		p.In[i] = expr.Between(float64(x*(1-0x1p-50)), float64(x*(1+0x1p-50)))
	}
	p.Run()
	return p.Output(stock).High - p.Output(stock).Low
}

// borrowed is the error allowed to a stock that has been 0 and refuses even
// short steps, and so may have no scale of its own. It takes the largest
// stock's, up to 1. If it still refuses, step after step, it is taken for
// rounding noise, and allowed the last bits of the largest stock or of 1.
func (k *kernel) borrowed(row int, m *measure) float64 {
	measures, largest := k.lanes[row].measures, 0.0
	for s := range measures {
		largest = greater(largest, measures[s].size())
	}
	allowed := k.tolerance * smallness * min(largest, 1)
	switch {
	case m.balks >= noisyBalks:
		return greater(allowed, 0x1p-48*greater(largest, 1))
	case k.size[row] > calmStep*k.maxStep:
		m.balks = 1
	}
	return allowed
}

// greater is max for numbers, without the built-in's care over NaN.
func greater(a, b float64) float64 {
	if a > b {
		return a
	}
	return b
}
