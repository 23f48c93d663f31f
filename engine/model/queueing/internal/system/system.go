// Package system describes a queueing network that has been read and checked.
// The simulation and the closed forms both work from it.
package system

import (
	"math"

	"github.com/croupier-sim/croupier/engine/model/internal/ticks"
	"github.com/croupier-sim/croupier/engine/random"
)

const (
	// Unlimited stands for a count of servers or places that has no bound.
	Unlimited = math.MaxInt
	// Leave stands for the outside, where a station's index is expected.
	Leave = -1
	// MaxSources is the most sources that a system may have.
	MaxSources = math.MaxUint16
)

// A System is immutable.
type System struct {
	// A replication ends at Horizon, or after Customers departures that follow
	// Warmup, or when nothing is left to happen. Horizon is +Inf and Customers is
	// 0 when they do not apply.
	Horizon, Warmup float64
	Customers       int64
	// Steady is false for a period that really starts and ends as the run does.
	Steady bool
	// Auto says that Horizon is only where a search for the window starts.
	Auto bool
	// Classes is in byte order. "" is the class of a source that names none, and
	// of the stations' populations. It is listed only if there is such a customer.
	Classes []string
	// Sources is in the study's order, which settles ties between them.
	Sources []Source
	// Stations is in byte order of name, so the study's order changes nothing.
	Stations []Station
	// Resources is in byte order of name.
	Resources []Resource
	// Attributes is in byte order. One that a customer has not been given is 0.
	Attributes []string
	// Forks lists those in all the routes.
	Forks []*Fork
	// Measures is in the study's order.
	Measures []Measure
	// Schedules lists all that change, wherever they stand. Their times are never in ticks.
	Schedules []*Schedule
	// Observe is empty unless the study observes.
	Observe Observations
	// Features is what it uses of all that is optional. Whatever reads one sets it.
	Features Features
	// Percentiles are between 0 and 100.
	Percentiles []float64
	// MaxCustomers bounds those present at once, and MaxEvents one replication.
	MaxCustomers, MaxEvents int64
	// Scale is set by InTicks. All times are then in ticks, except a trace's.
	Scale ticks.Scale
	// Early is set by InTicks in place of Scale, to ticks.Early, if ties can hang
	// from a random instant.
	Early float64
}

// Closed reports whether nobody enters or leaves.
func (s *System) Closed() bool { return len(s.Sources) == 0 }

// A Draw is a random quantity. Its Distribution is nil when there is none.
type Draw struct {
	random.Distribution
	// Where is its place in the study, for an error about a value drawn.
	Where string
	// Varying is nil unless the value must be worked out for each customer.
	Varying *Varying
}

// A Source brings customers in: by Interarrival, by Rate, or else by the trace in Arrivals.
type Source struct {
	// Name names its streams. It is unique, and does not depend on its position.
	Name  string
	To    Route
	Class int
	// Priority is served highest first.
	Priority     float64
	Interarrival Draw
	// Rate is nil unless arrivals follow a schedule that changes.
	Rate *Rate
	// Batch is how many arrive together. Without it they come singly.
	Batch Draw
	// Population, if not 0, is how many customers the source has. Each one that is
	// outside returns after its own draw of Interarrival, or at Rate. It excludes Batch.
	Population int
	// Arrivals is ascending. Services is nil, or has each arrival's service time
	// at the station that it enters.
	Arrivals, Services []float64
	// Attributes are drawn in order, as a customer arrives.
	Attributes []Assignment
}

// A Discipline is the order in which a station serves.
type Discipline uint8

// The disciplines.
const (
	FCFS Discipline = iota
	LCFS
	Random
	Priority
	Preemptive
	Sharing
	RoundRobin
)

// A Station is servers with a waiting room.
type Station struct {
	Name string
	// Capacity includes those in service. Either may be Unlimited. Servers is the
	// most that are ever on duty.
	Servers, Capacity int
	Staff
	Discipline Discipline
	Quantum    float64
	// Blocks makes a customer who finds it full hold their last server, not leave.
	Blocks   bool
	Patience Draw
	// Service and Next have one entry for every class, or else one for each. A
	// class that never needs a draw here may have an empty one.
	Service []Draw
	Next    []Route
	// Balk is nil, or has in the same way the probability that an arrival leaves at once.
	Balk []Draw
	// Set is nil unless service changes the customer.
	Set *Set
	// Uses is in order of resource.
	Uses []Use
	// Displaces lets an arrival who finds it full push out one of lower priority.
	Displaces bool
	// Population is how many customers are here at time 0.
	Population int
}

// ForClass returns a class's entry of a station's Service or Next.
func ForClass[T any](entries []T, class int) *T { return &entries[min(class, len(entries)-1)] }
