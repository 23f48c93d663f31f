package stats

import (
	"math"
	"slices"

	"github.com/croupier-sim/croupier/internal/numeric/expr"
	"github.com/croupier-sim/croupier/internal/numeric/special"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// usualReach is how many standard errors a quantile's slope is taken over when no confidence is given.
const usualReach = 2

// pastJump stretches an interval that spans a jump, so that the value on the far side lies within it.
const pastJump = float64(Sections) / (Sections - 1)

// Estimate is the Estimator of a formula over statistics. Its value comes from all
// the sections pooled, and its standard error from leaving each out in turn: the
// jackknife. All that it gives has the same bits on every CPU.
type Estimate struct {
	formula    *expr.Expr // nil if it is malformed
	names      map[string]int
	statistics []statistic
	summaries  []*Summary
	// replications counts those with no value too.
	replications float64
	// filled lists the sections in which some statistic has a value.
	filled []int
}

// NewEstimate works an estimate out from a summary for each of the point's metrics.
// It has no value if they lack what it needs.
func NewEstimate(p *pb.Estimate, summaries []*Summary) *Estimate {
	e := &Estimate{names: map[string]int{}, summaries: summaries}
	if formula, err := expr.Parse(p.GetFormula()); err == nil {
		e.formula = formula
	}
	for _, s := range summaries {
		if s != nil {
			e.replications = max(e.replications, float64(s.n+s.missing))
		}
	}
	unpacked := map[*tails]*ordered{}
	for i, s := range p.GetStatistics() {
		e.names[StatisticName(i)] = i
		e.statistics = append(e.statistics, newStatistic(s, Behind(s, summaries), unpacked))
	}
	for i := range Sections {
		if slices.ContainsFunc(e.statistics, func(s statistic) bool { return s.count(i) > 0 }) {
			e.filled = append(e.filled, i)
		}
	}
	return e
}

// evaluate applies the formula to a value for each statistic. What is not finite is NaN.
func (e *Estimate) evaluate(value func(statistic int) float64) float64 {
	if e.formula == nil {
		return math.NaN()
	}
	x, err := e.formula.Eval(func(name string) (float64, bool) {
		if i, ok := e.names[name]; ok {
			return value(i), true
		}
		return 0, false
	})
	if err != nil || !isFinite(x) {
		return math.NaN()
	}
	return unsignedZero(x)
}

// Count implements Estimator. It is the least of its statistics' counts.
func (e *Estimate) Count() (n uint64) {
	for i, s := range e.statistics {
		if i == 0 || s.total() < n {
			n = s.total()
		}
	}
	return n
}

// Value implements Estimator. It is NaN too if the formula gives no finite number.
func (e *Estimate) Value() float64 {
	return e.evaluate(func(i int) float64 { return e.statistics[i].value })
}

// Resolution is how far the width of the sketches' buckets may have moved the value.
func (e *Estimate) Resolution() (sum float64) {
	for moved, s := range e.statistics {
		if s.resolution != 0 {
			sum += e.sway(moved, s.resolution)
		}
	}
	return sum
}

// sway is the furthest that the value goes when one statistic is moved so far either way.
func (e *Estimate) sway(moved int, distance float64) (most float64) {
	value := e.Value()
	for _, by := range []float64{-distance, distance} {
		x := e.evaluate(func(i int) float64 {
			if i == moved {
				return e.statistics[i].value + by
			}
			return e.statistics[i].value
		})
		if off := math.Abs(x - value); off > most {
			most = off
		}
	}
	return most
}

// Within gives the estimate from each section alone, or NaN where that has no value.
func (e *Estimate) Within() (values [Sections]float64) {
	for section := range values {
		values[section] = e.evaluate(func(i int) float64 { return e.statistics[i].within(section) })
	}
	return values
}

// Without gives the estimate with each section left out in turn. Two points that
// share their random numbers are paired by the Jackknife of the differences.
func (e *Estimate) Without() [Sections]float64 { return e.without(usualReach, 1) }

// without multiplies by stretch how far each statistic moves.
func (e *Estimate) without(reach, stretch float64) (values [Sections]float64) {
	each := make([][Sections]float64, len(e.statistics))
	for i, s := range e.statistics {
		each[i] = s.without(reach)
	}
	for section := range values {
		values[section] = e.evaluate(func(i int) float64 {
			x := each[i][section]
			return math.FMA(stretch-1, x-e.statistics[i].value, x)
		})
	}
	return values
}

// stepError stands in for the standard error where a formula is flat, as a comparison or
// floor is. It spans any step within about reach standard errors of the statistics.
func (e *Estimate) stepError(reach float64) (most float64) {
	// Leaving out the furthest section moves a statistic by about two standard errors over √Sections.
	value, stretch := e.Value(), reach*math.Sqrt(Sections)/2
	for _, by := range []float64{-stretch, stretch} {
		for _, x := range e.without(reach, by) {
			if off := math.Abs(x - value); off > most {
				most = off
			}
		}
	}
	return most * pastJump / reach
}

// Jackknife gives a figure's standard error from its values with each section left
// out in turn. It is NaN with fewer than two, or if any is.
func Jackknife(without []float64) float64 {
	a := NewAccumulator(false)
	a.Add(without)
	s, n := a.Take(), float64(len(without))
	if s.missing > 0 {
		return math.NaN()
	}
	return s.SD() * (n - 1) / math.Sqrt(n)
}

// StandardError implements Estimator. It leaves out the Resolution.
func (e *Estimate) StandardError() float64 { return e.standardError(usualReach) }

// StandardErrorOver is StandardError for a bound that lies reach standard errors out, and so may meet a jump further off.
func (e *Estimate) StandardErrorOver(reach float64) float64 { return e.standardError(reach) }

func (e *Estimate) standardError(reach float64) float64 {
	all, kept := e.without(reach, 1), make([]float64, 0, Sections)
	for _, i := range e.filled {
		kept = append(kept, all[i])
	}
	seen := Jackknife(kept)
	if seen == 0 {
		seen = e.stepError(reach)
	}
	return hypot(seen, e.hiddenError(reach))
}

// student is the multiple of the standard error that leaves a tail on each side.
func (e *Estimate) student(tail float64) float64 {
	if len(e.filled) < 2 {
		return math.NaN()
	}
	return special.StudentQuantile(float64(len(e.filled)-1), tail)
}

// Constant implements Estimator. It holds if every statistic is of equal values.
func (e *Estimate) Constant() bool {
	return e.Count() > 1 && !slices.ContainsFunc(e.statistics, func(s statistic) bool { return s.of.min != s.of.max })
}

// Interval implements Estimator. It is Student's, widened by the Resolution.
func (e *Estimate) Interval(confidence float64) (low, high float64) {
	if !(confidence > 0 && confidence < 1) {
		return math.NaN(), math.NaN()
	}
	t := e.student((1 - confidence) / 2)
	value, half := e.Value(), math.FMA(t, e.standardError(t), e.Resolution())
	return value - half, value + half
}

// Skewness implements Estimator. It is the greatest in size among the metrics whose
// sums it uses. A tail is guarded by its count instead.
func (e *Estimate) Skewness() (most float64) {
	for _, s := range e.statistics {
		if s.tail != nil {
			continue
		}
		if skewness := (Mean{Of: s.of}).Skewness(); math.Abs(skewness) > math.Abs(most) {
			most = skewness
		}
	}
	return most
}

// TrustedFrom implements Estimator. It also waits until no tail has few values, and no control misleads.
func (e *Estimate) TrustedFrom() float64 {
	if e.Misled() {
		return math.Inf(1)
	}
	skewness := e.Skewness()
	from := valuesPerSkewness * skewness * skewness
	if support, ok := e.Support(); ok {
		from = max(from, support.shortfall()*float64(e.Count()))
	}
	return math.Ceil(from)
}
