package ode

import (
	"math"

	"github.com/croupier-sim/croupier/internal/numeric/expr"
)

const (
	// Bounds cannot settle a test of two values that move together, such as x > y
	// when they are equal. So after stockSplits halvings that find nothing, a search
	// takes the stocks at points, and after mostSplits the time too.
	stockSplits, mostSplits = 256, 4096
	// A search that has cleared leastCleared of its step by then ends the step there.
	leastCleared = 0x1p-10
	// A part of a step is no narrower than leastShare, and once it is tested at a
	// point no wider than widestUnbounded.
	leastShare, widestUnbounded = 0x1p-62, 0.25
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
func (k *kernel) watch(row int) (share float64, found bool) {
	switches, conditions := len(k.switches) > 0, len(k.watched) > 0
	if !switches && !conditions {
		return 1, false
	}
	k.search.row, k.search.splits = row, 0
	for s := range k.stocks {
		k.search.curves[s] = k.curveOf(s, row)
	}
	k.load(k.state, row)
	return k.seek(0, 1, switches, conditions)
}

// seek searches the shares above low and up to high, earliest first, by halving
// every part that bounds cannot clear. It ends where the clock cannot tell a
// part's ends apart, at the later one.
func (k *kernel) seek(low, high float64, switches, conditions bool) (share float64, found bool) {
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
	if share, found = k.seek(low, middle, switches, conditions); found {
		return share, true
	}
	return k.seek(middle, high, switches, conditions)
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
