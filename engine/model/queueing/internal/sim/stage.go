package sim

import (
	"slices"
	"sort"

	"github.com/croupier-sim/croupier/engine/model/internal/draw"
)

// A block is consecutive customers at one station of a line, by columns.
type block struct {
	// time is when each arrives, and once they are served, when each departs.
	time []float64
	// arrival, start and service describe the visit just served.
	arrival, start, service []float64
	// before sums each one's visits so far. It is empty if nobody needs it.
	before []stay
}

func resize[T any](column []T, n int) []T { return slices.Grow(column[:0], n)[:n] }

// arrive fills the block with the next arrivals, and returns the last one's time.
func (b *block) arrive(interarrival *draw.Reader, now float64, n int) float64 {
	b.time, b.before = resize(b.time, n), b.before[:0]
	interarrival.Fill(b.time)
	for i, gap := range b.time {
		now += gap
		b.time[i] = now
	}
	return now
}

// cut drops those whose time is after end.
func (b *block) cut(end float64) { b.keep(b.firstAfter(end)) }

func (b *block) firstAfter(time float64) int {
	return sort.Search(len(b.time), func(i int) bool { return b.time[i] > time })
}

func (b *block) keep(n int) { b.time, b.before = b.time[:n], b.before[:min(n, len(b.before))] }

func (b *block) beginStays() {
	b.before = resize(b.before, len(b.time))
	clear(b.before)
}

func (b *block) addStays() {
	for i := range b.before {
		b.before[i].waited += b.start[i] - b.arrival[i]
		b.before[i].served += b.service[i]
	}
}

// A stage is one station of a line.
type stage struct {
	servers int
	// station is its index in the books.
	station int
	service draw.Reader
	// free is when a lone server next is.
	free float64
	// serving is a heap of the visits on several servers, the next to end first.
	serving []visit
	started uint64
	// carries is set once the customers have been seen to bring their stays.
	carries bool
	// halved is set once a block has come that ends past the first half of the window.
	halved bool
}

type visit struct {
	key
	arrival, start, service float64
	before                  stay
}

func (s *stage) begin(replication uint64) {
	s.service.Begin(replication)
	s.free, s.serving, s.started, s.halved = 0, s.serving[:0], 0, false
}

// serveSingly is the recurrence for one server, which keeps customers in order.
func (s *stage) serveSingly(b *block) {
	n := len(b.time)
	b.arrival, b.time, b.start, b.service = b.time, resize(b.arrival, n), resize(b.start, n), resize(b.service, n)
	s.service.Fill(b.service)
	free, start, service, end := s.free, b.start[:n], b.service[:n], b.time[:n]
	for i, arrival := range b.arrival[:n] {
		if arrival > free {
			free = arrival
		}
		start[i] = free
		free += service[i]
		end[i] = free
	}
	s.free = free
}

// serveTogether is the recurrence for several servers. It gives out those whose
// place in the order of departure is settled, and after the last block everyone.
func (s *stage) serveTogether(in, out *block, last bool) {
	in.service = resize(in.service, len(in.time))
	s.service.Fill(in.service)
	s.carries = s.carries || len(in.before) > 0
	out.time, out.arrival, out.start, out.service, out.before = out.time[:0], out.arrival[:0], out.start[:0], out.service[:0], out.before[:0]
	for i, arrival := range in.time {
		v := visit{arrival: arrival, start: arrival, service: in.service[i]}
		for len(s.serving) == s.servers || len(s.serving) > 0 && s.serving[0].time() <= arrival {
			v.start = max(v.start, s.serving[0].time())
			s.emit(out)
		}
		if s.carries {
			v.before = in.before[i]
		}
		s.started++
		v.key = timeKey(v.start+v.service, s.started)
		s.push(v)
	}
	for last && len(s.serving) > 0 {
		s.emit(out)
	}
}

func (s *stage) push(v visit) {
	i := len(s.serving)
	for s.serving = append(s.serving, v); i > 0 && v.key.before(s.serving[(i-1)/2].key) == 1; i = (i - 1) / 2 {
		s.serving[i] = s.serving[(i-1)/2]
	}
	s.serving[i] = v
}

// emit moves the next visit to end from the heap to out.
func (s *stage) emit(out *block) {
	h, n := s.serving, len(s.serving)-1
	out.time, out.arrival = append(out.time, h[0].time()), append(out.arrival, h[0].arrival)
	out.start, out.service = append(out.start, h[0].start), append(out.service, h[0].service)
	if s.carries {
		out.before = append(out.before, h[0].before)
	}
	i := 0
	for child := 1; child < n; i, child = child, 2*child+1 {
		if child+1 < n {
			child += int(h[child+1].key.before(h[child].key))
		}
		if h[child].key.before(h[n].key) == 0 {
			break
		}
		h[i] = h[child]
	}
	h[i], s.serving = h[n], h[:n]
}

// account books a block of visits, and returns how many end before the window does.
func (s *stage) account(b *block, w *window, book *stationBook) int {
	n := len(b.time)
	if n == 0 || b.time[n-1] <= w.open {
		return n
	}
	// With several servers, an early arrival may be anywhere in the block.
	inside := b.arrival[0] > w.open && (s.servers == 1 || slices.Min(b.arrival[:n]) > w.open)
	if inside && b.time[n-1] <= w.close && (w.quota < 0 || w.quota > int64(n)) {
		sum, start, service := book.stay, b.start[:n], b.service[:n]
		for i, arrival := range b.arrival[:n] {
			sum.waited += start[i] - arrival
			sum.served += service[i]
		}
		book.stay, book.departed, w.quota = sum, book.departed+int64(n), w.quota-int64(n)
		return n
	}
	ended := 0
	for i, end := range b.time {
		if b.arrival[i] <= w.open && w.open < end {
			w.atOpen++
			book.opening.add(b.soFar(i, w.open), b.service[i], w.open)
		}
		if end > w.close || w.quota == 0 {
			if b.arrival[i] <= w.close {
				w.atClose++
				book.closing.add(b.soFar(i, w.close), b.service[i], w.close)
			}
			continue
		}
		ended++
		if end > w.open {
			book.add(stay{b.start[i] - b.arrival[i], b.service[i]})
			w.quota--
			if w.quota == 0 {
				w.close = end
			}
		}
	}
	return ended
}

// soFar returns the part of a visit that lies before now.
func (b *block) soFar(i int, now float64) stay {
	return stay{min(b.start[i], now) - b.arrival[i], max(now-b.start[i], 0)}
}
