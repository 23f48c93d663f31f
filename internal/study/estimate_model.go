package study

import (
	"fmt"
	"math"

	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/numeric/expr"
	"github.com/croupier-sim/croupier/internal/numeric/stats"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// offerEstimates adds the model's own, except under a name that the study has given to something else.
func (p *point) offerEstimates(scope *spec.Scope) {
	l := &p.layout
	for _, offer := range p.description.Estimates {
		if _, isParam := scope.Param(offer.Name); isParam || l.index(offer.Name) >= 0 {
			continue
		}
		m := l.index(offer.Metric)
		e := estimate{name: offer.Name, unit: l.metrics[m].unit, offered: true}
		e.written = fmt.Sprintf("quantile(%s, %.12g)", spelt(offer.Metric+eachSuffix), offer.Share)
		e.formula = e.add(statistic{function: pb.Function_FUNCTION_QUANTILE, metric: m, each: true, level: offer.Share})
		l.estimates = append(l.estimates, e)
	}
}

// exactEstimate returns an estimate's closed form, or nil unless each of its statistics has one.
func (p *point) exactEstimate(e *estimate) *float64 {
	values := map[string]float64{}
	for i, s := range e.statistics {
		side, name := p, p.layout.metrics[s.metric].name
		if s.baseline && p.against != nil {
			side = p.against
		}
		x := side.exactStatistic(s, name)
		if x == nil {
			return nil
		}
		values[stats.StatisticName(i)] = *x
	}
	formula, err := expr.Parse(e.formula)
	if err != nil || len(values) == 0 {
		return nil
	}
	x, err := formula.Eval(func(name string) (float64, bool) {
		value, ok := values[name]
		return value, ok
	})
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		return nil
	}
	return &x
}

func (p *point) exactStatistic(s statistic, metric string) *float64 {
	switch quantile := p.description.Quantile; {
	case s.function == pb.Function_FUNCTION_UNSPECIFIED, s.function == pb.Function_FUNCTION_CONTROLLED:
		return p.exact(metric)
	case s.function == pb.Function_FUNCTION_QUANTILE && s.each && quantile != nil:
		return quantile(metric, s.level)
	}
	return nil
}
