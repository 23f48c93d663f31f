package study

import (
	"slices"
	"strconv"
	"strings"

	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/study/runner"
)

// pendingDelta, followed by an estimate's index, stands in a formula for that estimate's delta.
const pendingDelta = "delta"

// addEstimateDelta returns the index of an estimate's delta, or -1 if it can have none.
func (l *layout) addEstimateDelta(of int) int {
	if !l.compared || of < 0 || l.estimates[of].compares {
		return -1
	}
	stem := &l.estimates[of]
	if i := l.estimateIndex(stem.name + deltaSuffix); i >= 0 {
		return i
	}
	stem.named = true
	l.estimates = append(l.estimates, estimate{
		name: stem.name + deltaSuffix, unit: stem.unit, formula: pendingDelta + strconv.Itoa(of),
		delta: true, compares: true, offered: stem.offered, named: true,
	})
	return len(l.estimates) - 1
}

// noDeltaRemedy is for an estimate whose delta was named, and which has none.
func (l *layout) noDeltaRemedy() string {
	if !l.compared {
		return baselineRemedy
	}
	return "that estimate rests on a delta already, so use it as it is"
}

// addEstimateDeltas adds one for each estimate that the study asks for.
func (l *layout) addEstimateDeltas(place *spec.Node) error {
	for i := range len(l.estimates) {
		e := l.estimates[i]
		if e.wanted() && l.addEstimateDelta(i) >= 0 && l.index(e.name+deltaSuffix) >= 0 {
			return place.Errorf("the comparison adds the estimate %q, but the study has a metric of that name", e.name+deltaSuffix).Hint("rename one of them")
		}
	}
	return nil
}

// linkEstimates writes each pending delta out, as the estimate less the baseline's.
// Both are then formulas over the same sections, which pairs them.
func (p *point) linkEstimates(base *point, place *spec.Node) error {
	l := &p.layout
	for i := range l.estimates {
		e := &l.estimates[i]
		if !e.compares {
			continue
		}
		formula, err := rename(e.formula, func(name string) (string, error) {
			index, pending := strings.CutPrefix(name, pendingDelta)
			switch {
			case !pending:
				return name, nil
			case base == p:
				return "0", nil
			}
			of, _ := strconv.Atoi(index) // addEstimateDelta wrote it.
			return e.includeDelta(l.estimates[of], l, &base.layout, place)
		})
		if err != nil {
			return place.Wrap(err)
		}
		e.formula = formula
	}
	return nil
}

func (e *estimate) includeDelta(of estimate, own, base *layout, place *spec.Node) (string, error) {
	const remedy = "use only metrics that both have"
	i := base.estimateIndex(of.name)
	if i < 0 {
		return "", place.Errorf("the baseline has no estimate %q to compare with", of.name).Hint(remedy)
	}
	theirs := base.estimates[i]
	theirs.statistics = slices.Clone(theirs.statistics)
	for j := range theirs.statistics {
		s := &theirs.statistics[j]
		name := base.metrics[s.metric].name
		s.metric, s.baseline = own.index(name), true
		lacking := own.adoptControls(s)
		if s.metric < 0 {
			lacking = name
		}
		if lacking != "" {
			return "", place.Errorf("the baseline's estimate %q uses the metric %q, which the point lacks", of.name, lacking).Hint(remedy)
		}
	}
	x, err := e.include(of)
	if err != nil {
		return "", err
	}
	y, err := e.include(theirs)
	return "(" + x + " - " + y + ")", err
}

// carried tells the runner what the estimates need of each metric.
func (p *point) carried() (carried []runner.Carried) {
	for i, carry := range p.layout.carries() {
		if carry == nil {
			continue
		}
		c := runner.Carried{Metric: i, Carry: carry, Controls: p.layout.controlSets(carry)}
		if p.against != nil {
			c.Baseline = p.against.layout.index(p.layout.metrics[i].name)
			c.BaselineControls = p.against.layout.controlSets(carry.GetBaseline())
		}
		carried = append(carried, c)
	}
	return carried
}
