package sim

import (
	"math"

	"github.com/croupier-sim/croupier/engine/model/internal/ticks"
	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
)

// A pace turns the arrivals of a process of rate 1 into those of a scheduled rate.
type pace struct {
	rate *system.Rate
	// count is the latest arrival's time in the process of rate 1, and step is where it fell.
	count float64
	step  int
}

// Begin starts a replication.
func (p *pace) Begin(uint64) { p.count, p.step = 0, 0 }

// next returns the time of the arrival that comes a gap after the latest, which was
// at now. It is +Inf if there is none.
func (p *pace) next(gap, now float64, scale ticks.Scale) float64 {
	p.count += gap
	return max(scale.Ticks(p.rate.Time(p.count, &p.step)), now)
}

// A pacedSource is what a source with a scheduled rate has in place of an interarrival.
type pacedSource struct {
	pace
	gaps reader
}

// newPacedSource returns nil unless a source has a scheduled rate.
func newPacedSource(spec *system.Source, open *opener) *pacedSource {
	if spec.Rate == nil {
		return nil
	}
	p := &pacedSource{pace: pace{rate: spec.Rate}}
	open.reader(&p.gaps, system.Draw{Distribution: system.Gaps(1)}, interarrivalStream(spec)...)
	open.opened = append(open.opened, &p.pace)
	return p
}

// expectPaced is expect for such a source.
func (l *loop) expectPaced(c *customer, s *source) {
	p := s.paced
	if s.Population > 0 {
		// Each member of a population starts a clock of their own on leaving.
		p.count = p.rate.Expected(l.time())
	}
	if at := p.next(p.gaps.Next(), l.now, l.sys.Scale); math.IsInf(at, 1) {
		l.crowd.put(c)
	} else {
		l.calendar.schedule(c, at, arrivalRank)
	}
}

// arrive fills a line's block with the next arrivals, and returns the last one's time.
func (l *line) arrive(now float64, n int) float64 {
	b := l.block
	if l.pace.rate == nil {
		return b.arrive(&l.interarrival, now, n)
	}
	b.time, b.before = resize(b.time, n), b.before[:0]
	l.interarrival.Fill(b.time)
	for i, gap := range b.time {
		now = l.pace.next(gap, now, l.sys.Scale)
		b.time[i] = now
	}
	return now
}

// paces reports whether a line can take a source's scheduled rate. It cannot end
// a run by count whose arrivals run out first.
func paces(sys *system.System, source *system.Source) bool {
	return source.Rate != nil && (sys.Customers == 0 || source.Rate.Mean() > 0)
}
