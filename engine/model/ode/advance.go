package ode

import "math"

const (
	// Every paceSteps tries, a lane fails if at that pace it would need more than
	// mostSteps to reach the horizon.
	paceSteps, mostSteps = 1 << 15, 2e7
	// mostForced is how many steps in a row may be taken in spite of their error.
	// One or two cross a jump in a rate. Many mean a singularity.
	mostForced = 64
	// A rate has a pole if it grows by poleGrowth while steps shrink from longStep
	// times the least.
	poleGrowth, longStep = 1e5, 1 << 24
	// Past nearOverflow, a stock's square is infinite, which explains a NaN.
	nearOverflow = 1e150
)

// A pace notices a lane that is getting nowhere.
type pace struct {
	tries, forced int
	// since is the time when tries was last 0.
	since float64
}

// advance tries a step in every lane, and moves those whose step was good.
func (k *kernel) advance() {
	k.try()
	for row := range k.active {
		k.judge(row)
	}
	for row, l := range k.lanes[:k.active] {
		if !l.rejected && !k.moot(row) {
			k.move(row)
		}
	}
}

// judge accepts or rejects a lane's step, and sizes the next.
func (k *kernel) judge(row int) {
	l, ratio := k.lanes[row], k.ratio[row]
	growth := min(max(safety*k.growth[row], leastGrowth), mostGrowth)
	if l.rejected {
		growth = min(growth, 1)
	}
	least := min(l.step, k.size[row]) <= k.leastStep(row)
	l.rejected = ratio > 1 && !least
	if step := min(k.size[row]*growth, k.maxStep); ratio > 1 || k.end[row] < k.nextStop(row) {
		l.step = step
		l.pace.tries++
	} else {
		// A step that an event cut short says little of how long one may be.
		l.step = max(l.step, step)
	}
	switch {
	case ratio <= 1:
		l.pace.forced = 0
	case least:
		l.pace.forced++
		if l.pace.forced > mostForced || math.IsInf(ratio, 1) || k.atPole(row) {
			k.breakDown(row)
		}
	}
	if l.pace.tries >= paceSteps {
		now := k.time[row]
		if (k.horizon-now)*paceSteps > (now-l.pace.since)*mostSteps {
			k.fail(row, "the solver stalled at time %.6g, where %q allows steps of only %.3g: the system is stiff, or a rate flips ever faster; "+
				"replace the fastest part by its equilibrium, or the switch by an event", now, k.stocks[k.worst[row]].name, k.size[row])
		}
		l.pace.tries, l.pace.since = 0, now
	}
}

// atPole tells a pole, such as that of 1/(1-t), from a jump: on the way to a
// pole the rate grows as the steps shrink.
func (k *kernel) atPole(row int) bool {
	s, l := k.worst[row], k.lanes[row]
	calm := math.Abs(l.measures[s].calm)
	return l.pace.forced == 1 && calm > 0 && math.Abs(k.slopes[0][s][row]) > poleGrowth*calm
}

// culprit returns the stock that spoilt a step, and its rate if that is the
// cause: one that overflowed, else the first whose rate was not finite, else
// the one with the worst error.
func (k *kernel) culprit(row int) (stock int, rate float64) {
	for s, y := range k.y {
		if math.Abs(y[row]) > nearOverflow && !finite(k.errors[s][row]+k.next[s][row]) {
			return s, 0
		}
	}
	for _, stage := range k.slopes {
		for s, slope := range stage {
			if !finite(slope[row]) {
				return s, slope[row]
			}
		}
	}
	return k.worst[row], 0
}

func (k *kernel) breakDown(row int) {
	s, rate := k.culprit(row)
	if y := k.y[s][row]; math.IsNaN(rate) {
		k.fail(row, "the rate of %q is not a number just after time %.6g, where the stock is %.6g; guard its square roots, logarithms and divisions, as in sqrt(max(x, 0))",
			k.stocks[s].name, k.time[row], y)
	} else {
		k.fail(row, "%q blows up at time %.6g, where it is %.6g and changes at %.3g; bound its rate, or end the run sooner", k.stocks[s].name, k.time[row], y, k.slopes[0][s][row])
	}
}

// move takes a lane through its step, or as far as the first switch or condition to turn.
func (k *kernel) move(row int) {
	l := k.lanes[row]
	if l.patched && k.overshoots(row) {
		return
	}
	reach, found := k.watch(row, len(k.watched) > 0)
	if k.observed.Len() > 0 {
		k.observeStep(row, reach)
	}
	long := k.size[row] > longStep*k.leastStep(row)
	for s := range k.stocks {
		c, m := k.curveOf(s, row), &l.measures[s]
		if long {
			m.calm = k.slopes[0][s][row]
		}
		m.area += float64(k.size[row] * c.integral(reach))
		c.extremes(reach, m)
		k.y[s][row], k.slopes[0][s][row] = c.at(reach), k.slopes[lastStage][s][row]
	}
	k.time[row] = k.timeAt(row, reach)
	if len(k.switches) > 0 && (found || l.loose) && k.noteLevels(row, reach) || found {
		k.settle(row)
	}
	for s, y := range k.y {
		l.measures[s].reach(y[row])
	}
	k.note(row, "step")
	if found && k.end[row] >= k.nextStop(row) {
		// judge did not count this try, which was to end on an event.
		l.pace.tries++
	}
	if len(k.events) > 0 && (found || k.time[row] >= k.nextStop(row)) {
		k.fire(row)
	}
}

// overshoots rejects a step that went well past a switch, beyond which the locked
// rates had no value. Its curve is not to be trusted, so the next stops short.
func (k *kernel) overshoots(row int) bool {
	const most = 0.99
	l := k.lanes[row]
	reach, found := k.watch(row, false)
	step := float64(most * reach * k.size[row])
	if found && reach < most && step > shortStep*k.leastStep(row) {
		l.step, l.rejected = step, true
	}
	return l.rejected
}

// timeAt returns the time at a share of a lane's step.
func (k *kernel) timeAt(row int, share float64) float64 {
	if share == 1 {
		return k.end[row]
	}
	return min(k.time[row]+float64(share*k.size[row]), k.end[row])
}
