package random

import (
	"math"

	"github.com/croupier-sim/croupier/internal/numeric/special"
	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// panjer inverts a count of Panjer's class, with no set-up. excess is
// variance/mean - 1: it is 0 for a Poisson, above 0 for a negative binomial,
// and -p for a binomial, whose p must be at most 1/2.
type panjer struct {
	mean, excess float64
	trials       float64 // of a binomial
}

// binomialCount counts whichever of success and failure is less likely.
func binomialCount(n, p float64) panjer {
	p = min(p, 1-p)
	return panjer{float64(n * p), -p, n}
}

func (d binomial) invert(x []float64) {
	if d.p > 0.5 {
		vec.ScalarSub(x, 1, x)
	}
	invertCounts(x, d.rarer, binomialCount(d.n, d.p))
	if d.p > 0.5 {
		vec.ScalarSub(x, d.n, x)
	}
}

// invertCounts uses the table that a small count is drawn from, or else c.
func invertCounts(x []float64, s sampler, c panjer) {
	if t, ok := s.(*table); ok {
		t.invert(x)
	} else {
		c.invert(x)
	}
}

func (d negativeBinomial) panjer() panjer { return panjer{mean: d.mean, excess: d.excess} }

// tabled lists the counts that a uniform can reach, unless they are too many.
// That pays where a count is too skewed for quantile's expansion.
func (c panjer) tabled() interface{ invert(x []float64) } {
	const mostListed = 1 << 17
	first, last := c.search(0x1p-53, 0), c.search(1-0x1p-53, 0)
	if last-first >= mostListed {
		return c
	}
	values, weights := make([]float64, int(last-first)+1), make([]float64, int(last-first)+1)
	weight := 1.0
	for i := range values {
		values[i], weights[i] = first+float64(i), weight
		weight *= c.ratio(values[i])
	}
	return newTable(values, weights)
}

// ratio is P(k+1)/P(k).
func (c panjer) ratio(k float64) float64 {
	return (c.mean + float64(k*c.excess)) / ((1 + c.excess) * (k + 1))
}

func (c panjer) invert(x []float64) {
	for i, u := range x {
		x[i] = c.quantile(u)
	}
}

func (c panjer) quantile(u float64) float64 {
	switch {
	case c.mean == 0:
		return 0
	case c.mean < tabulateBelow && c.excess < tabulateBelow:
		return c.sum(u)
	}
	// Cornish and Fisher's expansion, corrected for continuity, settles all but
	// the uniforms that it puts near a step. third and fourth are cumulants over
	// the variance, and doubt exceeds the terms that are left out.
	z := vec.NormalQuantile(u)
	square, ratio := float64(z*z), 1+c.excess
	third, fourth := 1+float64(2*c.excess), 1+float64(6*ratio*c.excess)
	sd := math.Sqrt(c.mean * ratio)
	last := float64(3*fourth*(square-3)) - float64(2*third*third*(float64(2*square)-5)) - 3
	base := math.Floor(c.mean) // added last, so that a huge mean cannot round the rest
	x := (c.mean - base) + 0.5 + float64(sd*z) + float64(third*(square-1)*(1.0/6)) + z*last/(72*sd)
	skew := max(third, 1)
	doubt := skew * skew * skew * (2 + float64(square*square)) / (40 * sd * sd)
	step := math.Floor(x)
	if k := base + step; k >= 0 && skew < sd && math.Abs(x-step-0.5) < 0.5-doubt {
		return k
	}
	return c.search(u, min(max(base+step, 0), 2*maxCount))
}

// sum adds up probabilities from 0 until they pass u.
func (c panjer) sum(u float64) float64 {
	logZero := -c.mean
	if c.excess != 0 {
		logZero *= vec.Log1p(c.excess) / c.excess
	}
	p := vec.Exp(logZero)
	k := 0.0
	for total := p; total <= u; k++ {
		p = float64(p * c.ratio(k))
		if total+p <= total || (c.excess < 0 && k == c.trials) {
			break // the sum has rounded short of 1
		}
		total += p
	}
	return k
}

// search returns the least count that reaches u, in doubling steps from a guess.
func (c panjer) search(u, guess float64) float64 {
	want := tailsOf(u)
	reaches := func(k float64) bool {
		t := c.tails(k)
		if u < 0.5 {
			return t.Lower >= want.Lower
		}
		return t.Upper <= want.Upper
	}
	// Once both loops have run, short does not reach u and enough does.
	short, enough := guess-1, guess
	for step := 1.0; !reaches(enough) && enough < math.MaxFloat64/4; step *= 2 {
		short, enough = enough, enough+step
	}
	for step := 1.0; enough <= guess && reaches(short); step *= 2 {
		short, enough = max(short-step, -1), short
	}
	for {
		middle := math.Floor((short + enough) / 2)
		switch {
		case middle <= short || middle >= enough:
			return enough
		case reaches(middle):
			enough = middle
		default:
			short = middle
		}
	}
}

func (c panjer) tails(k float64) special.Tails {
	switch {
	case k < 0:
		return special.Bottom()
	case c.excess == 0:
		return special.GammaTails(k+1, c.mean).Mirror()
	case c.excess > 1:
		return special.BetaTails(c.mean/c.excess, k+1, 1/(1+c.excess))
	case c.excess > 0:
		return special.BetaTails(k+1, c.mean/c.excess, c.excess/(1+c.excess)).Mirror()
	case k >= c.trials:
		return special.Top()
	}
	return special.BetaTails(k+1, c.trials-k, -c.excess).Mirror()
}
