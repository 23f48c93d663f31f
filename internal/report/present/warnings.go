package present

import (
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/internal/result"
)

// IsBest says whether a point is the study's best.
func IsBest(r *result.Result, point int) bool {
	return r.Best != nil && r.Best.Point != nil && *r.Best.Point == point
}

// MetricOf gives "" for a warning about no single metric.
func MetricOf(w result.Warning) string {
	if w.Metric == nil {
		return ""
	}
	return *w.Metric
}

// aboutOwnFit says that a warning is about a distribution fitted to one of the
// point's metrics. Unlike an input's fit, that casts no doubt on any estimate.
func aboutOwnFit(p *result.Point, w result.Warning) bool {
	if w.Code != "poor_fit" || w.Metric == nil {
		return false
	}
	m, found := p.Metrics.Get(*w.Metric)
	return found && m.Fits != nil
}

// Warnings gives those of a point's warnings that people are shown as such.
// An eliminated point was stopped early on purpose, so what only asks for more replications is left out.
func Warnings(p *result.Point) []result.Warning {
	return slices.DeleteFunc(slices.Clone(p.Warnings), func(w result.Warning) bool {
		return aboutOwnFit(p, w) || p.State == result.Eliminated && (w.Code == result.Constant || w.Code == result.FewValues)
	})
}

// FitRemarks gives the rest, which are plain lines beside the fits.
func FitRemarks(p *result.Point) []result.Warning {
	return slices.DeleteFunc(slices.Clone(p.Warnings), func(w result.Warning) bool { return !aboutOwnFit(p, w) })
}

// Sentence lets a message stand alone. It keeps the case of a name at the start.
func Sentence(message string) string {
	if rest, found := strings.CutPrefix(message, "a "); found {
		message = "A " + rest
	}
	return message + "."
}
