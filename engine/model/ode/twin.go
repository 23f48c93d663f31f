package ode

import "math"

// Twins are switches on one boundary that is written in two ways, such as x < full
// and x/full < 1. When one slides, the other must change sides with it.
//
// Their levels are 0 within twinGap of the run of each other, and their gradients
// are in proportion within twinSkew.
const twinGap, twinSkew = 0x1p-40, 1e-8

// findTwins makes the twins of a switch that slides follow it.
func (k *kernel) findTwins(row, i int) {
	if !k.switches[i].Signed() {
		return
	}
	p, states := k.rateProbe, k.lanes[row].switches
	k.blend(k.state, k.slopes[0], row)
	for j := range states {
		if p.Loose(j) || !k.switches[j].Signed() || !k.onStocks[j] {
			continue
		}
		p.Differentiate(k.changes[i])
		pull := p.LevelSlope(j)
		scale := pull / p.LevelSlope(i)
		if math.Abs(p.Level(j).Low) < twinGap*k.horizon*math.Abs(pull) && k.parallel(i, j, scale) {
			states[j].leader, states[j].sense = i, math.Copysign(1, scale)
		}
	}
}

// parallel reports whether the gradient of j's level is scale times that of i's.
func (k *kernel) parallel(i, j int, scale float64) bool {
	p := k.rateProbe
	for input := k.clock; input < k.firstMode; input++ {
		if stock := input - k.clock - 1; stock >= 0 && k.locked.IsZero(stock) {
			// Only an event moves it, and that parts the twins.
			continue
		}
		k.unit[input] = 1
		p.Differentiate(k.unit)
		k.unit[input] = 0
		if want := float64(scale * p.LevelSlope(i)); !(math.Abs(p.LevelSlope(j)-want) <= twinSkew*math.Abs(want)) {
			return false
		}
	}
	return true
}

// takeSide gives a switch that slides, and its twins, a mode in rateProbe.
func (k *kernel) takeSide(row, i int, mode float64) {
	modes := k.rateProbe.In[k.firstMode:]
	modes[i] = point(mode)
	for j := range modes {
		if state := &k.lanes[row].switches[j]; state.sense != 0 && state.leader == i {
			modes[j] = point(state.sense * mode)
		}
	}
}
