package sim

import (
	"slices"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
)

// staffed returns a random network in which most stations have shifts or breakdowns.
func (m maker) staffed() *system.System {
	sys := m.network()
	sys.Features = system.Shifts | system.Breakdowns
	for i := range sys.Stations {
		s := &sys.Stations[i]
		if s.Servers == system.Unlimited {
			continue
		}
		if m.IntN(3) > 0 {
			s.Shifts = system.Every(pick(m, 1.0, 4, 9), []float64{float64(m.IntN(s.Servers)), float64(s.Servers), float64(m.IntN(s.Servers + 1))})
			s.Interrupts = m.IntN(2) == 0
		}
		if m.IntN(2) == 0 && s.Discipline != system.Sharing {
			s.Uptime, s.Repair = m.duration(6), m.duration(2)
		}
	}
	return sys
}

// checkServers recounts a station's servers from its customers and its schedule.
func checkServers(t *testing.T, l *loop, s *station) {
	t.Helper()
	states, machines := map[state]int{}, map[int]bool{}
	for i := range l.crowd.used {
		if c := l.crowd.at(i); c.station == s.index {
			states[c.state]++
			if c.state == serving || c.state == blocked {
				machines[c.machine] = true
			}
		}
	}
	onDuty := int(l.sys.Stations[s.index].OnDuty(l.now))
	switch {
	case s.Servers == system.Unlimited || s.Discipline == system.Sharing:
	case s.busy != states[serving]+states[blocked] || s.Fails() && len(machines) != s.busy:
		t.Fatalf("at %v, %s has %d busy and %d machines held, with the states %v", l.now, s.Name, s.busy, len(machines), states)
	case s.busy < s.working && states[waiting]+states[leading] > 0:
		t.Fatalf("at %v, %s has someone waiting beside an idle server", l.now, s.Name)
	case s.Interrupts && s.busy > s.working && states[serving] > 0:
		t.Fatalf("at %v, %s serves on overtime", l.now, s.Name)
	case s.working > onDuty || s.working < onDuty && !s.Fails():
		t.Fatalf("at %v, %s has %d working and %d on duty", l.now, s.Name, s.working, onDuty)
	}
}

func TestServersAreAccountedForAfterEveryInstant(t *testing.T) {
	forSeeds(t, 300, func(t *testing.T, m maker) {
		sys := m.staffed()
		l := newLoop(sys, streams, newBooks(sys))
		for l.begin(0); !l.halted && l.now < sys.Horizon && len(l.calendar.entries) > 0; {
			l.runEvents(t.Context(), l.calendar.entries[0].time())
			for i := 0; i < len(l.stations) && !l.halted; i++ {
				checkServers(t, l, &l.stations[i])
			}
		}
		if l.err != nil && !strings.Contains(l.err.Error(), "deadlock") {
			t.Fatal(l.err)
		}
	})
}

// dutyTime integrates over a trace the greater of the servers on duty and those held.
func dutyTime(sys *system.System, s *system.Station, events []event) (sum float64) {
	holding, last := map[string]bool{}, sys.Warmup
	for _, e := range append(slices.Clip(events), event{time: sys.Horizon, station: s.Name}) {
		if e.station != s.Name {
			continue
		}
		if e.time > last {
			sum += max(s.OnDuty(last), float64(len(holding))) * (e.time - last)
			last = e.time
		}
		delete(holding, e.customer)
		if (e.what == "start" || e.what == "block") && s.Discipline != system.Sharing {
			holding[e.customer] = true
		}
	}
	return sum
}

func TestStaffedMetricsAgreeWithTheTrace(t *testing.T) {
	forSeeds(t, 300, func(t *testing.T, m maker) {
		sys := m.staffed()
		used := NewKernel(sys, streams)
		for _, replication := range []uint64{1, 0} {
			if sameBits(t, sys, used, NewKernel(sys, streams), replication) != nil {
				return
			}
		}
		got := measured(t, sys)
		events, err := traced(t, sys)
		if err != nil {
			t.Fatal(err)
		}
		whole, _ := auditWhole(sys, slices.DeleteFunc(slices.Clone(events), func(e event) bool { return e.customer == "" }))
		got.expect(t, whole)
		for _, s := range sys.Stations {
			want, name := audit(t, sys, s, events), s.Name+".utilization"
			want[s.Name+".loss"] = min(want[s.Name+".loss"], 1)
			switch {
			case s.Shifts == nil:
			case s.Discipline == system.Sharing:
				// The audit takes the speed of sharing from a fixed number of servers.
				delete(want, s.Name+".queue")
				delete(want, name)
			case s.Fails():
				// The trace does not say whether a server who fails is on duty.
				delete(want, name)
			default:
				want[name] *= float64(s.Servers) * (sys.Horizon - sys.Warmup) / dutyTime(sys, &s, events)
			}
			got.expect(t, want)
		}
	})
}
