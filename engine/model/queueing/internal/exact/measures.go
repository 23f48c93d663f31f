package exact

import (
	"math"
	"slices"

	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
)

const (
	// maxMeasureSteps bounds the work on all of a system's measures.
	maxMeasureSteps = 10_000_000
	// leastCounted is the least share of customers whose mean is not lost in rounding.
	leastCounted = 1e-6
)

// addMeasures gives the means of the measures that depend only on whether a customer
// is lost and, by steps, on their wait. values has the solved network's other means.
func (n *network) addMeasures(values map[string]float64) {
	loss, known := values["loss"]
	if !known || len(n.sys.Measures) == 0 {
		return
	}
	w, steps := n.waits(), 0
	for _, m := range n.sys.Measures {
		cuts, ok := cutsOf(m.Formula)
		if ok && len(cuts) > 0 {
			if w == nil {
				continue
			}
			steps += len(cuts) * (w.cost() + len(m.Text))
			ok = steps <= maxMeasureSteps
		}
		if ok {
			values[m.Name] = meanOf(m.Formula, cuts, w, loss)
		}
	}
}

// cutsOf returns the waits at which a formula may jump, of which the first is 0 if there are any.
// It fails unless the formula is a step function of the wait, and reads nothing else but lost.
func cutsOf(f system.Formula) (cuts []float64, ok bool) {
	for i, v := range f.Variables {
		switch {
		case v.Kind == system.CustomerLost || !f.Program.Uses(i):
		case v.Kind == system.CustomerWait:
			all, stepped := f.Program.Cuts(i)
			if !stepped {
				return nil, false
			}
			cuts = slices.Insert(slices.DeleteFunc(all, func(t float64) bool { return t <= 0 }), 0, 0)
		default:
			return nil, false
		}
	}
	return cuts, true
}

// meanOf sums a formula over those who do not wait, and those whose wait lies between each
// cut and the next. No wait but 0 has a chance of its own, so < and <= agree at the others.
// As in a run, those for whom the formula is NaN are left out.
func meanOf(f system.Formula, cuts []float64, w *waits, loss float64) float64 {
	at, sum, counted := evaluator(f), 0.0, 0.0
	add := func(share, wait, lost float64) {
		if x := at(wait, lost); math.IsNaN(share) || share > 0 && !math.IsNaN(x) {
			sum, counted = sum+share*x, counted+share
		}
	}
	rest, wait := byOutcome{1 - loss, loss}, 0.0
	for i, cut := range cuts {
		beyond := w.beyond(cut)
		add(rest.served-beyond.served, wait, 0)
		add(rest.lost-beyond.lost, wait, 1)
		rest, wait = beyond, math.Min(2*cut+1, math.MaxFloat64)
		if i+1 < len(cuts) {
			wait = cut/2 + cuts[i+1]/2
		}
	}
	add(rest.served, wait, 0)
	add(rest.lost, wait, 1)
	if counted < leastCounted {
		return math.NaN()
	}
	return sum / counted
}

// evaluator returns a formula as a function of wait and lost.
func evaluator(f system.Formula) func(wait, lost float64) float64 {
	row, inputs, output := f.Program.NewRow(), make([][]float64, len(f.Variables)), [][]float64{{0}}
	return func(wait, lost float64) float64 {
		for i, v := range f.Variables {
			inputs[i] = []float64{lost}
			if v.Kind == system.CustomerWait {
				inputs[i][0] = wait
			}
		}
		row.Run(inputs, output)
		return output[0][0]
	}
}
