package sim

import (
	"math/bits"

	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
)

// newBoard returns the board for a loop whose system fits one.
func newBoard(l *loop) *board {
	b := &board{used: len(l.sys.Sources), paths: make([]path, len(l.sys.Classes))}
	for i := range l.sys.Sources {
		s := &l.sources[i]
		b.paths[s.Class].next[i] = &s.to
	}
	nobody := &customer{}
	for i := range l.stations {
		d := &desk{station: &l.stations[i]}
		b.desks = append(b.desks, d)
		for j := range d.ring {
			d.ring[j] = nobody
		}
		for range d.Servers {
			for class := range b.paths {
				p := &b.paths[class]
				p.next[b.used], p.service[i] = system.ForClass(d.next, class), system.ForClass(d.service, class)
			}
			b.slots[b.used].desk = d
			d.servers |= 1 << b.used
			b.used++
		}
	}
	return b
}

// load takes over a loop's calendar and lines.
func (b *board) load(l *loop) {
	for i := range b.used {
		b.set(i, key{major: never})
	}
	for _, d := range b.desks {
		d.idle, d.out, d.in = d.servers, 0, 0
		for c := d.line.first; c != nil; c = c.next {
			d.ring[d.in] = c
			d.in++
		}
	}
	l.calendar.tidy()
	for _, e := range l.calendar.entries {
		c, i := e.who, int(e.who.source)
		if c.state == serving {
			d := b.desks[c.station]
			i = bits.TrailingZeros32(d.idle)
			d.idle &= d.idle - 1
		}
		s := &b.slots[i]
		s.who, s.began, s.waited = c, c.since, c.visit.waited
		b.set(i, e.key)
	}
}

// unload leaves a loop as it would be had it handled the events itself.
func (b *board) unload(l *loop) {
	l.calendar.entries = l.calendar.entries[:0]
	for i := range b.used {
		s := &b.slots[i]
		if d, c := s.desk, s.who; d != nil {
			if d.idle>>i&1 == 1 {
				continue
			}
			c.state, c.station, c.since, c.visit = serving, d.index, s.began, stay{s.waited, c.left}
		}
		l.calendar.push(entry{s.key, s.who})
	}
	for _, d := range b.desks {
		d.busy = bits.OnesCount32(d.servers &^ d.idle)
		d.present, d.line = d.busy+int(d.in-d.out), list{}
		for ; d.out != d.in; d.out++ {
			c := d.ring[d.out%boardCrowd]
			c.state, c.station, c.visit = waiting, d.index, stay{served: c.left}
			d.line.push(c)
		}
	}
}
