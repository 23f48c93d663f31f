package system

import (
	"math"
	"slices"

	"github.com/croupier-sim/croupier/engine/model/internal/ticks"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/distspec"
	"github.com/croupier-sim/croupier/internal/numeric/expr"
)

// A VariableKind says what a name in an expression stands for.
type VariableKind uint8

// The kinds of variable. Only a measure may use the last three.
const (
	// AttributeValue is a customer's attribute, by its index in System.Attributes.
	AttributeValue VariableKind = iota
	CustomerPriority
	Clock
	// StationQueue and StationPresent count customers at the station with that index.
	StationQueue
	StationPresent
	// ResourceFree is what is free of the resource with that index.
	ResourceFree
	CustomerResponse
	CustomerWait
	CustomerLost
)

// A Variable is something that an expression reads while the model runs.
type Variable struct {
	Kind  VariableKind
	Index int
}

// A Formula is some expressions that are worked out for one customer. Its times
// are in the study's unit, never in ticks.
type Formula struct {
	// Program has an output for each expression, and an input for each of Variables.
	Program   *expr.Program
	Variables []Variable
}

// A Varying is a quantity that depends on the customer, the time or the state.
type Varying struct {
	// Formula gives the parameters of Family, or with no Family the value itself.
	Formula
	Family *distspec.Varying
	// ByMean and ByRate mark an exponential Family with that one key, which only
	// scales a draw that can be made ahead.
	ByMean, ByRate bool
}

// Draw returns v as a Draw, whose Distribution says only that nothing is known.
func (v *Varying) Draw(where string) Draw {
	return Draw{Distribution: unknown{}, Varying: v, Where: where}
}

// unknown stands for the distribution of a Varying, so that a Draw that has one
// counts as given, and as neither fixed nor of any family.
type unknown struct{}

func (unknown) Mean() float64                { return math.NaN() }
func (unknown) Variance() float64            { return math.NaN() }
func (unknown) CDF(float64) float64          { return math.NaN() }
func (unknown) Support() (low, high float64) { return 0, math.Inf(1) }

func (unknown) Fill(dst []float64, _ random.Block) {
	for i := range dst {
		dst[i] = math.NaN()
	}
}

// Constant returns the value of a draw that is always the same.
func (d Draw) Constant() (value float64, ok bool) {
	if d.Distribution == nil || !random.IsConstant(d.Distribution) {
		return 0, false
	}
	return d.Mean(), true
}

// PriorityTarget is the Target of an Assignment to the customer's priority.
const PriorityTarget = -1

// An Assignment gives a customer's attribute, or their priority, a value.
type Assignment struct {
	// Target indexes System.Attributes, or is PriorityTarget.
	Target int
	Value  Draw
}

// A Set changes a customer whose service ends. All its values see the customer as they were.
type Set struct {
	Assignments []Assignment
	// Class is the new class, if ChangesClass.
	Class        int
	ChangesClass bool
}

// ClassAfter returns the class in which a customer of some class goes on from s.
func (s *Station) ClassAfter(class int) int {
	if s.Set != nil && s.Set.ChangesClass {
		return s.Set.Class
	}
	return class
}

// A Measure is the mean of an expression over the customers who leave, served or lost.
type Measure struct {
	Name string
	// Text is the expression, with each ${name} filled in.
	Text string
	Formula
}

// MeasureIndex returns the place of the measure with some name, or -1.
func (s *System) MeasureIndex(name string) int {
	return slices.IndexFunc(s.Measures, func(m Measure) bool { return m.Name == name })
}

// attributeTimes returns the fixed values of the attributes of which a duration is
// an expression, since they may be durations themselves.
func (s *System) attributeTimes() (lists [][]float64) {
	var assignments []Assignment
	for i := range s.Sources {
		assignments = append(assignments, s.Sources[i].Attributes...)
	}
	var durations []Draw
	for _, f := range s.Forks {
		durations = append(durations, f.Timeout, f.Backoff)
	}
	for i := range s.Stations {
		station := &s.Stations[i]
		if station.Set != nil {
			assignments = append(assignments, station.Set.Assignments...)
		}
		durations = append(append(durations, station.Patience), station.Service...)
	}
	timed := map[Variable]bool{}
	for _, d := range durations {
		if d.Varying != nil && d.Varying.Family == nil {
			for _, v := range d.Varying.Variables {
				timed[v] = true
			}
		}
	}
	for _, a := range assignments {
		if timed[Variable{AttributeValue, a.Target}] {
			lists = append(lists, ticks.Fixed(a.Value.Distribution))
		}
	}
	return lists
}
