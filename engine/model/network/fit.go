package network

import (
	"context"
	"math"
	"strconv"

	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/numeric/vec"
	"github.com/croupier-sim/croupier/internal/text/words"
)

const (
	// leastChance is how often a draw must succeed to be worth repeating.
	leastChance = 1e-3
	// leastScore is the standard normal's quantile at leastChance.
	leastScore = -3.090232306167813

	trialSeed = 1
	// A trial ends once its count of fits is clear-cut, and at the latest after
	// mostDraws draws of the link. A point's trials share a budget of trialRates
	// rates; when that is spent, each still gets spareRates, or leastDraws draws.
	mostDraws  = 1 << 18
	leastDraws = 64
	trialRates = 1 << 26
	spareRates = 1 << 18
	// Fewer than tellingDraws draws measure leastChance only roughly. With
	// manyFlows, the normal approximation to their sum does better.
	tellingDraws = 1 << 16
	manyFlows    = 64
)

// checkFit refuses the first link whose rates would fit too seldom to resample.
// The answer never depends on the study's seed.
func (b *builder) checkFit() error {
	if b.scale {
		return nil
	}
	type alike struct {
		rate     *rate
		capacity float64
		flows    int
	}
	passed := map[alike]bool{}
	j := judge{budget: trialRates}
	for i := range b.links {
		l := &b.links[i]
		key := alike{l.rate, l.capacity, len(l.flows)}
		if len(l.flows) == 0 || l.rates == nil && passed[key] {
			continue
		}
		if load := loadOf(l); !j.fits(l, load) {
			return l.rateOf(0).place.Errorf(
				"the link %s would fit its rates less than once in 1,000 draws: with %s, it is asked for %.6g Mbit/s on average and has %.6g",
				b.arrow(l.pair), words.Count(len(l.flows), "message"), load.mean, l.capacity).
				Hint("set `overload: scale` to shrink them in proportion, or lower the rates, or raise the capacity")
		}
		passed[key] = passed[key] || l.rates == nil
	}
	return nil
}

// A load is what the distributions say of the sum of a link's rates. Its
// bounds and moments are those before any rate is redrawn for not being
// positive, which can only raise the sum.
type load struct {
	low, high, mean, variance float64
	// wasted bounds the chance that any rate is not positive.
	wasted float64
	// withinShare and withinRoom are the chances that each positive rate is at
	// most an equal share of the link, and at most all of it.
	withinShare, withinRoom float64
}

func loadOf(l *link) load {
	s := load{withinShare: 1, withinRoom: 1}
	for r, n := range l.runs() {
		low, high := r.Support()
		s.low += float64(n * max(low, 0))
		s.high += float64(n * high)
		s.mean += float64(n * r.Mean())
		s.variance += float64(n * r.Variance())
		s.wasted += float64(n * r.wasted)
		allWithin := func(x float64) float64 { return vec.Pow(max(r.CDF(x)-r.wasted, 0)/(1-r.wasted), n) }
		s.withinShare *= allWithin(l.room() / float64(len(l.flows)))
		s.withinRoom *= allWithin(l.room())
	}
	return s
}

// chance returns bounds on the chance that the load is at most room.
func (s load) chance(room float64) (least, most float64) {
	switch {
	case s.high <= room:
		return 1, 1
	case s.low > room:
		return 0, 0
	}
	least, most = s.withinShare, s.withinRoom
	// Cantelli's inequality bounds the tail on the far side of room from the
	// mean. With an infinite variance it is NaN, and says nothing.
	gap := room - s.mean
	tail := s.variance / (s.variance + float64(gap*gap))
	if gap < 0 && tail < most {
		most = tail
	}
	if gap > 0 && 1-tail-s.wasted > least {
		least = 1 - tail - s.wasted
	}
	return least, most
}

// A judge decides whether links fit, within a bound on the work.
type judge struct {
	// budget is how many more rates the trials may draw.
	budget float64
}

// fits reports whether the link's rates fit with a chance of leastChance or more.
func (j *judge) fits(l *link, s load) bool {
	if least, most := s.chance(l.room()); least >= leastChance || most < leastChance {
		return least >= leastChance
	}
	fitted, drawn := j.trial(l)
	nearNormal := len(l.flows) >= manyFlows && s.wasted < leastChance && !math.IsInf(s.variance, 0)
	if nearNormal && drawn < tellingDraws && !clearCut(fitted, drawn) {
		return (l.room()-s.mean)/math.Sqrt(s.variance) >= leastScore
	}
	return fitted >= drawn*leastChance
}

// clearCut reports whether a count of fits is too far from what leastChance
// would give to be put down to luck.
func clearCut(fitted, drawn float64) bool {
	expected := float64(drawn * leastChance)
	margin := float64(4 * math.Sqrt(expected))
	return fitted > expected+margin+3 || fitted < expected-margin
}

// trial draws the link's rates from streams of its own, and counts the fits.
func (j *judge) trial(l *link) (fitted, drawn float64) {
	q := request{link: l, streams: make([]random.Stream, len(l.flows))}
	source := random.NewStreams(trialSeed, "")
	for i := range q.streams {
		q.streams[i] = source.Named("trial", strconv.Itoa(i))
	}
	const start, width = 16, 256
	s, whole := newSampler(width), newLinkRates(width)
	flows := float64(len(l.flows))
	most := min(mostDraws, max(max(j.budget, spareRates)/flows, leastDraws))
	for q.count = start; drawn < most && !clearCut(fitted, drawn); q.count = int(min(drawn, width)) {
		t := whole.head(q.count)
		// The only error is the context's, and this one never ends.
		_ = s.drawLink(context.Background(), t, &q)
		fitted += float64(q.count - vec.Above(s.rows, t.sum, l.room()))
		drawn += float64(q.count)
		q.first += uint64(q.count)
	}
	j.budget -= float64(drawn * flows)
	return fitted, drawn
}
