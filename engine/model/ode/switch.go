package ode

import "math"

const (
	// A switch that ends mostFlickers steps running, each within flicker of its
	// start, is following rounding noise. It is left free for freeSteps.
	mostFlickers, flicker, freeSteps = 8, 0x1p-20, 64
)

// A switchState is one switch of the rates in one lane. Its mode is locked through
// a step, so that the solver sees smooth rates, and the step ends where it changes.
type switchState struct {
	// sliding is set while the rates on both sides push the level back to where the
	// mode changes. The mode is then the lower side's, and upper is the other's.
	sliding bool
	upper   float64
	// share is the upper side's at the start of the step, and least and most its extremes since.
	share, least, most float64
	// A twin has the mode of its leader times sense, which is 0 for any other switch.
	leader int
	sense  float64
	// level is the level before this instant's changes, and from the mode then.
	// crossed says that the level has just left that mode.
	level, from float64
	crossed     bool
	// flickers counts as mostFlickers says, and free counts the free steps left.
	flickers, free int
}

// load gives rateProbe a lane's row of a table, and the state of its switches.
func (k *kernel) load(table columns, row int) {
	p := k.rateProbe
	for i, column := range table {
		p.In[i] = point(column[row])
	}
	for i := range k.switches {
		state := &k.lanes[row].switches[i]
		p.Free[i], p.Forked[i] = state.free > 0, state.sliding || state.sense != 0
		if state.sense != 0 {
			p.In[k.firstMode+i] = point(state.sense * k.modes[state.leader][row])
		}
	}
}

// rate computes the rates of the rows from first up to end, with the modes locked.
func (k *kernel) rate(in, out columns, first, end int) {
	k.evaluate(k.rater, in, out, first, end)
	if len(k.switches) == 0 {
		return
	}
	for row := first; row < end; row++ {
		if k.lanes[row].loose {
			k.blend(in, out, row)
		}
		for _, rates := range out {
			if !finite(rates[row]) {
				// A piece may have no value past its end, as in where(x > 0, sqrt(x), 0).
				k.evaluate(k.plainRater, in, out, row, row+1)
				k.lanes[row].patched = true
				break
			}
		}
	}
}

// noteLevels records the switches at the end of a step, of which share was taken.
// It reports whether any needs settling.
func (k *kernel) noteLevels(row int, share float64) (unsettled bool) {
	p := k.rateProbe
	k.load(k.state, row)
	p.Run()
	for i := range k.switches {
		state := &k.lanes[row].switches[i]
		state.level, state.from = p.Level(i).Low, k.modes[i][row]
		state.crossed = !p.Loose(i) && !same(p.Modes(i).Low, state.from)
		unsettled = unsettled || state.crossed || state.sliding || state.free > 0
		state.free = max(state.free-1, 0)
		switch {
		case share > flicker:
			state.flickers = 0
		case state.crossed && k.onStocks[i]:
			state.flickers++
		}
		if state.flickers > mostFlickers {
			state.flickers, state.free = 0, freeSteps
		}
	}
	return unsettled
}

// settle gives each switch the mode that the stocks now call for, starts and ends
// slides, and computes the rates.
func (k *kernel) settle(row int) {
	if len(k.switches) > 0 {
		k.setModes(row)
		for i := range k.switches {
			state := &k.lanes[row].switches[i]
			if state.crossed && k.onStocks[i] && state.free == 0 && state.sense == 0 {
				k.meet(row, i)
			}
			state.crossed = false
		}
		for k.endSlide(row) {
			k.setModes(row)
		}
	}
	k.rate(k.state, k.slopes[0], row, row+1)
}

// setModes makes the modes follow the levels. A level that has jumped, by an event
// or another switch, has not crossed anything and cannot go on sliding.
func (k *kernel) setModes(row int) {
	l, p := k.lanes[row], k.rateProbe
	for again := true; again; {
		k.load(k.state, row)
		for i := range p.Free {
			p.Free[i] = true
		}
		p.Run()
		again, l.loose = false, false
		for i := range k.switches {
			state := &l.switches[i]
			if level := p.Level(i).Low; !same(level, state.level) {
				again = again || state.sliding || state.sense != 0
				state.level, state.crossed, state.sliding, state.sense = level, false, false, 0
			}
			if state.sense != 0 && !l.switches[state.leader].sliding {
				again, state.sense = true, 0
			}
			if !state.sliding {
				k.modes[i][row] = p.Modes(i).Low
			}
			l.loose = l.loose || state.sliding || state.free > 0
		}
	}
}

// meet starts a slide if the switch that has just been crossed calls for one. A
// stock that slides or stops at a fixed bound is put exactly on it.
func (k *kernel) meet(row, i int) {
	state, mode := &k.lanes[row].switches[i], &k.modes[i][row]
	reached := *mode
	*mode, state.upper = min(state.from, reached), max(state.from, reached)
	if k.switches[i].Signed() {
		*mode, state.upper = -1, 1
	}
	state.sliding = true
	k.findTwins(row, i)
	k.blend(k.state, k.slopes[0], row)
	state.sliding = k.holdsOn(i)
	if stock := k.switches[i].Input - k.clock - 1; stock >= 0 && stock < len(k.stocks) {
		y := &k.y[stock][row]
		passed := *y
		*y = k.rateProbe.Bound(i)
		if state.sliding || k.restsAtBound(row, i, stock) {
			state.level = 0
		} else {
			*y = passed
		}
	}
	k.setModes(row)
	if state.sliding {
		// Putting the stock on its bound has moved the twins' levels.
		k.findTwins(row, i)
	}
}

// restsAtBound reports whether a stock's rate is 0 when it equals a switch's bound.
func (k *kernel) restsAtBound(row, i, stock int) bool {
	k.modes[i][row] = 0
	k.load(k.state, row)
	clear(k.rateProbe.Forked)
	k.rateProbe.Forked[i] = true
	k.rateProbe.Run()
	return math.Abs(k.rateProbe.Output(stock).Low) == 0
}

// endSlide ends the first slide that the rates no longer hold, if there is one.
func (k *kernel) endSlide(row int) bool {
	if !k.lanes[row].loose {
		return false
	}
	k.blend(k.state, k.slopes[0], row)
	for _, i := range k.slides {
		if !k.holdsOn(i) {
			k.lanes[row].switches[i].sliding = false
			return true
		}
		k.lanes[row].switches[i].share = k.shares[i]
	}
	return false
}
