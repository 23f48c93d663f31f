package stats

import (
	"fmt"
	"math"
	"strconv"

	"github.com/croupier-sim/croupier/internal/numeric/expr"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// StatisticName is what an estimate's formula calls its statistic i.
func StatisticName(i int) string { return "s" + strconv.Itoa(i) }

// needsTails tells a quantile or a tail mean from a statistic of the sums.
func needsTails(s *pb.Statistic) bool {
	return s.GetFunction() == pb.Function_FUNCTION_QUANTILE || s.GetFunction() == pb.Function_FUNCTION_TAIL_MEAN
}

// Require returns a metric's carry, which may be nil, widened in place to what a
// statistic of it needs. The limit is FineTails or LightTails.
func Require(carry *pb.Carry, s *pb.Statistic, limit uint32) *pb.Carry {
	made := func(c **pb.Carry) *pb.Carry {
		if *c == nil {
			*c = &pb.Carry{}
		}
		return *c
	}
	c := made(&carry)
	if s.GetBaseline() {
		c = made(&c.Baseline)
	}
	if s.GetEach() {
		c = made(&c.Each)
	}
	switch {
	case needsTails(s):
		c.Tails = max(c.GetTails(), limit)
	case isControlled(s):
		RequireCross(c, ControlColumns(s)...)
	default:
		c.Sections = true
	}
	return carry
}

// Behind returns the summary that a statistic is of, or nil if it is absent. Its
// AppendDigest is how a companion enters a digest.
func Behind(s *pb.Statistic, summaries []*Summary) *Summary {
	if uint64(s.GetMetric()) >= uint64(len(summaries)) {
		return nil
	}
	of := summaries[s.GetMetric()]
	if s.GetBaseline() {
		of = of.Companion(Baseline)
	}
	if s.GetEach() {
		of = of.Companion(Each)
	}
	return of
}

// VerifyEstimate checks that an estimate can be worked out from the summaries of these metrics.
func VerifyEstimate(e *pb.Estimate, metrics []*pb.Metric) error {
	names := map[string]bool{}
	for i, s := range e.GetStatistics() {
		names[StatisticName(i)] = true
		if _, known := pb.Function_name[int32(s.GetFunction())]; !known || uint64(s.GetMetric()) >= uint64(len(metrics)) {
			return fmt.Errorf("the estimate %q has an unknown function or metric", e.GetName())
		}
		c := metrics[s.GetMetric()].GetCarry()
		if s.GetBaseline() {
			c = c.GetBaseline()
		}
		if s.GetEach() {
			c = c.GetEach()
		}
		sound := c.GetSections()
		if needsTails(s) {
			sound = c.GetTails() >= leastLimit && c.GetTails() <= FineTails && s.GetLevel() > 0 && s.GetLevel() < 1
		}
		if isControlled(s) {
			sound = soundControls(s, c, len(metrics))
		}
		if !sound {
			return fmt.Errorf("the estimate %q has a level out of range, or its metric lacks what it needs", e.GetName())
		}
	}
	formula, err := expr.Parse(e.GetFormula())
	if err == nil {
		_, err = formula.Eval(func(name string) (float64, bool) { return 0, names[name] })
	}
	if err != nil {
		return fmt.Errorf("the estimate %q: %w", e.GetName(), err)
	}
	return nil
}

// A statistic is one function of a summary's values.
type statistic struct {
	function pb.Function
	level    float64
	// of is empty if the summary is absent, or lacks what the function needs.
	of *Summary
	// tail is set for a quantile or a tail mean that has values.
	tail              *farSide
	value, resolution float64
	// regression is set for a controlled mean that has its sums.
	regression *regression
}

// newStatistic unpacks each summary's tails once, by way of unpacked.
func newStatistic(p *pb.Statistic, of *Summary, unpacked map[*tails]*ordered) statistic {
	s := statistic{function: p.GetFunction(), level: p.GetLevel(), of: &Summary{}, value: math.NaN()}
	switch e := of.more(); {
	case isControlled(p):
		s.regression, s.value = newRegression(p, of)
		if s.regression != nil {
			s.of = of
		}
	case !needsTails(p) && e.sections != nil:
		s.of, s.value = of, s.ofSums(of)
	case needsTails(p) && e.tails != nil && of.n > 0 && s.level > 0 && s.level < 1:
		if unpacked[e.tails] == nil {
			unpacked[e.tails] = e.tails.ordered()
		}
		s.of, s.tail = of, new(unpacked[e.tails].tail(s.level))
		s.value, s.resolution = s.ofTail(*s.tail)
	}
	return s
}

func (s statistic) ofSums(of *Summary) float64 {
	switch s.function {
	case pb.Function_FUNCTION_SD:
		return of.SD()
	case pb.Function_FUNCTION_VARIANCE:
		return of.Variance()
	default:
		return of.Mean()
	}
}

func (s statistic) ofTail(t farSide) (value, resolution float64) {
	if s.function == pb.Function_FUNCTION_QUANTILE {
		return t.quantile()
	}
	return t.mean()
}

// total is the number of values.
func (s statistic) total() uint64 {
	if s.regression != nil {
		return s.regression.pooled.n
	}
	return s.of.n
}

// count is the number of values in a section.
func (s statistic) count(section int) float64 {
	switch {
	case s.of.n == 0:
		return 0
	case s.tail != nil:
		return s.tail.inSection[section]
	case s.regression != nil:
		return float64(s.regression.cross.Section(section).n)
	}
	return float64(s.of.extras.sections[section].n)
}

// within is the statistic of one section alone.
func (s statistic) within(section int) float64 {
	switch {
	case s.count(section) == 0:
		return math.NaN()
	case s.regression != nil:
		value, _ := s.regression.solve(s.regression.cross.Section(section))
		return value
	case s.tail == nil:
		return s.ofSums(s.of.Section(section))
	}
	value, _ := s.ofTail(s.tail.section(section).tail(s.level))
	return value
}

// without is the statistic with each section left out in turn. For a tail that is a linear approximation.
func (s statistic) without(reach float64) (values [Sections]float64) {
	switch {
	case s.regression != nil:
		return s.regression.without
	case s.tail != nil && s.function == pb.Function_FUNCTION_QUANTILE:
		values = s.tail.quantileMoves(reach)
	case s.tail != nil:
		values = s.tail.meanMoves()
	case s.of.n > 0:
		for i := range values {
			values[i] = s.ofSums(s.of.without(i))
		}
		return values
	}
	for i, move := range values {
		values[i] = s.value + move
	}
	return values
}
