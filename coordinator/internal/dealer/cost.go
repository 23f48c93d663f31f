package dealer

import "cmp"

// memory is the weight that a cost keeps of its past at each measurement.
const memory = 0.75

// A cost is a moving estimate of the time that one replication takes.
type cost struct{ nanoseconds, replications float64 }

func (c *cost) add(replications uint64, nanoseconds int64) {
	c.nanoseconds = memory*c.nanoseconds + float64(max(nanoseconds, 1))
	c.replications = memory*c.replications + float64(replications)
}

// each returns nanoseconds a replication, or 0 before any measurement.
func (c cost) each() float64 {
	if c.replications == 0 {
		return 0
	}
	return c.nanoseconds / c.replications
}

func (s *study) measure(point int, replications uint64, nanoseconds int64) {
	s.cost.add(replications, nanoseconds)
	s.points[point].cost.add(replications, nanoseconds)
}

// costOf returns a point's own cost, or failing that its study's.
func (s *study) costOf(point int) float64 {
	return cmp.Or(s.points[point].cost.each(), s.cost.each())
}
