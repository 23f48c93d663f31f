package states

import (
	"math"

	"github.com/croupier-sim/croupier/engine/model/internal/observe"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// A move that comes within this share of an observation's time is due then. Sums
// of fixed durations drift by less.
const observeSlack = 1e-10

func (r *reader) readObserve(f spec.Fields) (err error) {
	if r.auto && f.Has("observe") {
		return f.Key("observe").Errorf("observe cannot go with warmup: auto, which chooses the length of the run").
			Hint("remove observe, or give a horizon in place of warmup: auto")
	}
	run := observe.Run{End: r.horizon}
	for _, s := range r.states {
		run.Variables = append(run.Variables, s.name)
	}
	r.observed, err = observe.Read(f, r.scope, run)
	return err
}

// nextObservation returns the clock's reading at the next one, or +Inf.
func (k *kernel) nextObservation() float64 {
	if len(k.seen) == len(k.observed.Times) {
		return math.Inf(1)
	}
	return k.scale.Ticks(k.observed.Times[len(k.seen)]) * (1 + observeSlack)
}

// measureObserved adds the observations to k.row. Those still to be made are at the end of the run.
func (k *kernel) measureObserved() {
	for len(k.seen) < len(k.observed.Times) {
		k.seen = append(k.seen, k.at)
	}
	for i := range k.observed.Variables {
		for _, at := range k.seen {
			if at == &k.places[i] {
				k.row = append(k.row, 1)
			} else {
				k.row = append(k.row, 0)
			}
		}
	}
}
