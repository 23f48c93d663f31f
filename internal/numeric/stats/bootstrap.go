package stats

import (
	"math"
	"math/bits"

	"google.golang.org/protobuf/proto"

	"github.com/croupier-sim/croupier/internal/numeric/special"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// ResampleOf returns the resample of the data that a replication is also run on, and
// how many replications from it on share that. The resamples take turns, and a turn
// doubles in length as the count does. So a few replications reach every resample,
// many keep a vector kernel full, and from 64 on none has over 1.5 times another's.
func ResampleOf(replication uint64) (resample int, run uint64) {
	shift := max(bits.Len64(replication/(2*Sections)), 1) - 1
	turn := uint64(1) << shift
	return int(replication >> shift % Sections), turn - replication%turn
}

// WithResamples returns a metric's carry, which may be nil, with all that it holds
// also kept for each resample.
func WithResamples(carry *pb.Carry) *pb.Carry {
	outer := &pb.Carry{}
	proto.Merge(outer, carry)
	outer.Resampled = proto.CloneOf(outer)
	outer.Resampled.Sections = true
	carryUncontrolled(outer, outer.GetResampled())
	return outer
}

// A DataError is how much a figure varies with the resample of the data. Each
// resample's figure is taken less the original's on the same replications, which
// cancels most of the simulation's own noise.
type DataError struct {
	// Resamples counts those that gave a figure.
	Resamples int
	// SD is the figure's standard deviation over resamples, less the noise that is left.
	SD float64
	// Noisy says that SD is mostly that noise, and more than the figure's standard error.
	Noisy bool
}

// MeanDataError gives the DataError of a metric's mean.
func MeanDataError(s *Summary) DataError {
	return newDataError(meanShifts(s), unpaired(s), Mean{Of: s}.StandardError())
}

// EstimateDataError gives the DataError of an estimate, from a summary for each of the point's metrics.
func EstimateDataError(p *pb.Estimate, summaries []*Summary) DataError {
	p = uncontrolled(p)
	within := func(c Companion) [Sections]float64 {
		companions := make([]*Summary, len(summaries))
		for i, s := range summaries {
			companions[i] = s.Companion(c)
		}
		return NewEstimate(p, companions).Within()
	}
	shifts, original := within(Resampled), within(Original)
	for i := range shifts {
		shifts[i] -= original[i]
	}
	// An estimate is seldom paired more closely than the best of its metrics.
	share := math.Inf(1)
	for _, s := range p.GetStatistics() {
		if m := uint64(s.GetMetric()); m < uint64(len(summaries)) {
			share = min(share, unpaired(summaries[m]))
		}
	}
	return newDataError(shifts, share, NewEstimate(p, summaries).StandardError())
}

// newDataError takes out the variance that the shifts would have if every resample
// were alike. That is known only roughly, so it is taken out only if it is most of the
// whole, and a quarter is always left.
func newDataError(shifts [Sections]float64, unpaired, standardError float64) DataError {
	a := NewAccumulator(false)
	a.Add(shifts[:])
	s := a.Take()
	e := DataError{Resamples: int(s.n), SD: s.SD()}
	noise := standardError * math.Sqrt(unpaired*float64(s.n))
	if share := noise / e.SD * noise / e.SD; share > 0.5 {
		e.SD *= math.Sqrt(max(1-share, 0.25))
		e.Noisy = share > 0.75 && e.SD > standardError
	}
	return e
}

// meanShifts gives each resample's mean less the original's, or NaN where either has none.
func meanShifts(s *Summary) (shifts [Sections]float64) {
	for i := range shifts {
		shifts[i] = math.NaN()
		if x, y := s.Companion(Resampled).Section(i), s.Companion(Original).Section(i); x != nil && y != nil {
			shifts[i] = x.Mean() - y.Mean()
		}
	}
	return shifts
}

// unpaired is the variance of a metric's Shift within a resample, as a share of the
// metric's own. It is near 0 if the two runs keep in step, and 2 if they do not at all.
func unpaired(s *Summary) float64 {
	shift := s.Companion(Shift)
	if shift == nil || shift.n < 2 || s.min == s.max {
		return 0
	}
	n, own, total := float64(shift.n), s.Variance(), shift.Variance()
	if n < 1.5*Sections {
		// Too few share a resample. Runs out of step show in that the shift is
		// correlated with the metric, and -2 times their covariance is the noise.
		noise := total + own - s.Companion(Resampled).Variance()
		if noise > 5*math.Sqrt(total*own/n) {
			return noise / own
		}
		return 0
	}
	squares := float64(total * (n - 1))
	for i, x := range meanShifts(s) {
		if off := x - shift.Mean(); isFinite(off) {
			count := min(s.Companion(Resampled).Section(i).n, s.Companion(Original).Section(i).n)
			squares -= float64(float64(count) * off * off)
		}
	}
	return max(squares, 0) / (n - Sections) / own
}

// Widen adds the data's error to a figure's interval, on each side in quadrature.
// Student's multiple allows both for the few resamples and for the values of the
// smallest sample. The ends are NaN with fewer than two resamples.
func (e DataError) Widen(value, low, high, confidence float64, values uint64) (dataLow, dataHigh float64) {
	if e.Resamples < 2 {
		return math.NaN(), math.NaN()
	}
	// Skewed values, such as an exponential's, fix their variance as a quarter as many normal ones do.
	own := max(float64(values)-1, 1)
	own = max(own/4, min(own, 10))
	freedom := 1 / (1/float64(e.Resamples-1) + 1/own)
	half := special.StudentQuantile(max(math.Round(freedom), 1), (1-confidence)/2) * e.SD
	return min(low, value-hypot(value-low, half)), max(high, value+hypot(high-value, half))
}

// hypot has the same bits on every CPU, which math.Hypot has not.
func hypot(a, b float64) float64 {
	large, small := max(a, b), min(a, b)
	if small <= 0 {
		return large
	}
	return float64(large * math.Sqrt(math.FMA(small/large, small/large, 1)))
}
