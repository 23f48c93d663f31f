package queueing

import (
	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// readRate reads a source's rate. One that never changes is an exponential interarrival.
func (r *reader) readRate(s *system.Source, n *spec.Node) error {
	schedule, err := r.realSchedule("rate", n)
	if err != nil {
		return err
	}
	if schedule.Constant() {
		s.Interarrival = system.Draw{Distribution: system.Gaps(schedule.Mean()), Where: n.Where()}
		return nil
	}
	rate, ok := system.NewRate(schedule)
	if !ok {
		return n.Errorf("the schedule brings more arrivals than can be counted").Hint("lower its rates, or shorten its steps")
	}
	s.Rate = rate
	r.sys.Features |= system.RateSchedules
	return nil
}
