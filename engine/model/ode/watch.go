package ode

import (
	"math"

	"github.com/croupier-sim/croupier/internal/numeric/expr"
)

const (
	// Bounds cannot settle a test of two values that move together, such as x > y
	// when they are equal. So after stockSplits splits that find nothing, a search
	// takes the stocks at points, and after mostSplits the time too.
	stockSplits, mostSplits = 256, 4096
	// A search that has cleared leastCleared of its step by then ends the step there.
	leastCleared = 0x1p-10
	// A part of a step is no narrower than leastShare, and once it is tested at a
	// point no wider than widestUnbounded.
	leastShare, widestUnbounded = 0x1p-62, 0.25
	// narrow is the share of a part that is set aside on either side of a guess.
	narrow = 0x1p-24
)

// A search looks through one lane's step for the first instant at which a switch
// changes its mode or a condition turns true.
type search struct {
	row, splits int
	curves      []curve
}

// isTrue treats NaN as false.
func isTrue(x float64) bool { return x > 0 || x < 0 }

func point(x float64) expr.Span { return expr.Span{Low: x, High: x} }

// same is equality, under which NaN is itself.
func same(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }

// watch returns the share of a lane's step that it may take, and whether
// something happens there.
func (k *kernel) watch(row int, conditions bool) (share float64, found bool) {
	switches := len(k.switches) > 0
	if !switches && !conditions {
		return 1, false
	}
	k.search.row, k.search.splits = row, 0
	for s := range k.stocks {
		k.search.curves[s] = k.curveOf(s, row)
	}
	k.load(k.state, row)
	return k.seek(0, 1, switches, conditions, true)
}

// seek searches the shares above low and up to high, earliest first, by splitting
// every part that bounds cannot clear. It ends where the clock cannot tell a
// part's ends apart, at the later one.
func (k *kernel) seek(low, high float64, switches, conditions, guess bool) (share float64, found bool) {
	row, middle := k.search.row, float64((low+high)/2)
	from, at, to := k.timeAt(row, low), k.timeAt(row, middle), k.timeAt(row, high)
	last := at == from || at == to || high-low <= leastShare
	if k.search.splits == mostSplits && low >= leastCleared {
		return low, true
	}
	exact := last || k.search.splits > mostSplits
	in := k.rateProbe.In[k.clock:]
	in[0] = expr.Span{Low: from, High: to}
	if exact {
		in[0].Low = to
	}
	rough := exact || k.search.splits > stockSplits
	for s := range k.search.curves {
		if c := &k.search.curves[s]; rough {
			in[1+s] = point(c.at(high))
		} else {
			in[1+s] = c.span(low, high)
		}
	}
	if last || !rough || high-low <= widestUnbounded {
		switches, conditions = switches && k.maySwitch(), conditions && k.mayChange(row)
	}
	switch {
	case !switches && !conditions:
		return 1, false
	case last:
		return high, conditions && k.anyTurned(row) || switches
	}
	k.search.splits++
	ends := append(make([]float64, 0, 3), middle, high)
	if switches && !rough && guess {
		// Most levels are nearly straight, and a narrow part about the guess holds the change.
		at, margin := math.FMA(k.guess(), high-low, low), greater(float64((high-low)*narrow), to*0x1p-52/k.size[row])
		if low < at-margin && at+margin < high {
			ends = append(ends[:0], at-margin, at+margin, high)
		}
	}
	for i, end := range ends {
		// A guess that missed is followed by a halving, so the search is never much slower than halving.
		share, found = k.seek(low, end, switches, conditions, len(ends) == 2 || i == 1)
		if found {
			return share, true
		}
		low = end
	}
	return 1, false
}

// guess is how far through rateProbe's spans the first switch would change if its level were straight.
func (k *kernel) guess() float64 {
	p, first := k.rateProbe, 1.0
	for i, s := range k.switches {
		level := p.Level(i)
		piece := s.Piece(p.In[k.firstMode+i].Low)
		inside := min(piece.High, level.High) - max(piece.Low, level.Low)
		if share := inside / (level.High - level.Low); share < first && !p.Loose(i) {
			first = share
		}
	}
	return first
}

// maySwitch reports whether a locked switch may leave its mode, within the spans
// that rateProbe holds.
func (k *kernel) maySwitch() bool {
	p := k.rateProbe
	p.Run()
	for i, locked := range p.In[k.firstMode:] {
		if modes := p.Modes(i); !p.Loose(i) && (!same(modes.Low, locked.Low) || !same(modes.High, locked.Low)) {
			return true
		}
	}
	return false
}

// mayChange reports whether a condition may differ from when it was last seen,
// within the spans that rateProbe holds.
func (k *kernel) mayChange(row int) bool {
	p := k.conditionProbe
	copy(p.In, k.rateProbe.In)
	p.Run()
	for w, e := range k.watched {
		mayHold, mayFail := p.Output(w).Truth()
		if held := k.lanes[row].events[e].held; held && mayFail || !held && mayHold {
			return true
		}
	}
	return false
}

// anyTurned reports whether conditionProbe has a condition true that was last
// seen false. It notes those that have turned false.
func (k *kernel) anyTurned(row int) (turned bool) {
	for w, e := range k.watched {
		state, holds := &k.lanes[row].events[e], isTrue(k.conditionProbe.Output(w).Low)
		turned = turned || holds && !state.held
		if state.held && !holds {
			state.held, k.search.splits = false, 0
		}
	}
	return turned
}
