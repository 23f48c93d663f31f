package stats

import (
	"math"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// An Estimator gives one figure of a point, from the point's summaries. Looks,
// status, results and the choice of the best point know a figure only by this.
type Estimator interface {
	// Count is the number of values behind the figure.
	Count() uint64
	// Value is NaN if there are no values.
	Value() float64
	// StandardError is NaN with too few values.
	StandardError() float64
	// Constant reports whether there are two or more values, and all are equal.
	Constant() bool
	// Interval gives a confidence interval. Both ends are NaN if there are too
	// few values, or if confidence is not between 0 and 1. It is for reports
	// only: its last bits may differ between CPUs.
	Interval(confidence float64) (low, high float64)
	// Skewness is that of the values, and 0 if they do not vary.
	Skewness() float64
	// TrustedFrom is the Count from which Interval may be used to rule out one of
	// many rivals: 100·Skewness², or 0 for an interval that is exact at any count.
	// It has the same bits on every CPU.
	TrustedFrom() float64
	// Assess applies the goal's rule, and gives the count that it needs. The
	// target may be nil or empty.
	Assess(goal *pb.Goal, t *pb.Target) Assessment
}

// EstimatorOf returns the estimator of what a target names, given a summary for
// each of the point's metrics.
func EstimatorOf(t *pb.Target, summaries []*Summary) Estimator {
	if e := t.GetEstimate(); e != nil {
		return NewEstimate(e, summaries)
	}
	return Mean{Of: summaries[t.GetMetric()]}
}

// Mean estimates a metric's mean. It allows for the design, if the summary has one.
type Mean struct {
	Of *Summary
	// Signed says that the metric can be negative, as a difference can. Values
	// that have only been 0 or 1 are then no proportion.
	Signed bool
}

// Count implements Estimator.
func (m Mean) Count() uint64 { return m.Of.n }

// Value implements Estimator.
func (m Mean) Value() float64 { return m.Of.Mean() }

// StandardError implements Estimator.
func (m Mean) StandardError() float64 {
	if m.Of.designed() {
		return m.Of.designError()
	}
	return m.Of.SD() / math.Sqrt(float64(m.Of.n))
}

// Constant implements Estimator.
func (m Mean) Constant() bool { return m.Of.n > 1 && m.Of.min == m.Of.max }
