package study

import (
	"fmt"
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/croupier-sim/croupier/internal/numeric/stats"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// A conversion turns batches of an earlier layout into those that a point would
// give under its present one. It passes on whatever else a summary holds.
type conversion struct {
	now, was *pb.Layout
	// obstacle is why no batch can be converted, or "".
	obstacle string
	// sources holds each metric's index in was.
	sources []int
	// watched marks the metrics that carry the model's checks, if it has any.
	watched []bool
	// newlyWatched names one that did not before, or is "".
	newlyWatched string
	// skipsDiffer says that a replication which was skipped might not be now.
	skipsDiffer bool
}

func (c *continuation) conversion(now, was *pb.Layout) *conversion {
	sameBaselines, sameDerive := c.sameBaselines(), c.sameDerive()
	v := &conversion{now: now, was: was, skipsDiffer: c.was.GetSkipFailures() && (!c.skipFailures || !sameBaselines || c.modelChange() != "")}
	if c.root.Has("compare") && !sameBaselines {
		v.obstacle = "the baseline has changed"
		return v
	}
	byName := map[string]int{}
	for i, m := range was.GetMetrics() {
		byName[m.GetName()] = i
	}
	watchedNow, watchedBefore := decisive(c.now, now), decisive(c.was, was)
	for _, m := range now.GetMetrics() {
		name := m.GetName()
		old, had := byName[name]
		switch {
		case !had || !sameMeasure(m, was.GetMetrics()[old]):
			v.obstacle = fmt.Sprintf("it does not have the metric %q", name)
		case m.GetDerived() && !sameDerive:
			v.obstacle = "derive has changed"
		case m.GetSketched() && !was.GetMetrics()[old].GetSketched():
			v.obstacle = fmt.Sprintf("it did not keep the distribution of %q", name)
		case was.GetMetrics()[old].GetCarry() == nil && stats.Dispensable(now, m): // An older release did the work.
		case !covers(was.GetMetrics()[old].GetCarry(), m.GetCarry()):
			v.obstacle = fmt.Sprintf("it did not keep what the estimates or intervals need of %q", name)
		}
		watched := !m.GetDelta() && (watchedNow[name] || watchedNow[name+deltaSuffix])
		if watched && !watchedBefore[name] && !watchedBefore[name+deltaSuffix] {
			v.newlyWatched = name
		}
		v.sources, v.watched = append(v.sources, old), append(v.watched, watched)
	}
	return v
}

// sameMeasure compares all that a plan says of two metrics, except how they are
// shown, whether they are sketched, and what they carry.
func sameMeasure(a, b *pb.Metric) bool {
	a = proto.CloneOf(a)
	a.Unit, a.Headline, a.Fitted, a.Sketched = b.GetUnit(), b.GetHeadline(), b.GetFitted(), b.GetSketched()
	a.Carry = b.GetCarry()
	if a.GetObserved() != nil {
		a.Observed.Asked = b.GetObserved().GetAsked()
	}
	return proto.Equal(a, b)
}

// covers reports whether summaries that carry was hold all that now asks for.
func covers(was, now *pb.Carry) bool {
	if now == nil || was == nil {
		return now == nil
	}
	lost := slices.ContainsFunc(now.GetCrosses(), func(c *pb.Cross) bool { return !stats.HasCross(was, c.GetColumns()) })
	return !lost && (was.GetSections() || !now.GetSections()) && (now.GetTails() == 0 || now.GetTails() == was.GetTails()) &&
		covers(was.GetEach(), now.GetEach()) && covers(was.GetBaseline(), now.GetBaseline()) && covers(was.GetResampled(), now.GetResampled())
}

// trim drops from a summary what carry does not ask for.
func trim(s *pb.Summary, carry *pb.Carry) {
	if s == nil {
		return
	}
	if !carry.GetSections() {
		s.Sections = nil
	}
	if carry.GetTails() == 0 {
		s.Tails = nil
	}
	crosses := s.GetCrosses()
	s.Crosses = nil
	for _, wanted := range carry.GetCrosses() {
		if i := slices.IndexFunc(crosses, func(c *pb.CrossSums) bool { return slices.Equal(c.GetColumns(), wanted.GetColumns()) }); i >= 0 {
			s.Crosses = append(s.Crosses, crosses[i])
		}
	}
	kept := func(companion *pb.Summary, c *pb.Carry) *pb.Summary {
		if c == nil {
			return nil
		}
		trim(companion, c)
		return companion
	}
	s.Each, s.Baseline, s.Resampled = kept(s.GetEach(), carry.GetEach()), kept(s.GetBaseline(), carry.GetBaseline()), kept(s.GetResampled(), carry.GetResampled())
	s.Original = kept(s.GetOriginal(), carry.GetResampled())
	if carry.GetResampled() == nil {
		s.Shift = nil
	}
}

// decisive returns the names of the targets and of best's figures, and of the metrics behind those.
func decisive(plan *pb.Plan, l *pb.Layout) map[string]bool {
	names := map[string]bool{}
	for _, name := range judged(plan.GetBest()) {
		names[name] = true
	}
	add := func(metric uint32) {
		if int(metric) < len(l.GetMetrics()) {
			names[l.GetMetrics()[metric].GetName()] = true
		}
	}
	for _, t := range l.GetGoal().GetTargets() {
		if e := t.GetEstimate(); e != nil {
			names[e.GetName()] = true
		} else {
			add(t.GetMetric())
		}
	}
	for _, e := range l.GetEstimates() {
		for _, s := range e.GetStatistics() {
			if names[e.GetName()] {
				add(s.GetMetric())
			}
		}
	}
	return names
}

// apply returns the converted batch, or why there is none.
func (v *conversion) apply(b *pb.Batch) (*pb.Batch, string) {
	summaries := b.GetSummaries()
	checked := func(s *pb.Summary) bool { return s.GetDrift() != nil || s.GetCut() != nil }
	complete := func(s *pb.Summary) bool { return s.GetMissing() == 0 }
	switch {
	case v.obstacle != "":
		return nil, v.obstacle
	case len(summaries) != len(v.was.GetMetrics()):
		return nil, "its sums are damaged"
	case v.newlyWatched != "" && slices.ContainsFunc(summaries, checked):
		return nil, fmt.Sprintf("it did not check the window of %q", v.newlyWatched)
	case v.skipsDiffer && !slices.ContainsFunc(summaries, complete):
		return nil, "it may have skipped replications that this study would not"
	}
	converted := &pb.Batch{First: b.GetFirst(), Count: b.GetCount(), Ignored: b.GetIgnored()}
	for i, m := range v.now.GetMetrics() {
		s := summaries[v.sources[i]]
		if !m.GetSketched() && s.GetSketch() != nil {
			s = proto.CloneOf(s)
			s.Sketch = nil
		}
		if !v.watched[i] && checked(s) {
			s = proto.CloneOf(s)
			s.Drift, s.Cut = nil, nil
		}
		if !proto.Equal(m.GetCarry(), v.was.GetMetrics()[v.sources[i]].GetCarry()) {
			s = proto.CloneOf(s)
			trim(s, m.GetCarry())
		}
		converted.Summaries = append(converted.Summaries, s)
	}
	for _, t := range v.now.GetGoal().GetTargets() {
		s, bounds := converted.Summaries[t.GetMetric()], t.GetBounds()
		if bounds != nil && s.GetN() > 0 && (s.GetMin() < bounds.GetLow() || s.GetMax() > bounds.GetHigh()) {
			return nil, fmt.Sprintf("it has values of %q outside the bounds", v.now.GetMetrics()[t.GetMetric()].GetName())
		}
	}
	return converted, ""
}
