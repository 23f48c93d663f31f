package ode

import "math"

const (
	// mostSweeps bounds the rounds that slides which act on each other take to agree.
	mostSweeps = 200
	// A blended rate within cancelled of its parts is 0.
	cancelled = 0x1p-46
	// A share may always move by leastSwing in a step.
	leastSwing = 1e-3
)

// A blender works out the rates of a lane with switches that slide. By Filippov's
// rule, each spends on its upper side the share of the time that holds its level still.
type blender struct {
	// slides lists the switches that slide.
	slides []int
	// base is the rate of each input with every slide on its lower side.
	base []float64
	// unit is all 0 between uses.
	unit []float64
	// These are by switch. changes[i] is what the upper side of i adds to base, and
	// pulls[i][j] what it adds to the slope of j's level, which is drift[j] at base.
	// The tables are filled as switches first slide.
	changes, pulls [][]float64
	drift, shares  []float64
}

func newBlender(inputs, switches int) blender {
	return blender{
		slides: make([]int, 0, switches), base: make([]float64, inputs), unit: make([]float64, inputs),
		changes: make([][]float64, switches), pulls: make([][]float64, switches),
		drift: make([]float64, switches), shares: make([]float64, switches),
	}
}

// holdsOn reports whether the last blend had both sides of a switch push back.
func (b *blender) holdsOn(i int) bool { return b.shares[i] > 0 && b.shares[i] < 1 }

// blend computes one lane's rates, where some switches slide or are free.
func (k *kernel) blend(in, out columns, row int) {
	p, states, first := k.rateProbe, k.lanes[row].switches, k.clock+1
	k.load(in, row)
	p.Run()
	k.base[k.clock], k.slides = 1, k.slides[:0]
	for s := range out {
		k.base[first+s] = p.Output(s).Low
	}
	for i := range states {
		if !states[i].sliding {
			continue
		}
		if k.changes[i] == nil {
			k.changes[i], k.pulls[i] = make([]float64, len(k.base)), make([]float64, len(states))
		}
		k.slides = append(k.slides, i)
		k.takeSide(row, i, states[i].upper)
		p.Run()
		k.takeSide(row, i, k.modes[i][row])
		for s := range out {
			k.changes[i][first+s] = p.Output(s).Low - k.base[first+s]
		}
	}
	k.levelSlopes(k.base, k.drift)
	for _, i := range k.slides {
		k.levelSlopes(k.changes[i], k.pulls[i])
	}
	k.share()
	for _, i := range k.slides {
		states[i].least, states[i].most = min(states[i].least, k.shares[i]), max(states[i].most, k.shares[i])
	}
	for s := range out {
		rate := k.base[first+s]
		parts := math.Abs(rate)
		for _, i := range k.slides {
			part := float64(k.shares[i] * k.changes[i][first+s])
			rate, parts = rate+part, parts+math.Abs(part)
		}
		if math.Abs(rate) < cancelled*parts {
			rate = 0
		}
		out[s][row] = rate
	}
}

// beginTry forgets what a lane's last try saw.
func (l *lane) beginTry() {
	l.patched = false
	for i := 0; l.loose && i < len(l.switches); i++ {
		state := &l.switches[i]
		state.least, state.most = state.share, state.share
	}
}

// swing is like an error over what is allowed. A stock that slides may have no error
// to keep steps short, so a share may move only as far as it is from ending the slide.
func (l *lane) swing() (ratio float64) {
	for _, state := range l.switches {
		if state.sliding {
			ratio = greater(ratio, (state.most-state.least)/greater(min(state.least, 1-state.most), leastSwing))
		}
	}
	// An error grows as the fifth power of the step.
	return float64(ratio * ratio * ratio * ratio * ratio)
}

func (k *kernel) levelSlopes(rates, slopes []float64) {
	k.rateProbe.Differentiate(rates)
	for _, i := range k.slides {
		slopes[i] = k.rateProbe.LevelSlope(i)
	}
}

// share finds each slide's share, from 0 to 1, by Gauss and Seidel's iteration.
func (b *blender) share() {
	clear(b.shares)
	for range mostSweeps {
		settled := true
		for _, j := range b.slides {
			slope, share := b.drift[j], 0.0
			for _, i := range b.slides {
				if i != j {
					slope += float64(b.shares[i] * b.pulls[i][j])
				}
			}
			if pull := b.pulls[j][j]; slope > 0 {
				share = slope / greater(-pull, slope)
			}
			settled = settled && share == b.shares[j]
			b.shares[j] = share
		}
		if settled || len(b.slides) == 1 {
			return
		}
	}
}
