package sim

import (
	"fmt"
	"math"
	"slices"

	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
)

// idleEvents is how many events may pass with no departure, in a run that has no
// horizon and a station closed for good, before the run is taken to be endless.
const idleEvents = 1 << 20

// Each station has two sums, of its servers' time.
const (
	dutySum = iota
	brokenSum
	crewSums
)

// staffing is shifts and breakdowns.
var staffing = extension{
	when:    system.Shifts | system.Breakdowns,
	sums:    func(sys *system.System) int { return crewSums * len(sys.Stations) },
	install: installCrews,
	metrics: func(sys *system.System) (names []string) {
		for i := range sys.Stations {
			if s := &sys.Stations[i]; s.Fails() {
				names = append(names, s.Name+".availability")
			}
		}
		return names
	},
	measure: func(b *books, first int, span float64, row []float64) []float64 {
		for i := range b.sys.Stations {
			if sums := b.sums[first+crewSums*i:]; b.sys.Stations[i].Fails() {
				row = append(row, 1-shareOf(sums[brokenSum]/span, sums[dutySum]/span))
			}
		}
		return row
	},
}

// shareOf returns a part over its whole, from 0 to 1. It is 0 if there is no whole.
func shareOf(part, whole float64) float64 {
	if whole <= 0 {
		return 0
	}
	return min(max(part/whole, 0), 1)
}

// onDuty returns a station's mean number of servers on duty, overtime included.
func (b *books) onDuty(station int, span float64) float64 {
	s := &b.sys.Stations[station]
	if s.Shifts == nil {
		return float64(s.Servers)
	}
	i := slices.IndexFunc(b.extensions, func(e placedExtension) bool { return e.when.Any(system.Shifts) })
	return b.sums[b.extensions[i].first+crewSums*station+dutySum] / span
}

// A crew keeps count of the working servers of a station with shifts or breakdowns.
type crew struct {
	l *loop
	s *station
	// onDuty is the schedule's value now, and change rings at the next.
	onDuty   int
	schedule system.Cursor
	change   *timer
	// started is those in service, in order of starting, if a shift's end interrupts.
	started list
	// fleet is nil unless the servers fail.
	fleet        *fleet
	duty, broken *level
	// quota is the loop's as last seen, and since the count of events when it changed.
	quota, since int64
}

func installCrews(l *loop, first int) {
	for i := range l.stations {
		s := &l.stations[i]
		if s.Shifts == nil && !s.Fails() {
			continue
		}
		w := &crew{l: l, s: s, duty: l.newLevel(first + crewSums*i + dutySum), broken: l.newLevel(first + crewSums*i + brokenSum)}
		w.change, s.extended = l.newTimer(w.changeShift), true
		if s.Interrupts && s.Discipline != system.Sharing {
			s.onStart, s.onStop = append(s.onStart, w.started.push), append(s.onStop, w.started.remove)
		}
		if s.Fails() {
			w.fleet = newFleet(w)
		}
		s.onFree = append(s.onFree, func(*customer) { w.recount() })
		l.onBegin = append(l.onBegin, w.begin)
		if math.IsInf(l.sys.Horizon, 1) {
			l.onCheck, l.onEnd = append(l.onCheck, w.checkProgress), append(l.onEnd, w.checkEmpty)
		}
	}
}

func (w *crew) begin() {
	s := w.s
	s.Servers = w.l.sys.Stations[s.index].Servers
	w.onDuty, w.started, w.quota, w.since = s.Servers, list{}, 0, 0
	if w.fleet != nil {
		w.fleet.begin()
	}
	if s.Shifts != nil {
		w.schedule, s.shift = s.Shifts.Start(), &w.schedule
		w.follow()
	}
	w.recount()
}

// follow takes the schedule's value, and waits for its next.
func (w *crew) follow() {
	w.onDuty = int(w.schedule.Value)
	w.l.setTimer(w.change, w.schedule.Next, scheduleRank)
	if !w.change.pending {
		// No more will ever come, which the search for a deadlock must know.
		w.s.Servers = w.onDuty
	}
	if w.fleet != nil {
		w.fleet.reshuffle()
	}
}

// recount follows any change in who is on duty or broken, and any fall in busy.
// Nobody starts on overtime, so a rise in busy changes nothing here.
func (w *crew) recount() {
	s, broken := w.s, 0
	s.working = w.onDuty
	if f := w.fleet; f != nil {
		broken = f.broken
		s.working -= f.broken - f.brokenHeld
	}
	duty := w.onDuty
	if s.Discipline != system.Sharing {
		duty += max(s.busy-s.working, 0)
	}
	if float64(duty) != w.duty.value {
		w.l.setLevel(w.duty, float64(duty))
	}
	if float64(broken) != w.broken.value {
		w.l.setLevel(w.broken, float64(broken))
	}
}

func (w *crew) changeShift() {
	l, s := w.l, w.s
	if s.Discipline == system.Sharing {
		l.pauseShares(s)
	}
	w.schedule.Advance()
	w.follow()
	w.recount()
	l.note("shift", nil, s)
	if s.Discipline == system.Sharing {
		l.scheduleShare(s)
	}
	for s.busy > s.working && w.started.last != nil {
		l.interrupt(w.started.last, s, "interrupt")
	}
	l.fill(s)
	if s.stalled() && s.blocked.first != nil {
		l.findDeadlock(s)
	}
}

// closed reports whether no server will ever start on anyone again.
func (w *crew) closed() bool {
	return w.s.Servers == 0 || w.fleet != nil && w.s.working == 0 && w.fleet.beyondRepair()
}

// stranded counts those who are not being served, and will never give up.
func (w *crew) stranded() int {
	if w.s.Discipline == system.Sharing {
		return w.s.present - w.s.held - w.s.impatient
	}
	return w.s.present - w.s.busy - w.s.impatient
}

// checkProgress fails a run with no horizon that the station's closing has stalled.
func (w *crew) checkProgress() {
	l := w.l
	if l.quota != w.quota || !w.closed() || l.sys.Customers == 0 && w.stranded() == 0 {
		w.quota, w.since = l.quota, l.guard.events
	} else if l.guard.events-w.since > idleEvents {
		w.failClosed()
	}
}

// checkEmpty fails a run with no horizon that ran out of events with customers stranded.
func (w *crew) checkEmpty() {
	if w.l.quota != 0 && w.closed() && w.stranded() > 0 {
		w.failClosed()
	}
}

func (w *crew) failClosed() {
	s := w.s
	if s.Servers > 0 {
		w.l.fail(fmt.Errorf("%s: the servers of station %q are all broken and their repair never ends, so the run cannot end; "+
			"give repair a rate above 0, or end the run by horizon", s.Repair.Where, s.Name))
		return
	}
	w.l.fail(fmt.Errorf("%s: station %q has no servers from time %.6g on and never reopens, so the run cannot end; "+
		"give the schedule a period or a last value above 0, or end the run by horizon", s.Shifts.Where, s.Name, w.l.sys.Scale.Time(s.Closes())))
}
