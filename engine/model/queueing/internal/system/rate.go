package system

import (
	"math"
	"sort"

	"github.com/croupier-sim/croupier/engine/random"
)

// countless periods take the clock to where it cannot tell one from the next, so
// that only their average rate shows.
const countless = 1 << 52

// Gaps returns the distribution of the gaps between Poisson arrivals at a finite
// rate. They never end if that is 0, or too small to have a mean.
func Gaps(rate float64) random.Distribution {
	d, err := random.ExponentialRate(rate)
	if err != nil {
		return random.Constant(math.Inf(1))
	}
	return d
}

// A Rate is a schedule of Poisson arrivals. They are those of a process of rate 1,
// on a clock that shows how many are expected by each time. Its times are in the
// study's unit, never in ticks.
type Rate struct {
	*Schedule
	// expected[i] is the count expected by begins[i], the start of a step. A last
	// entry stands for the end of the period, or of time.
	begins, expected []float64
}

// NewRate sums a schedule. It reports false if a step's sum is too great for a float64.
func NewRate(s *Schedule) (*Rate, bool) {
	n := s.Len()
	r := &Rate{Schedule: s, begins: make([]float64, n+1), expected: make([]float64, n+1)}
	for i := range n {
		r.begins[i], _ = s.Step(i)
	}
	r.begins[n] = s.Period()
	for i, rate := range s.values {
		r.expected[i+1] = r.expected[i] + float64(rate*(r.begins[i+1]-r.begins[i]))
	}
	if s.Repeats() {
		return r, !math.IsInf(r.expected[n], 1)
	}
	r.begins[n], r.expected[n] = math.Inf(1), math.Inf(1)
	return r, !math.IsInf(r.expected[n-1], 1)
}

// Expected returns how many arrivals are expected by a time.
func (r *Rate) Expected(time float64) float64 {
	n, before := r.Len(), 0.0
	if r.Repeats() {
		if time/r.begins[n] >= countless {
			return time * r.average()
		}
		periods, rest := divide(time, r.begins[n])
		time, before = rest, float64(periods*r.expected[n])
	}
	i := stepOf(r.begins, time)
	return before + r.expected[i] + float64(r.values[i]*(time-r.begins[i]))
}

// Time returns when a count is expected, or +Inf if it never is. step is where to
// look first, and is left at the step found. Its cost does not depend on how many
// steps or periods are passed over.
func (r *Rate) Time(count float64, step *int) float64 {
	n, periods := r.Len(), 0.0
	if r.Repeats() && count >= r.expected[n] {
		if !(count/r.expected[n] < countless) {
			return count / r.average()
		}
		periods, count = divide(count, r.expected[n])
	}
	i := *step
	if count < r.expected[i] || count >= r.expected[i+1] {
		i = stepOf(r.expected, count)
		*step = i
	}
	if r.values[i] == 0 {
		return math.Inf(1)
	}
	time := min(r.begins[i]+(count-r.expected[i])/r.values[i], r.begins[i+1])
	if periods == 0 {
		return time
	}
	return math.FMA(periods, r.begins[n], time)
}

// average is the mean rate over a period.
func (r *Rate) average() float64 { return r.expected[r.Len()] / r.begins[r.Len()] }

// divide returns how many whole units x holds, and the rest, which is less than one.
func divide(x, unit float64) (units, rest float64) {
	units = math.Floor(x / unit)
	rest = math.FMA(-units, unit, x)
	if rest < 0 {
		// The quotient was rounded up to a whole number.
		units, rest = units-1, math.FMA(1-units, unit, x)
	}
	return units, rest
}

// stepOf returns the last step whose edge is at most x. edges has one more, for the end.
func stepOf(edges []float64, x float64) int {
	return sort.Search(len(edges)-2, func(i int) bool { return edges[i+1] > x })
}
