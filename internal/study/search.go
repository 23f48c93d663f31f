package study

import (
	"math"
	"slices"
	"strconv"

	"github.com/croupier-sim/croupier/engine"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// searchOf returns nil unless a model has warmup: auto.
func searchOf(model engine.Model) *engine.Search {
	if seeker, ok := model.(engine.Seeker); ok {
		return seeker.Search()
	}
	return nil
}

// roundHorizon keeps two digits, which are enough and read better. With a period it
// rounds up instead, until half of the warm-up is a whole number of periods.
func roundHorizon(horizon, period float64) float64 {
	if unit := 8 * period; unit > 0 {
		return math.Ceil(horizon/unit) * unit
	}
	horizon, _ = strconv.ParseFloat(strconv.FormatFloat(horizon, 'e', 1, 64), 64)
	return horizon
}

// planSearch says how a point's window is to be found, if it is. A baseline runs
// on the point's window, so the search starts where both can and heeds the deltas.
func (s *Study) planSearch(p *point) error {
	own := searchOf(p.model)
	if own == nil {
		return nil
	}
	horizon, period, l := own.Horizon, own.Period, &p.layout
	if p.against != nil {
		base := searchOf(p.against.model)
		horizon, period = max(horizon, base.Horizon), max(period, base.Period)
	}
	horizon = roundHorizon(horizon, period)
	at := s.root.Get("model").Get("warmup")
	if !(horizon > 0 && horizon < math.MaxFloat64/(1<<20)) {
		return at.Errorf("the model's durations are too long for warmup: auto to lengthen the run").Hint("use a larger unit of time")
	}
	indexes := make(map[string]uint32, len(l.metrics))
	for i, m := range l.metrics {
		indexes[m.name] = uint32(i)
	}
	find := func(names ...string) (found []uint32) {
		for _, name := range names {
			if i, ok := indexes[name]; ok {
				found = append(found, i)
			}
		}
		return found
	}
	p.search = &pb.Search{
		Horizon: horizon, Levels: find(own.Levels...), Backlogs: find(own.Backlogs...),
		Unstable: slices.ContainsFunc(p.description.Warnings, func(w engine.Warning) bool { return w.Code == engine.Unstable }),
	}
	for _, m := range p.decisive() {
		name := l.metrics[m].name
		if slices.Contains(own.Totals, name) {
			return at.Errorf("the study decides by %q, which grows with the length of the run, and warmup: auto chooses that length", name).
				Hint("aim at a share, a rate or a mean, or give warmup and horizon as times")
		}
		p.search.Metrics = append(p.search.Metrics, uint32(m))
		if slices.Contains(own.Tallies, name) {
			p.search.Backlogs = append(p.search.Backlogs, uint32(m))
		}
		if p.against != nil {
			p.search.Metrics = append(p.search.Metrics, find(name+deltaSuffix)...)
		}
	}
	if len(p.search.GetMetrics()) == 0 {
		p.search.Metrics = p.search.GetLevels()
	}
	return nil
}

// within returns a copy of a point, and of its baseline, with the given window.
func (p *point) within(warmup, horizon float64) *point {
	q := *p
	q.model = p.model.(engine.Seeker).Within(warmup, horizon)
	if p.resample != nil {
		q.resample = func(i int) engine.Model {
			if model := p.resample(i); model != nil {
				return model.(engine.Seeker).Within(warmup, horizon)
			}
			return nil
		}
	}
	if p.against != nil {
		q.against = p.against.within(warmup, horizon)
	}
	return &q
}
