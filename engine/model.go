// Package engine says what a model must do, and keeps the registry of model
// kinds.
//
// A replication's metrics are a pure function of the study, the seed and the
// replication's index. They never depend on its neighbours in a block, the
// thread or the CPU.
//
// It is exported for Croupier's own use, and may change in any release.
package engine

import (
	"context"
	"fmt"

	"github.com/croupier-sim/croupier/engine/random"
)

// A Model is a study's model at one point. It is immutable, and threads share it.
type Model interface {
	// Describe says what the model measures.
	Describe() Description
	// NewKernel returns the working state for one thread.
	NewKernel(streams random.Streams) Kernel
}

// A Description is what is known of a model before it runs.
type Description struct {
	Metrics  []Metric
	Warnings []Warning
	// Facts are short phrases about the model's size, such as "12 messages",
	// for the check command to show.
	Facts []string
	// Halves offers the views Early and Late, of a window that should be a steady
	// state. Cut offers Uncut. With either, the model's kernels are Viewers.
	Halves, Cut bool
	// Dimensions is how many of a replication's draws a [random.Design] applies to.
	// Where the number of steps varies, it counts one. At 0, a design is refused.
	Dimensions int
	// Estimates are given without the study's asking for them.
	Estimates []Estimate
	// Quantile gives the closed form for a quantile of the single values behind a
	// metric, or nil when there is none. It may itself be nil.
	Quantile func(metric string, share float64) *float64
}

// A Metric is one number that each replication gives.
type Metric struct {
	Name string
	// Unit is empty when the model does not know it.
	Unit string
	// Headline marks the targets of a study that names none.
	Headline bool
	// Defined marks one that the study itself defines, among those that the kind always has.
	// Reports give it the place of a derived metric.
	Defined bool
	// Sparse marks one that the model, as it is written, never gives a value. That is no fault unless it is a target.
	Sparse bool
	// Fitted asks the result for Weibull and Fréchet fits and their curves.
	Fitted bool
	// Each marks an average whose single values an estimate may use, as NAME.each.
	// The model's kernels are then Itemizers.
	Each bool
	// Exact is the closed-form value of the mean, or nil when there is none.
	Exact *float64
	// Observed is set when the metric is a variable's value at one time.
	Observed Observation
}

// An Observation places a metric on a variable's curve. Its zero value is none.
type Observation struct {
	Variable string
	At       float64
	// Steps is set when At counts steps, and is not a time.
	Steps bool
	// Beside, if set, is the variable listed just before this one, on whose chart
	// this is drawn as a level that changes in steps. It has no chart of its own.
	Beside string
}

// A Warning is a reason to read a model's results with care.
type Warning struct {
	Code, Metric, Message string
}

// A Kernel computes blocks of replications on one thread, without allocating
// for each.
type Kernel interface {
	// Width is the most replications that Run takes at once. A block should
	// last no more than a few milliseconds, so a slow model answers 1.
	Width() int
	// Run sets out[m][i] to metric m of replication first+i. The columns have
	// one length. NaN stands for a missing value.
	//
	// When a replication fails, Run returns a *ReplicationError for the lowest
	// that did, with the rows before it filled in. When ctx ends, it returns
	// ctx's error within a second.
	Run(ctx context.Context, first uint64, out [][]float64) error
}

// A Tracer is a Kernel that can show the events inside a replication.
type Tracer interface {
	// Trace runs one replication and passes emit a header, then a row for each
	// event. It stops at emit's first error.
	Trace(ctx context.Context, replication uint64, emit func(row ...string) error) error
}

// A Prober is a Model whose metrics are the keys of its first replication to succeed.
type Prober interface {
	// Probe runs one replication, and returns its keys in the order given, with
	// their values.
	Probe(ctx context.Context, streams random.Streams, replication uint64) (names []string, values []float64, err error)
}

// A Grapher is a Model of a network, which reports can draw. They stress a link by
// the metric FROM-TO.bottleneck, if there is one.
type Grapher interface {
	// Graph lists the nodes and links, in an order that depends only on their names.
	Graph() (nodes []string, links []Link)
}

// A Link is one direction between two nodes.
type Link struct {
	From, To string
	// Capacity is in Mbit/s.
	Capacity float64
	// Flows is how many messages cross the link.
	Flows int
}

// An Ignorer is a Kernel whose replications may give keys that are not metrics.
type Ignorer interface {
	// Ignored returns those given by the replications that Run has filled in since
	// the last call.
	Ignored() []string
}

// A ReplicationError says which replication failed, and why.
type ReplicationError struct {
	Replication uint64
	Err         error
}

func (e *ReplicationError) Error() string {
	return fmt.Sprintf("replication %d: %v", e.Replication, e.Err)
}

func (e *ReplicationError) Unwrap() error { return e.Err }
