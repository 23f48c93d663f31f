package result

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// Skewed is the code of the warning that a point's skewness kept best from ruling points out.
const Skewed = "skewed"

// falseSkew is about how often a study of normal values shows a clear skewness.
const falseSkew = 0.01

// skewScore is the skewness over the standard error that it has for normal values.
func (e entry) skewScore() float64 {
	if e.count < 3 {
		return 0
	}
	return e.skewness / math.Sqrt(6*(e.count-2)/((e.count+1)*(e.count+3)))
}

// markSkewed marks the points with too few values for their skewness. Below about
// 100 values, normal ones would often be marked by chance. So the skewness must also
// be clear, in the point's own values or in those of the study's points on average.
func (c *column) markSkewed() {
	var squares, varying float64
	for _, e := range c.entries {
		if score := e.skewScore(); score != 0 {
			squares, varying = squares+score*score, varying+1
		}
	}
	overall, alone := -mathext.NormalQuantile(falseSkew/2), -mathext.NormalQuantile(falseSkew/2/max(varying, 1))
	widespread := squares > overall*overall*varying
	for i := range c.entries {
		e := &c.entries[i]
		e.skewed = e.count < e.trustedFrom && (widespread || math.Abs(e.skewScore()) > alone)
	}
}

// warnOfSkew warns of the skewed points whose bounds would have ruled a candidate
// out, given the bar that the others set. Elsewhere the skewness changed nothing.
func (c *column) warnOfSkew(points []Point, candidates []int, bar float64) {
	worst := math.Inf(-1)
	for _, i := range candidates {
		if low := c.entries[i].low; low > worst {
			worst = low
		}
	}
	for i, e := range c.entries {
		rulesOut := whyUnranked(points[i].State, e) == "" && points[i].Feasibility() == Holds && e.high < worst
		ruledOut := e.skewness < 0 && e.low > bar && points[i].Feasibility() != Broken
		if e.skewed && (rulesOut || ruledOut) {
			points[i].warnSkewed(c.name, e, "best rules fewer points out")
		}
	}
}

func (p *Point) warnSkewed(name string, e entry, consequence string) {
	if !p.Warns(Skewed, name) {
		p.warn(Skewed, name, "%s is too skewed (%.2g) for %.0f values to bound its mean, so %s; run %.0f replications or more",
			name, math.Abs(e.skewness), e.count, consequence, e.trustedFrom*float64(p.Replications)/e.count)
	}
}

// BestCaveat gives words to follow a verdict on the best point's rivals, or "".
func (r *Result) BestCaveat() string {
	if r.Best.Within != nil {
		return "" // A race waits for the values that it needs.
	}
	warned := map[string]bool{}
	for i := range r.Points {
		for _, code := range []string{Skewed, FewValues, WrongControl, Constant} {
			warned[code] = warned[code] || r.Points[i].Warns(code, r.Best.Metric)
		}
	}
	switch {
	case warned[WrongControl]:
		return ", but a control's stated mean is contradicted at some points"
	case warned[Skewed]:
		return ", as the values are too skewed for their count"
	case warned[FewValues]:
		return ", as too few values lie in the tail at some points"
	case warned[Constant] && len(r.Best.Candidates) < len(r.Points):
		return ", but the metric never varied at some points, where a rare event could change the answer"
	}
	return ""
}
