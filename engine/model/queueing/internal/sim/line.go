package sim

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/croupier-sim/croupier/engine/model/internal/draw"
	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
	"github.com/croupier-sim/croupier/engine/random"
)

// Customers pass down a line in blocks, which grow from firstBlock to fullBlock.
const firstBlock, fullBlock = 64, 512

// leastLimit is the least limit on customers or events that a line can keep to,
// since it counts them only between blocks.
const leastLimit = 16 * fullBlock

// lineFeatures are those that the recurrence supports.
const lineFeatures = system.RateSchedules | system.Measures

// lineOf returns the stations in the order visited, if one plain source feeds a
// line of first-come stations that lose nobody. Otherwise it returns nil.
func lineOf(sys *system.System) []int {
	if !sys.Features.Within(lineFeatures) || len(sys.Sources) != 1 || min(sys.MaxCustomers, sys.MaxEvents) < leastLimit {
		return nil
	}
	source := &sys.Sources[0]
	if !neverNegative(source.Interarrival) && !paces(sys, source) || source.Batch.Distribution != nil || source.Population > 0 ||
		slices.ContainsFunc(sys.Stations, func(s system.Station) bool { return s.Population > 0 }) {
		return nil
	}
	var order []int
	for next := source.To; len(next.Stations) > 0; {
		s := &sys.Stations[next.Stations[0]]
		if len(next.Stations) > 1 || next.Leaves > 0 || len(order) == len(sys.Stations) ||
			s.Discipline != system.FCFS || s.Capacity != system.Unlimited || s.Patience.Distribution != nil ||
			!neverNegative(*system.ForClass(s.Service, source.Class)) {
			return nil
		}
		order, next = append(order, next.Stations[0]), *system.ForClass(s.Next, source.Class)
	}
	// The end of a run by count is not known until the last station has reached it.
	if sys.Customers > 0 && len(order) > 1 {
		return nil
	}
	return order
}

func neverNegative(d system.Draw) bool {
	if d.Distribution == nil {
		return false
	}
	low, _ := d.Support()
	return low >= 0
}

// A line simulates by the waiting-time recurrence, a station at a time.
type line struct {
	sys          *system.System
	books        *books
	interarrival draw.Reader
	// pace has no rate unless the source's follows a schedule. The gaps are then of rate 1.
	pace   pace
	stages []stage
	// measures is nil unless the study has some.
	measures *lineMeasures
	// block is the customers on their way, and spare is room to reorder them.
	block, spare *block
	// half is the first half of window.
	window, half window
}

// A window is the measured span of a replication.
type window struct {
	// open is below 0 when there is no warm-up.
	open, close float64
	// quota is how many more departures close it. Below 0 none do.
	quota int64
	// atOpen and atClose count those present at its ends.
	atOpen, atClose int64
}

// A backlog bounds from below those present. The recurrence works out departures
// long before they are due, and until one is due nobody behind it has left.
type backlog struct {
	arrived, departed int64
	// Fewer than ahead customers have left before the time due.
	ahead int64
	due   float64
}

// after takes a block's departures, and returns the bound at its last arrival.
func (b *backlog) after(arrivals int, departures []float64, now float64) (present int64) {
	b.arrived += int64(arrivals)
	b.departed += int64(len(departures))
	if now < b.due {
		return b.arrived - b.ahead
	}
	if n := len(departures); n > 0 {
		b.ahead, b.due = b.departed, departures[n-1]
	}
	return 0
}

func newLine(sys *system.System, order []int, streams random.Streams, b *books) *line {
	source := &sys.Sources[0]
	l := &line{sys: sys, books: b, block: &block{}, spare: &block{}, measures: newLineMeasures(sys)}
	gaps := source.Interarrival.Distribution
	if source.Rate != nil {
		gaps, l.pace.rate = system.Gaps(1), source.Rate
	}
	l.interarrival = draw.NewReader(gaps, streams.Named(interarrivalStream(source)...), 0)
	for _, i := range order {
		s := &sys.Stations[i]
		entry := min(source.Class, len(s.Service)-1)
		service := draw.NewReader(s.Service[entry].Distribution, streams.Named(serviceStream(sys, s, entry)...), 0)
		l.stages = append(l.stages, stage{servers: s.Servers, station: i, service: service})
	}
	return l
}

func (l *line) simulate(ctx context.Context, replication uint64) error {
	l.begin(replication)
	var g guard
	var b backlog
	for now, size, last := 0.0, firstBlock, false; !last; size = min(2*size, fullBlock) {
		now = l.arrive(now, size)
		l.block.cut(l.window.close)
		arrivals := len(l.block.time)
		last = arrivals < size || math.IsInf(now, 1)
		ends, inService := l.pass(last)
		present := max(l.window.atClose, inService)
		if now <= l.window.close {
			present = max(present, b.after(arrivals, l.block.time, now))
		}
		if max(l.window.atOpen, present) > l.sys.MaxCustomers {
			return tooManyCustomers(l.sys, min(now, l.window.close))
		}
		if err := g.check(ctx, l.sys, int64(arrivals)+ends, min(now, l.window.close), present); err != nil {
			return err
		}
	}
	l.closeBooks(l.books, &l.window)
	if early := l.books.early; early != nil {
		for i := range l.stages {
			l.halve(&l.stages[i])
		}
		l.closeBooks(early, &l.half)
	}
	return nil
}

func (l *line) closeBooks(b *books, w *window) {
	if len(l.stages) == 1 {
		b.whole = b.stations[l.stages[0].station].account
	}
	b.classes[l.sys.Sources[0].Class], b.end = b.whole, w.close
}

// accountEarly books the block in the window's first half, before it is booked
// in the whole. The two books are the same until a block passes the middle, so
// only the blocks about the middle cost anything.
func (l *line) accountEarly(s *stage) {
	b, n := l.block, len(l.block.time)
	if n == 0 || !s.halved && b.time[n-1] <= l.half.close && (l.half.quota < 0 || l.earlyQuota() > int64(n)) {
		return
	}
	l.halve(s)
	if b.arrival[0] <= l.half.close || s.servers > 1 && slices.Min(b.arrival[:n]) <= l.half.close {
		s.account(b, &l.half, &l.books.early.stations[s.station])
	}
}

// earlyQuota returns how many more departures close the first half of a run by count.
func (l *line) earlyQuota() int64 { return l.window.quota - l.sys.Customers + l.half.quota }

// halve parts a stage's early book from its whole one, unless that has been done.
func (l *line) halve(s *stage) {
	if s.halved {
		return
	}
	s.halved, l.books.early.stations[s.station] = true, l.books.stations[s.station]
	if l.half.quota > 0 {
		l.half.quota = l.earlyQuota()
	}
}

func (l *line) begin(replication uint64) {
	l.books.clear()
	l.interarrival.Begin(replication)
	l.pace.Begin(replication)
	for i := range l.stages {
		l.stages[i].begin(replication)
	}
	l.window = window{open: -1, close: l.sys.Horizon, quota: -1}
	if l.sys.Warmup > 0 {
		l.window.open = l.sys.Warmup
	}
	if l.sys.Customers > 0 {
		l.window.quota = l.sys.Customers
	}
	if l.books.early != nil {
		l.books.early.clear()
		time, departures := middle(l.sys)
		l.half = window{open: l.window.open, close: time, quota: cmp.Or(departures, -1)}
	}
}

// pass takes the block down the line, and returns how many services end and
// how many it leaves in service.
func (l *line) pass(last bool) (ends, inService int64) {
	// A lone station's sums are the whole system's, so nothing need be carried on.
	carry := len(l.stages) > 1 || l.books.responses != nil || l.books.singles != nil || l.measures != nil
	if carry {
		l.block.beginStays()
	}
	for i := range l.stages {
		s := &l.stages[i]
		if s.servers == 1 {
			s.serveSingly(l.block)
		} else {
			s.serveTogether(l.block, l.spare, last)
			l.block, l.spare = l.spare, l.block
			inService += int64(len(s.serving))
		}
		if l.books.early != nil {
			l.accountEarly(s)
		}
		l.block.keep(s.account(l.block, &l.window, &l.books.stations[s.station]))
		ends += int64(len(l.block.time))
		if carry {
			l.block.addStays()
		}
		if t := l.books.singles.station(s.station); t != nil {
			l.tapBlock(t)
		}
	}
	if l.books.singles != nil {
		l.books.singles.depart(l.sys.Sources[0].Class, l.block.before[l.block.firstAfter(l.window.open):]...)
	}
	if l.measures != nil {
		l.score()
	}
	for i, before := range l.block.before {
		if l.block.time[i] > l.window.open {
			l.books.whole.add(before)
			if l.books.early != nil && l.block.time[i] <= l.half.close {
				l.books.early.whole.add(before)
			}
			if l.books.responses != nil {
				l.books.responses.add(before.waited + before.served)
			}
		}
	}
	return ends, inService
}
