package machine

import (
	"math"

	"github.com/croupier-sim/croupier/engine/model/internal/observe"
	"github.com/croupier-sim/croupier/engine/model/internal/ticks"
	"github.com/croupier-sim/croupier/engine/model/internal/variates"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/distspec"
	"github.com/croupier-sim/croupier/internal/numeric/expr"
)

// Stall events at one instant fail a replication.
const Stall = 1_000_000

// A Machine is immutable. A replication's values are kept in numbered slots: the
// tracked ones, which are the variables and then the measures, and after them the
// inputs, the lets, the time, one event's draws, and scratch.
//
// Its metrics are final, mean, min and max of each tracked slot in turn, each
// event's count, then time and stopped if it has Stop, and then Observed's.
type Machine struct {
	// Horizon is +Inf when there is none.
	Horizon, Warmup float64
	MaxEvents       int64

	// Tracked names the tracked slots, and Initial has the first value of each variable.
	Tracked []string
	Initial []Quantity
	Inputs  *variates.Set
	// These are where the other kinds of slot begin, and how many slots there are.
	FirstInput, Time, FirstDraw, Scratch, Slots int

	// Steady are the lets that use no variable. Moving are the other lets, and then
	// the measures. Each reads only those before it.
	Steady, Moving []Definition
	// Stop may be nil.
	Stop   *Formula
	Events []Event
	// Readers says what depends directly on each slot below Time.
	Readers []Readers

	// Observed covers the tracked slots.
	Observed observe.Plan
	// Scale makes whole numbers of the fixed durations.
	Scale ticks.Scale
}

// Readers are what must be worked out again when a slot changes.
type Readers struct {
	// Moving and Events are indexes into the machine's, ascending. Events leaves out
	// Every and At, whose guards matter only when their time comes.
	Moving, Events []int32
	Stop           bool
}

// A Formula computes some outputs from slots.
type Formula struct {
	// Input i of Program is the slot In[i].
	Program *expr.Program
	In      []int
	// Code is Program for one replication. It leaves output i in the slot Scratch+i.
	Code expr.Code
}

// A Definition is a let or a measure: a formula with one output, and the slot for it.
type Definition struct {
	Formula
	Slot int
}

// A Trigger says when an event fires.
type Trigger uint8

// The triggers, named after their keys.
const (
	Rate Trigger = iota
	When
	After
	Every
	At
)

// An Event changes some variables at an instant.
type Event struct {
	// Where is the place of its trigger in the study.
	Name, Where string
	Trigger     Trigger
	// Guarded says that the event has a guard, which is then the last output of Test.
	// The first output for Rate and When is the level: the rate, or the condition.
	Guarded bool
	Test    Formula
	// Delay is the value of after or every, and First of from or at. Either may be nil.
	Delay, First *Quantity

	// Draw i goes in the slot FirstDraw+i. Draws has them if each has a Fixed law. Otherwise
	// Joint does, with JointIn for its outer columns, no design, and Lanes.Draw counting
	// the firings from 1.
	Draws   []Quantity
	Joint   *variates.Set
	JointIn []int
	// Set has an output for each of Targets, which are variables' slots.
	Set     Formula
	Targets []int
}

// A Quantity is a number that is drawn or computed each time it is needed. Use k, from
// 0, takes Along(replication, k) of its stream.
type Quantity struct {
	Stream []string
	Where  string
	// If Fixed is nil, Params gives the parameters of Law, or the value itself if Law is nil too.
	Fixed  random.Distribution
	Law    *distspec.Varying
	Params Formula
	// Ties marks a duration whose values can tie with others: see Instant.
	Ties bool
}

// An Instant is a time, kept as the last random time that led to it and the fixed
// durations since then, whose sum is exact. The start is the zero Instant. A Rate
// event fires at Instant{Base: due}, and a When event at the present one.
type Instant struct{ Base, Ticks float64 }

// Clock returns the time of an instant.
func (m *Machine) Clock(i Instant) float64 { return i.Base + m.Scale.Time(i.Ticks) }

// Later returns the instant that follows another by a value of q.
func (m *Machine) Later(i Instant, q *Quantity, duration float64) Instant {
	if q.Ties || duration == 0 {
		return Instant{i.Base, i.Ticks + m.Scale.Ticks(duration)}
	}
	return Instant{Base: m.Clock(i) + duration}
}

// Holds reports whether a condition is true.
func Holds(x float64) bool { return x < 0 || x > 0 }

// Mean returns the average over a span of time of a value that stayed from low to high.
func Mean(area, span, low, high float64) float64 {
	if span <= 0 {
		return math.NaN()
	}
	mean := area / span
	if mean < low {
		return low
	}
	if mean > high {
		return high
	}
	return mean
}
