package runner

import (
	"slices"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/internal/numeric/stats"
)

// A runner holds back heldValues single values in all, and at least leastHeld of each metric.
const heldValues, leastHeld = 1 << 18, 1 << 12

// A pool gathers the single values behind one metric. A replication's values count
// only once it has succeeded, so they are held back until then.
type pool struct {
	// metric and path lead from an outcome's summaries to the one that holds the values.
	metric int
	path   []stats.Companion

	accumulator *stats.Accumulator
	// used is set while the accumulator has values.
	used bool
	held []float64
	// spilled is set once the replication in hand has given too many values to hold.
	// The accumulator then has its values alone, and those before it are in earlier.
	spilled bool
	earlier stats.Summary
}

// singles are the metrics whose single values a simulator's kernel gives, and the pools of each.
type singles struct {
	metrics []int
	pools   [][]*pool
	// most is how many values a pool may hold back.
	most int
}

// poolAllSingles has the point and the baseline feed a metric, or the companion of it at path.
func (r *Runner) poolAllSingles(c Carried, path ...stats.Companion) {
	r.poolSingles(r.point, c.Metric, c.Metric, path...)
	r.poolSingles(r.baseline, c.Baseline, c.Metric, append(slices.Clip(path), stats.Baseline)...)
}

// poolSingles has a simulator feed the values behind its metric own to the Each of
// one of the job's metrics, or of the companion of it at path, if that is carried.
func (r *Runner) poolSingles(from *simulator, own, metric int, path ...stats.Companion) {
	p := &pool{metric: metric, path: append(slices.Clip(path), stats.Each), accumulator: r.accumulators[metric]}
	for _, c := range p.path {
		p.accumulator = p.accumulator.Companion(c)
	}
	if p.accumulator == nil {
		return
	}
	s := &from.singles
	i := slices.Index(s.metrics, own)
	if i < 0 {
		i, s.metrics, s.pools = len(s.metrics), append(s.metrics, own), append(s.pools, nil)
	}
	s.pools[i], s.most = append(s.pools[i], p), max(heldValues/len(s.metrics), leastHeld)
	r.pools = append(r.pools, p)
}

// ask tells a kernel that has just been made what is wanted of it.
func (s *singles) ask(k engine.Kernel) {
	if len(s.metrics) == 0 {
		return
	}
	k.(engine.Itemizer).Itemize(s.metrics, func(i int, replication uint64, values []float64) {
		for _, p := range s.pools[i] {
			p.add(replication, values, s.most)
		}
	})
}

// drop forgets the values of a replication that was not kept.
func (s *singles) drop() {
	for _, pools := range s.pools {
		for _, p := range pools {
			p.drop()
		}
	}
}

// settleSingles follows each block, which with pools is one replication at most.
func (r *Runner) settleSingles(replication uint64, done int) {
	for _, p := range r.pools {
		if done > 0 && len(r.point.skipped) == 0 {
			p.keep(replication)
		} else {
			p.drop()
		}
	}
}

func (p *pool) add(replication uint64, values []float64, most int) {
	if !p.spilled && len(p.held)+len(values) <= most {
		p.held = append(p.held, values...)
		return
	}
	if !p.spilled {
		if p.used {
			p.earlier.Merge(p.accumulator.Take())
		}
		p.keep(replication)
		p.spilled = true
	}
	p.accumulator.AddWithin(p.section(replication), values)
}

// section returns a number whose remainder is the section of a replication's values.
func (p *pool) section(replication uint64) uint64 {
	if p.path[0] != stats.Resampled && p.path[0] != stats.Original {
		return replication
	}
	resample, _ := stats.ResampleOf(replication)
	return uint64(resample)
}

func (p *pool) keep(replication uint64) {
	p.accumulator.AddWithin(p.section(replication), p.held)
	p.held, p.used, p.spilled = p.held[:0], true, false
}

func (p *pool) drop() {
	if p.spilled {
		p.accumulator.Take()
		p.used = false
	}
	p.held, p.spilled = p.held[:0], false
}

// complete adds the earlier values to the summaries that have just been taken.
func (p *pool) complete(summaries []*stats.Summary) {
	s := summaries[p.metric]
	for _, c := range p.path {
		s = s.Companion(c)
	}
	s.Merge(&p.earlier)
	p.earlier, p.used = stats.Summary{}, false
}
