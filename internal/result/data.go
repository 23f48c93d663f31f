package result

import (
	"fmt"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/internal/numeric/stats"
)

const (
	dataCode = "data_interval"
	// enoughValues is the size of sample from which a data interval is trusted.
	enoughValues = 30
)

// addDataIntervals gives them to a point that has all its metrics and estimates.
// The least sample has so many values, or 0 if nothing was resampled.
func (p *Point) addDataIntervals(l layout, summaries []*stats.Summary, least uint64) {
	var noisy []string
	widen := func(name string, decides bool, e stats.DataError, value, low, high Number) DataInterval {
		if least == 0 || p.Baseline && low == 0 && high == 0 && e.SD == 0 {
			return DataInterval{new(low), new(high)}
		}
		if decides && e.Noisy {
			noisy = append(noisy, name)
		}
		dataLow, dataHigh := e.Widen(float64(value), float64(low), float64(high), p.Confidence, least)
		return DataInterval{new(Number(dataLow)), new(Number(dataHigh))}
	}
	for i, s := range summaries {
		name, m := p.Metrics[i].Name, p.Metrics[i].Value
		m.DataInterval = widen(name, m.Target != nil, stats.MeanDataError(s), m.Mean, m.CILow, m.CIHigh)
		if resampled := s.Companion(stats.Resampled); resampled != nil && resampled.Binary() && s.Binary() && !m.Delta {
			m.DataInterval = DataInterval{new(max(*m.DataCILow, min(m.CILow, 0))), new(min(*m.DataCIHigh, max(m.CIHigh, 1)))}
		}
	}
	for _, planned := range l.GetEstimates() {
		if i := slices.IndexFunc(p.Estimates, func(e Member[*Estimate]) bool { return e.Name == planned.GetName() }); i >= 0 {
			e := p.Estimates[i].Value
			e.DataInterval = widen(planned.GetName(), e.Target != nil, stats.EstimateDataError(planned, summaries), e.Value, e.CILow, e.CIHigh)
		}
	}
	if least == 0 || p.Replications == 0 {
		return
	}
	warn := func(format string, args ...any) {
		p.Warnings = append(p.Warnings, Warning{Code: dataCode, Message: fmt.Sprintf(format, args...)})
	}
	if least < enoughValues {
		warn("a sample has only %d values, which say little even of their own spread, so the data intervals may be too narrow; measure %d or more", least, enoughValues)
	}
	if failed := failedResamples(summaries); failed > 0 {
		warn("the model could not be built, or replications failed, on %d of %d resamples of its data; the data intervals leave those out, "+
			"and are too narrow, so measure more values", failed, stats.Sections)
	}
	if len(noisy) > 0 {
		warn("the data interval of %s is mostly the noise of too few replications, and may be several times too wide; run more", strings.Join(noisy, ", "))
	}
}

// failedResamples counts those in which every metric lacks more values than the original does.
func failedResamples(summaries []*stats.Summary) (failed int) {
	for i := range stats.Sections {
		lost, complete := true, false
		for _, s := range summaries {
			resampled, original := s.Companion(stats.Resampled).Section(i), s.Companion(stats.Original).Section(i)
			if resampled == nil || original == nil {
				return 0
			}
			if original.N() > 0 {
				lost = lost && resampled.Missing() > original.Missing()
				// A metric that only some replications have may lose a few by chance.
				complete = complete || s.Missing() == 0 || resampled.N() == 0 && original.N() >= enoughValues
			}
		}
		if lost && complete {
			failed++
		}
	}
	return failed
}
