package study

import (
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/internal/numeric/expr"
	"github.com/croupier-sim/croupier/internal/numeric/stats"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// An estimate is a pb.Estimate in the layout's form.
type estimate struct {
	name, unit, written string
	// formula names each statistic by stats.StatisticName. Until the point is paired
	// with its baseline, it names the delta of estimate i by pendingDelta.
	formula    string
	statistics []statistic
	// delta is set for E.delta, and compares for any that rests on a delta.
	delta, compares bool
	// offered is set when the model gives it, and named once the study refers to it.
	offered, named bool
}

// A statistic is one function of all the values of a metric.
type statistic struct {
	function       pb.Function
	metric         int
	each, baseline bool
	level          float64
	controls       []control
}

func (s statistic) equal(other statistic) bool {
	return s.function == other.function && s.metric == other.metric && s.each == other.each && s.baseline == other.baseline &&
		s.level == other.level && slices.Equal(s.controls, other.controls)
}

// add returns the statistic's name in the formula.
func (e *estimate) add(s statistic) string {
	i := slices.IndexFunc(e.statistics, s.equal)
	if i < 0 {
		i, e.statistics = len(e.statistics), append(e.statistics, s)
	}
	return stats.StatisticName(i)
}

// include returns another estimate's formula, in terms of e's statistics.
func (e *estimate) include(other estimate) (string, error) {
	names := make(map[string]string, len(other.statistics))
	for i, s := range other.statistics {
		names[stats.StatisticName(i)] = e.add(s)
	}
	e.compares = e.compares || other.compares
	formula, err := rename(other.formula, func(name string) (string, error) {
		if own, ok := names[name]; ok {
			return own, nil
		}
		return name, nil
	})
	return "(" + formula + ")", err
}

func rename(formula string, replace func(name string) (string, error)) (string, error) {
	parsed, err := expr.ParsePooled(formula)
	if err != nil {
		return "", err
	}
	return parsed.Fill(func(p expr.Part) (string, error) { return replace(p.Name) })
}

// certain says that the estimate follows from the parameters alone.
func (e *estimate) certain() bool { return len(e.statistics) == 0 && !e.compares }

// wanted says that the study asks for the estimate. Others are kept cheaply, and stay out of the digest.
func (e *estimate) wanted() bool { return !e.offered || e.named }

func (e estimate) equal(other estimate) bool {
	return e.name == other.name && e.unit == other.unit && e.written == other.written && e.formula == other.formula &&
		e.offered == other.offered && e.named == other.named && slices.EqualFunc(e.statistics, other.statistics, statistic.equal)
}

func (e *estimate) proto() *pb.Estimate {
	p := &pb.Estimate{Name: e.name, Unit: e.unit, Delta: e.delta, Digested: e.wanted(), Formula: e.formula, Expression: e.written, Offered: e.offered}
	for _, s := range e.statistics {
		p.Statistics = append(p.Statistics, s.proto())
	}
	return p
}

func (s statistic) proto() *pb.Statistic {
	return &pb.Statistic{Function: s.function, Metric: uint32(s.metric), Each: s.each, Baseline: s.baseline, Level: s.level, Controls: controlProtos(s.controls)}
}

// estimateIndex returns -1 when there is no such estimate.
func (l *layout) estimateIndex(name string) int {
	return slices.IndexFunc(l.estimates, func(e estimate) bool { return e.name == name })
}

// findEstimate is estimateIndex for a name that the study uses. Naming a delta adds it.
func (l *layout) findEstimate(name string) int {
	i := l.estimateIndex(name)
	if stem, ok := strings.CutSuffix(name, deltaSuffix); i < 0 && ok {
		i = l.addEstimateDelta(l.estimateIndex(stem))
	}
	if i >= 0 {
		l.estimates[i].named = true
	}
	return i
}

// carries gives, by metric, what its summaries must hold for the estimates, or nil.
func (l *layout) carries() []*pb.Carry {
	carries := make([]*pb.Carry, len(l.metrics))
	for _, e := range l.estimates {
		limit := uint32(stats.LightTails)
		if e.wanted() {
			limit = stats.FineTails
		}
		for _, s := range e.statistics {
			carries[s.metric] = stats.Require(carries[s.metric], s.proto(), limit)
		}
	}
	for i, m := range l.metrics {
		if m.raced {
			carries[i] = stats.Require(carries[i], &pb.Statistic{}, 0)
		}
	}
	if l.resampled {
		for i, carry := range carries {
			carries[i] = stats.WithResamples(carry)
		}
	}
	for i, carry := range carries {
		carries[i] = stats.WithDesign(carry, l.sampling)
	}
	l.sensitivity.require(carries)
	return carries
}

// decisive marks the targets and the figures named: first among the metrics, and then among the estimates.
func (l *layout) decisive(names ...string) []bool {
	marks := make([]bool, len(l.metrics)+len(l.estimates))
	for _, t := range l.targets {
		marks[l.place(t)] = true
	}
	for _, name := range names {
		if i := l.estimateIndex(name); i >= 0 {
			marks[len(l.metrics)+i] = true
		} else if i := l.index(name); i >= 0 {
			marks[i] = true
		}
	}
	return marks
}

// place gives a target's index among the metrics and then the estimates.
func (l *layout) place(t target) int {
	if t.isEstimate() {
		return len(l.metrics) + t.estimate
	}
	return t.metric
}
