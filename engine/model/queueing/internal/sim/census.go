package sim

import (
	"math"
	"math/bits"
)

// A census sums the stays so far of those present at one instant. It adds them
// in fixed point, finer than the clock's own rounding, so order cannot matter.
type census struct {
	waited, served fixed
	// present counts them, and service sums all that they need. Only views use these.
	present int64
	service float64
}

type fixed struct{ high, low uint64 }

// exponentAt returns the power of two that puts every duration up to now below 2⁶².
func exponentAt(now float64) int {
	_, exponent := math.Frexp(now)
	return 62 - exponent
}

func (c *census) add(s stay, service, now float64) {
	c.present++
	c.service += service
	c.waited.add(s.waited, now)
	c.served.add(s.served, now)
}

func (c *census) total(now float64) stay { return stay{c.waited.value(now), c.served.value(now)} }

func (f *fixed) add(x, now float64) {
	if x > 0 && !math.IsInf(now, 0) {
		var carry uint64
		f.low, carry = bits.Add64(f.low, uint64(math.Ldexp(min(x, now), exponentAt(now))), 0)
		f.high += carry
	}
}

func (f fixed) value(now float64) float64 {
	return math.Ldexp(math.Ldexp(float64(f.high), 64)+float64(f.low), -exponentAt(now))
}

func opening(b *stationBook) *census { return &b.opening }
func closing(b *stationBook) *census { return &b.closing }

// count takes a census of those at the stations.
func (l *loop) count(now float64, into *books, of func(*stationBook) *census) {
	for i := 0; i < l.crowd.used && l.err == nil; i++ {
		c := l.crowd.at(i)
		if c.state == absent || c.state == coming || c.state == away {
			continue
		}
		if c.state == forked {
			c.countOnce(of(&into.customers), stay{waited: now - c.fan.began}, now)
			continue
		}
		s := &l.stations[c.station]
		sofar := stay{c.visit.waited, c.visit.served - c.left}
		switch c.state {
		case serving:
			sofar.served += now - c.since
		case sharing:
			sofar = s.sharedSoFar(c, now)
		default:
			sofar.waited += now - c.since
		}
		of(&into.stations[c.station]).add(sofar, c.visit.served, now)
		if l.surplus != nil {
			c.countOnce(of(&into.customers), stay{sofar.waited, c.visit.served}, now)
		}
	}
}
