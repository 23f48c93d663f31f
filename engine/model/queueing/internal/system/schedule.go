package system

import (
	"math"
	"slices"
	"sort"

	"github.com/croupier-sim/croupier/engine/model/internal/ticks"
)

// A Schedule is a value that changes in steps. It is immutable.
type Schedule struct {
	// Where is its place in the study.
	Where string
	// values[i] holds from starts[i]. Neighbours differ, and starts[0] is 0.
	starts, values []float64
	// period is 0 if the last value holds for ever.
	period float64
	// starts and period count in the ticks of own, so that their sums are exact.
	// Times are given out in those of run.
	own, run ticks.Scale
	// fixed has the durations of which every change's time is a sum.
	fixed []float64
}

// Every returns a schedule that holds each of the values for a time, and repeats.
func Every(step float64, values []float64) *Schedule {
	s := &Schedule{fixed: []float64{step}}
	s.own = ticks.Find([][]float64{s.fixed}, math.Inf(1))
	step = s.own.Ticks(step)
	s.fill(values, float64(len(values))*step, func(i int) float64 { return float64(i) * step })
	return s
}

// At returns a schedule that takes each value at its time. The times ascend from 0,
// and stay below the period, unless that is 0: then the last value holds for ever.
func At(times, values []float64, period float64) *Schedule {
	s := &Schedule{fixed: append(slices.Clone(times), period)}
	s.own = ticks.Find([][]float64{s.fixed}, math.Inf(1))
	s.fill(values, s.own.Ticks(period), func(i int) float64 { return s.own.Ticks(times[i]) })
	return s
}

// Always returns a schedule that never changes.
func Always(value float64) *Schedule { return At([]float64{0}, []float64{value}, 0) }

// fill keeps the steps that change the value.
func (s *Schedule) fill(values []float64, period float64, start func(i int) float64) {
	for i, value := range values {
		if i == 0 || value != values[i-1] {
			s.starts, s.values = append(s.starts, start(i)), append(s.values, value)
		}
	}
	if !s.Constant() {
		s.period = period
	}
}

// Constant reports whether the value never changes.
func (s *Schedule) Constant() bool { return len(s.values) == 1 }

// Repeats reports whether the value goes on changing for ever.
func (s *Schedule) Repeats() bool { return s.period > 0 }

// Period is the time after which it repeats, or 0.
func (s *Schedule) Period() float64 { return s.time(1, 0) }

// Len is the number of steps, in one period if it repeats.
func (s *Schedule) Len() int { return len(s.values) }

// Step returns when a step of the first period starts, and its value.
func (s *Schedule) Step(i int) (start, value float64) { return s.time(0, i), s.values[i] }

// ValueAt returns the value at a time, after any change that is due then.
func (s *Schedule) ValueAt(time float64) float64 {
	periods := 0.0
	if s.Repeats() {
		periods = math.Floor(time / s.Period())
		if s.time(periods+1, 0) <= time {
			periods++
		} else if s.time(periods, 0) > time {
			periods--
		}
	}
	return s.values[sort.Search(len(s.values)-1, func(i int) bool { return s.time(periods, i+1) > time })]
}

// Max is the greatest value.
func (s *Schedule) Max() float64 { return slices.Max(s.values) }

// Min is the least value.
func (s *Schedule) Min() float64 { return slices.Min(s.values) }

// Mean is the average in the long run: over a period, or else the last value.
func (s *Schedule) Mean() float64 {
	if !s.Repeats() {
		return s.values[len(s.values)-1]
	}
	sum, end := 0.0, s.period
	for i, start := range slices.Backward(s.starts) {
		sum += float64(s.values[i] * (end - start))
		end = start
	}
	return sum / s.period
}

// Fixed returns, in the study's unit, the durations of which every change's time is
// a sum, as ticks.Find takes them. It is nil for a schedule that is nil or constant.
func (s *Schedule) Fixed() []float64 {
	if s == nil || s.Constant() {
		return nil
	}
	return s.fixed
}

// InTicks returns a copy that gives its times in a run's ticks. The values stay
// as they are, and so does nil.
func (s *Schedule) InTicks(scale ticks.Scale) *Schedule {
	if s == nil {
		return nil
	}
	t := *s
	t.run = scale
	return &t
}

// time returns when a step starts, after a number of whole periods.
func (s *Schedule) time(periods float64, step int) float64 {
	return s.run.Ticks(s.own.Time(float64(periods*s.period) + s.starts[step]))
}

// A Cursor walks through a schedule's changes. Each time is worked out afresh,
// so none drifts, and the third step of 0.1 ends at exactly 0.3.
type Cursor struct {
	// Value holds until Next, which is +Inf if it never changes again.
	Value, Next float64

	of *Schedule
	// periods and step say which step starts at Next.
	periods float64
	step    int
}

// Start returns a cursor at time 0.
func (s *Schedule) Start() Cursor {
	c := Cursor{of: s}
	c.Advance()
	return c
}

// Advance makes the change that is due at Next, which must be finite.
func (c *Cursor) Advance() {
	s := c.of
	c.Value = s.values[c.step]
	c.step++
	if c.step == len(s.values) {
		if !s.Repeats() {
			c.Next = math.Inf(1)
			return
		}
		c.periods, c.step = c.periods+1, 0
		if s.values[0] == c.Value {
			c.step = 1
		}
	}
	c.Next = max(c.Next, s.time(c.periods, c.step))
}
