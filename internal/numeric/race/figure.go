package race

import (
	"math"
	"slices"

	"github.com/croupier-sim/croupier/internal/numeric/special"
	"github.com/croupier-sim/croupier/internal/numeric/stats"
	"github.com/croupier-sim/croupier/internal/numeric/vec"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const (
	// leastValues is the fewest values that give any bound but a proportion's.
	leastValues = 16
	// constantFrom is the count from which values that have all been equal are taken to be constant.
	constantFrom = 2048
	// rangeInSDs stands in for the range of values that an estimate does not have.
	rangeInSDs = 6
	// rounding is the share of a figure's size within which two values of it are equal.
	rounding = 0x1p-46
	// finest is the share of a sketch's resolution below which more replications gain nothing.
	finest = 0.1
)

// A figure is a point's objective, or one that a constraint is on. It is negated
// where need be, so that less is better.
type figure struct {
	value float64
	// without has the value with each section left out in turn.
	without [stats.Sections]float64
	// count is the number of values behind it.
	count      float64
	resolution float64
	// hidden is the part of the standard error that the sections do not show, as under a design.
	hidden float64
	// jump is how far one value of a sort not yet seen is taken to lie from the rest.
	jump float64
	// exact is set for a figure with no error, and binary for the mean of values that are 0 or 1.
	exact, binary bool
	// normal says that Student's bounds hold. Where they do not, a long tail of
	// high values still leaves the lower one safe, and then lowSafe is set.
	normal, lowSafe bool
	sign            float64
}

func exactFigure(value float64) *figure {
	f := &figure{value: value, count: math.Inf(1), exact: true, normal: true, lowSafe: true}
	for i := range f.without {
		f.without[i] = value
	}
	return f
}

// figure returns a point's metric or estimate of this name, times sign, to be bounded at a level.
func (r *Race) figure(point int, name string, sign float64, summaries []*stats.Summary, at *level) *figure {
	layout := r.layout(point)
	var planned *pb.Estimate
	var mean *stats.Summary
	if i := slices.IndexFunc(layout.GetEstimates(), func(e *pb.Estimate) bool { return e.GetName() == name }); i >= 0 {
		planned = layout.GetEstimates()[i]
	} else if i := slices.IndexFunc(layout.GetMetrics(), func(m *pb.Metric) bool { return m.GetName() == name }); i >= 0 {
		mean = summaries[i]
		planned = &pb.Estimate{Formula: stats.StatisticName(0), Statistics: []*pb.Statistic{{Metric: uint32(i)}}, Delta: layout.GetMetrics()[i].GetDelta()}
	}
	e := stats.NewEstimate(planned, summaries)
	f := &figure{value: float64(sign * e.Value()), count: float64(e.Count()), sign: sign}
	if math.IsNaN(f.value) {
		return f
	}
	if planned.GetDelta() && r.plan.GetPoints()[point].GetBaseline() {
		return exactFigure(f.value)
	}
	for i, x := range e.Without() {
		f.without[i] = sign * x
	}
	f.resolution, f.binary = e.Resolution(), mean != nil && mean.Binary() && !planned.GetDelta()
	f.normal = f.count >= max(leastValues, e.TrustedFrom()) && (!f.binary || !e.Constant())
	f.lowSafe = f.normal || mean != nil && f.count >= leastValues && sign*e.Skewness() > 0
	standardError, _ := jackknife(&f.without)
	whole := e.StandardError()
	if whole == 0 {
		// A quantile of whole numbers may have a jump that only these wider bounds reach.
		whole = e.StandardErrorOver(at.student(f.count))
	}
	if whole > standardError {
		f.hidden = math.Sqrt(whole-standardError) * math.Sqrt(whole+standardError)
	}
	switch steady := standardError <= rounding*math.Abs(f.value); {
	case mean != nil && !e.Constant():
		f.jump = mean.Max() - mean.Min()
	case !steady:
		f.jump = rangeInSDs * standardError * math.Sqrt(f.count)
	case f.count >= constantFrom:
	case f.value == 0:
		f.jump = 1
	default:
		f.jump = math.Abs(f.value)
	}
	return f
}

// trusted reports whether both of a figure's bounds hold.
func (f *figure) trusted() bool { return f.normal || f.binary }

// spent reports whether more replications would leave a figure's bounds as they are.
func (f *figure) spent(l *level) bool {
	standardError, _ := jackknife(&f.without)
	return f.exact || f.normal && l.student(f.count)*standardError < finest*f.resolution
}

// jackknife returns a figure's standard error, and the skewness of its sections.
func jackknife(without *[stats.Sections]float64) (standardError, skewness float64) {
	const n = stats.Sections
	var mean, widest, squares, cubes float64
	for _, x := range without {
		mean += x - without[0]
		widest = max(widest, math.Abs(x-without[0]))
	}
	if widest == 0 {
		return 0, 0
	}
	mean /= n
	for _, x := range without {
		// Leaving out a high section lowers the figure. The scale keeps the powers finite.
		d := (float64(mean) - (x - without[0])) / widest
		squares, cubes = math.FMA(d, d, squares), math.FMA(d*d, d, cubes)
	}
	return widest * math.Sqrt(squares*(n-1)/n), cubes * math.Sqrt(n/squares) / squares
}

// A level makes one-sided bounds that each fail with the same chance.
type level struct {
	tail, logTail float64
	// quantiles and proportions keep what is slow to work out, by sections and by hits and misses.
	quantiles   [stats.Sections + 1]float64
	proportions map[[2]float64]float64
}

func newLevel(tail float64) *level {
	return &level{tail: tail, logTail: vec.Log(tail), proportions: map[[2]float64]float64{}}
}

func (l *level) student(count float64) float64 {
	sections := int(min(max(count, 2), stats.Sections))
	if l.quantiles[sections] == 0 {
		l.quantiles[sections] = special.StudentQuantile(float64(sections-1), l.tail)
	}
	return l.quantiles[sections]
}

// leastShare is Clopper and Pearson's lower bound.
func (l *level) leastShare(hits, misses float64) float64 {
	key := [2]float64{hits, misses}
	share, known := l.proportions[key]
	if !known && hits > 0 {
		share = special.BetaInverse(hits, misses+1, special.FromLower(l.logTail))
		l.proportions[key] = share
	}
	return share
}

// bounds returns a lower and an upper bound on a figure. They are NaN with too few values.
func (l *level) bounds(f *figure) (low, high float64) {
	if !f.binary {
		zero := exactFigure(0)
		return l.leastDifference(f, zero), -l.leastDifference(zero, f)
	}
	hits := math.Round(math.Abs(f.value) * f.count)
	low, high = l.leastShare(hits, f.count-hits), 1-l.leastShare(f.count-hits, hits)
	if f.sign < 0 {
		return -high, -low
	}
	return low, high
}

// leastDifference is Student's lower bound on a less b, from their sections' differences.
func (l *level) leastDifference(a, b *figure) float64 {
	if a.exact && b.exact {
		return a.value - b.value
	}
	var differences [stats.Sections]float64
	for i := range differences {
		differences[i] = a.without[i] - b.without[i]
	}
	count := min(a.count, b.count)
	if count < 2 {
		return math.NaN()
	}
	standardError, skewness := jackknife(&differences)
	// A difference can be skewed where neither figure is. This is the first term of Edgeworth's expansion for t.
	t := l.student(count)
	t += max(0, -skewness) * math.FMA(2*t, t, 1) / (6 * math.Sqrt(stats.Sections))
	margin := math.FMA(t, hypot(standardError, hypot(a.hidden, b.hidden)), a.resolution+b.resolution)

	// Where most sections agree to the last digits, what differs is rare, and may not have been seen.
	// With a chance above -logTail/count it would have been.
	jump := max(a.jump, b.jump)
	if mostlyEqual(differences, rounding*(math.Abs(a.value)+math.Abs(b.value)+jump)) || a.steady() || b.steady() {
		margin += jump * -l.logTail / count
	}
	return a.value - b.value - margin
}

// hypot is math.Hypot with the same bits on every CPU.
func hypot(a, b float64) float64 {
	small, large := min(a, b), max(a, b)
	if small == 0 {
		return large
	}
	return large * math.Sqrt(math.FMA(small/large, small/large, 1))
}

// steady reports whether a figure that may vary has not yet.
func (f *figure) steady() bool {
	return !f.exact && !slices.ContainsFunc(f.without[:], func(x float64) bool { return x != f.value })
}

// mostlyEqual reports whether over half of the values are within a tolerance of one of them.
func mostlyEqual(values [stats.Sections]float64, tolerance float64) bool {
	// Boyer and Moore's vote finds the only value that can have a majority.
	var likeliest float64
	lead, equal := 0, 0
	for _, x := range values {
		switch {
		case lead == 0:
			likeliest, lead = x, 1
		case math.Abs(x-likeliest) <= tolerance:
			lead++
		default:
			lead--
		}
	}
	for _, x := range values {
		if math.Abs(x-likeliest) <= tolerance {
			equal++
		}
	}
	return 2*equal > len(values)
}
