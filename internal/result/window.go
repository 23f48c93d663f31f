package result

import (
	"fmt"
	"math"
	"slices"

	"github.com/croupier-sim/croupier/internal/numeric/stats"
)

const (
	// A bias under leastBias of the mean is let pass, unless the precision asked for is as fine.
	leastBias = 0.001
	// In a model without chance, where the window ends within a cycle is no fault. It may move the mean by edgeBias.
	edgeBias = 0.01
	// periodRemedy ends the advice on a window that the study gave.
	periodRemedy = ", or set steady_state: false if the run is a period that really starts and ends so"
)

// warnOfWindow warns of a metric that the start of the run, or its end, has biased.
// Only the metrics that a study decides by have checks.
func (p *Point) warnOfWindow(name string, m *Metric, s *stats.Summary) {
	drift, cut := s.Companion(stats.Drift), s.Companion(stats.Cut)
	// A queue that grows without bound has had its warning.
	if drift == nil && cut == nil || slices.ContainsFunc(p.Warnings, func(w Warning) bool { return w.Code == "unstable" }) {
		return
	}
	mean, negligible := s.Mean(), leastBias*math.Abs(s.Mean())
	if m.Target != nil && m.Target.Wanted.Valid() {
		negligible = min(negligible, float64(m.Target.Wanted)/2)
	}
	if s.Min() == s.Max() {
		negligible = edgeBias * math.Abs(mean)
	}
	if m.Derived && m.Exact == 0 {
		// A sum whose terms cancel is left with their rounding.
		for _, other := range p.Metrics {
			if other.Value.Exact.Valid() {
				negligible = max(negligible, rounding*math.Abs(float64(other.Value.Exact)))
			}
		}
	}
	warn := func(code, format string, args ...any) {
		p.Warnings = append(p.Warnings, Warning{Code: code, Metric: new(name), Message: name + fmt.Sprintf(format, args...)})
	}

	// Values that have missed their rare large ones understate their own spread.
	chance := stats.Chance(s)
	if !stats.NearNormal(s) {
		chance *= 2
	}
	off := mean - float64(m.Exact)
	switch {
	case drift == nil:
	case s.Min() < s.Max() && math.Abs(off) > max(chance, negligible):
		warn("not_steady", " is %s from its exact steady-state value of %.4g, which is %.0f standard errors; "+p.steadyRemedy(),
			signed(off, float64(m.Exact)), float64(m.Exact), math.Abs(off)/stats.Mean{Of: s}.StandardError())
	case math.Abs(drift.Mean()) > max(stats.Chance(drift), 2*negligible):
		warn("not_steady", " still drifts, by %s from the first half of the window to the second; "+p.steadyRemedy(),
			signed(drift.Mean(), mean))
	}
	// What was cut off counts only as far as it is known, so a model's own metric that falls shows nothing.
	if cut != nil && (m.Derived || cut.Mean() > 0) && math.Abs(cut.Mean()) > max(stats.Chance(cut), negligible, float64(m.CIHigh-m.CILow)/2) {
		warn("censored", " would move by about %s if what the horizon cut off were counted; lengthen the run"+periodRemedy, signed(cut.Mean(), mean))
	}
}

// signed writes a change, with its share of a whole if that is not 0.
func signed(change, whole float64) string {
	if share := 100 * change / math.Abs(whole); math.Abs(share) < 1000 {
		return fmt.Sprintf("%+.3g (%+.3g%%)", change, share)
	}
	return fmt.Sprintf("%+.3g", change)
}
