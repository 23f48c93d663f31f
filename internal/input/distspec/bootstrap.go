package distspec

import (
	"slices"
	"strconv"

	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/numeric/fit"
)

// A resample names one bootstrap resample of every sample. The zero value
// stands for the samples as they were measured.
type resample struct {
	seed uint64
	// number counts from 1.
	number int
}

// A bootstrap is carried by the scope of a model that is built on a resample.
type bootstrap struct {
	resample
	// drawnFrom holds the rejected fits that give way to their sample's values.
	drawnFrom map[*Fitted]bool
}

// Bootstrap returns a scope in which each sample is replaced by its resample of
// the given index, which depends only on that, the seed and the sample's rows. A
// fit keeps the family that it has on the whole sample, and the verdict given here.
func Bootstrap(s *spec.Scope, seed uint64, index int, verdicts []Verdict) *spec.Scope {
	b := &bootstrap{resample{seed, index + 1}, map[*Fitted]bool{}}
	for _, v := range verdicts {
		b.drawnFrom[v.Fitted] = v.Resampled
	}
	return s.Carrying(b)
}

// of draws from a sample with replacement. It takes one value fewer than the sample
// has, which makes the variance of a mean unbiased. Columns that have the same
// rows of a file are drawn by row, so their errors keep their correlation.
func (r resample) of(s *Sample) []float64 {
	n := len(s.Values)
	drawn := make([]float64, max(n-1, min(n, fit.FewestValues)))
	unit, _ := random.Uniform(0, 1)
	stream := random.NewStreams(r.seed, "").Named("bootstrap", s.File, strconv.Itoa(s.Lines[0]), strconv.Itoa(n))
	unit.Fill(drawn, stream.Along(uint64(r.number), 0))
	for i, u := range drawn {
		drawn[i] = s.Values[int(u*float64(n))]
	}
	return drawn
}

// refit fits a family to a resample, with no tests. One that the family cannot
// take, such as one value repeated, is drawn from as it is.
func (a arguments) refit(s scaled, whole *fit.Fit, low, high float64) (random.Distribution, error) {
	type key struct {
		scaled
		refitted string
		shift    fit.Shift
	}
	family, shift := whole.Family, whole.Shift
	d, _ := spec.Memo(a.scope, key{s, family, shift}, func() (random.Distribution, error) {
		values := s.values()
		f, fault := shift.Estimate(family, values)
		if fault != nil && shift == (fit.Shift{}) && slices.Contains(values, 0) && fit.CheckSample(values) == nil {
			f, fault = fit.NewSample(values).Estimate(family) // The zeros may be rounded.
		}
		if fault != nil {
			return nil, nil
		}
		return f.Distribution, nil
	})
	if d == nil {
		return a.drawFrom(s, low, high)
	}
	return random.Truncate(d, low, high)
}
