package sim

import (
	"context"
	"math"
	"math/bits"

	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
)

const (
	// boardSlots is the most servers and sources, together, that a board takes.
	// It and boardCrowd are powers of two.
	boardSlots = 16
	// boardCrowd is the most customers that a board holds.
	boardCrowd = 1024
	// spareSlot takes what is written for a customer who finds no free server. It is never read.
	spareSlot = boardSlots
	// never is the time of an idle server's slot.
	never = math.MaxUint64
)

// A board runs a small plain network in place of the calendar and the stations' lines.
// Such a network's time goes on branches that cannot be predicted: which event is next,
// whether anyone waits, and whether a server is free. A board has none of those. Every
// source and server has a slot, all slots are scanned for the next event, and
// an arrival is written both to a slot and to the line, though only one is kept.
//
// While it runs, only since, left and before are up to date in a customer's record.
type board struct {
	// slots has the sources and then each station's servers, up to used.
	slots [boardSlots + 1]slot
	// marks has each slot's time, with the slot's index in place of the lowest bits.
	marks [boardSlots + 1]uint64
	used  int
	desks []*desk
	// paths has one for each class.
	paths []path
}

// A path has one class's route from each slot, and its service at each station. Each
// event waits for the one before, so every load saved on the way to these counts.
type path struct {
	next    [boardSlots]*route
	service [boardSlots]*reader
}

// A slot is a source or a server, with the event that it waits for.
type slot struct {
	key
	who *customer
	// began is when the service started, and waited how long who had waited for it.
	began, waited float64
	// desk is nil for a source.
	desk *desk
}

// A desk is a station on a board.
type desk struct {
	*station
	// servers has a bit for each of its slots, and idle for those that are free.
	servers, idle uint32
	// Those who wait are in ring from out up to in, modulo its length. No entry is nil.
	out, in uint32
	ring    [boardCrowd]*customer
}

// fitsBoard reports whether a network is plain and small, with no optional feature,
// and its sources send single customers for ever, at drawn intervals.
func fitsBoard(sys *system.System) bool {
	if sys.Features != 0 || !plain(sys) {
		return false
	}
	for i := range sys.Sources {
		s := &sys.Sources[i]
		if s.Interarrival.Distribution == nil || s.Batch.Distribution != nil || s.Population > 0 {
			return false
		}
	}
	slots := len(sys.Sources)
	for i := range sys.Stations {
		slots += min(sys.Stations[i].Servers, boardSlots+1)
	}
	return slots <= boardSlots
}

// runBoard handles events up to a time, and at it. It leaves the rest to
// runEvents if the crowd outgrows the board, or the clock overflows.
func (l *loop) runBoard(ctx context.Context, until float64) {
	b, last := l.board, math.Float64bits(min(until, math.MaxFloat64))
	if l.halted || l.crowd.present >= boardCrowd {
		return
	}
	b.load(l)
	p, sources := &b.paths[0], len(l.sys.Sources)
	for !l.halted && l.crowd.present < boardCrowd {
		i := b.earliest()
		from := &b.slots[i]
		if from.major > last {
			break
		}
		c, now := from.who, from.time()
		l.now = now
		l.calendar.scheduled += 2
		order := l.calendar.scheduled

		if len(b.paths) > 1 {
			p = &b.paths[c.class]
		}
		r := p.next[i]
		if i < sources {
			s := &l.sources[i]
			from.who = l.newCustomer(uint16(i))
			b.set(i, timeKey(now+l.checked(&s.interarrival, s.interarrival.Next()), arrivalRank|order))
			l.books.whole.arrived++
		} else {
			d, visit := from.desk, stay{from.waited, c.left}
			d.book.add(visit)
			if d.tap != nil {
				d.tap.add(visit)
			}
			c.before.waited += visit.waited
			c.before.served += visit.served

			// If nobody waits, head is a stale entry, and the time becomes never.
			head, empty := d.ring[d.out%boardCrowd], uint32((uint64(d.in-d.out)-1)>>63)
			d.out += 1 - empty
			d.idle |= empty << (i % boardSlots)
			from.who, from.began, from.waited = head, now, now-head.since
			b.set(i, key{math.Float64bits(now+head.left) | -uint64(empty), endRank | (order - 1)})
		}

		if r.taken == len(r.ahead) {
			r.pickAhead()
		}
		next := r.ahead[r.taken]
		r.taken++
		if next == system.Leave {
			l.depart(c, nil)
		} else {
			d, draws := b.desks[next], p.service[next]
			service := l.checked(draws, draws.Next())
			d.book.arrived++
			c.since, c.left = now, service

			j := bits.TrailingZeros32(d.idle | 1<<spareSlot)
			d.idle &= d.idle - 1
			d.ring[d.in%boardCrowd] = c
			d.in += uint32(j) / spareSlot
			to := &b.slots[j]
			to.who, to.began, to.waited = c, now, 0
			b.set(j, timeKey(now+service, endRank|order))
		}

		l.unchecked++
		if l.unchecked >= checkEvery {
			l.check(ctx)
		}
	}
	b.unload(l)
}

func (b *board) set(i int, k key) {
	b.slots[i].key, b.marks[i] = k, k.major&^(boardSlots-1)|uint64(i)
}

// earliest returns the slot of the next event. If it were inlined, the compiler
// would see that min leads to an address, and would make it a branch.
//
//go:noinline
func (b *board) earliest() int {
	first, second := b.marks[0], uint64(never)
	for _, mark := range b.marks[1:b.used] {
		first, second = min(first, mark), min(second, max(first, mark))
	}
	if first^second < boardSlots {
		return b.breakTie()
	}
	return int(first % boardSlots)
}

// breakTie is earliest for times that the marks cannot tell apart.
func (b *board) breakTie() int {
	best := 0
	for i := 1; i < b.used; i++ {
		if b.slots[i].before(b.slots[best].key) == 1 {
			best = i
		}
	}
	return best
}
