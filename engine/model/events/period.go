package events

import (
	"math"

	"github.com/croupier-sim/croupier/engine/model/events/internal/machine"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// checkPeriods refuses an every whose longest gap is lost in rounding before the horizon.
// A run with a stop, or with no horizon, is left to the limit on events.
func (r *reader) checkPeriods(spec.Fields) error {
	if r.Stop != nil || math.IsInf(r.Horizon, 1) {
		return nil
	}
	for i, entry := range r.events {
		e := &r.Events[i]
		if e.Trigger != machine.Every || e.Delay.Fixed == nil {
			continue
		}
		if _, most := e.Delay.Fixed.Support(); r.Horizon+most == r.Horizon {
			return entry.Value.Get("every").Errorf(`"every" is at most %v, which is too short to advance the time to the horizon, %v`, most, r.Horizon).
				Hint("give a longer duration, in the horizon's unit")
		}
	}
	return nil
}
