package twin

import (
	"fmt"
	"slices"
	"strings"
)

// A ledger follows the real simulator's trace, with no help from the twin.
type ledger struct {
	// where has the station of each customer or copy who is in the system, or "" between stations.
	where map[int]string
	// since has when each entered, and came when they came to their station.
	since, came map[int]float64
	copies      map[int]bool
	// stays sums the time within the window of each stay, by station and under "" for the system.
	stays  map[string]float64
	warmup float64
}

func (l *ledger) addStay(place string, from, to float64) {
	l.stays[place] += max(to-max(from, l.warmup), 0)
}

// record checks that nobody is in two places, comes from nowhere or returns, and that the counts add up.
func (l *ledger) record(r row) error {
	c := r.customer
	at, known := l.where[c]
	if c != 0 && !known {
		if c != len(l.since)+1 {
			return fmt.Errorf("%v: that customer has left, or is out of turn", r)
		}
		l.where[c], l.since[c], l.copies[c] = "", r.time, r.event == "copy"
	}
	inside := slices.Contains(strings.Fields("start preempt yield interrupt block finish abandon displace cancel"), r.event)
	if c != 0 && (inside && at != r.station || !inside && at != "") {
		return fmt.Errorf("%v: that customer is at %q", r, at)
	}
	switch r.event {
	case "arrive":
		l.where[c], l.came[c] = r.station, r.time
	case "finish":
		l.leaveStation(c, r.time)
	case "depart", "done", "drop", "balk", "abandon", "displace", "cancel", "lost":
		l.leave(c, r.time)
	}
	present := 0
	for _, station := range l.where {
		if station == r.station && station != "" {
			present++
		}
	}
	// One who gives up has left their place before the row that says so.
	if present != r.present && r.event != "start" && r.event != "preempt" {
		return fmt.Errorf("%v: %d have come and not gone", r, present)
	}
	return nil
}

func (l *ledger) leaveStation(c int, time float64) {
	if l.where[c] != "" {
		l.addStay(l.where[c]+".", l.came[c], time)
	}
	l.where[c] = ""
}

func (l *ledger) leave(c int, time float64) {
	l.leaveStation(c, time)
	if !l.copies[c] {
		l.addStay("", l.since[c], time)
	}
	delete(l.where, c)
}

// audit checks that a run conserves customers and obeys Little's law: the mean number
// present, times the length of the window, is the sum of the stays within it.
func audit(m model, got outcome, end float64, occurred map[string]bool) error {
	l := ledger{where: map[int]string{}, since: map[int]float64{}, came: map[int]float64{}, copies: map[int]bool{},
		stays: map[string]float64{}, warmup: m.warmup}
	for i, r := range got.trace {
		if err := l.record(r); err != nil {
			return err
		}
		if i > 0 && r.event == "finish" && got.trace[i-1].time == r.time {
			occurred["tie"] = true
		}
	}
	emptied := len(l.where) == 0 && m.warmup == 0
	for c := range l.where {
		l.leave(c, end)
	}
	for place, sum := range l.stays {
		if x := got.metrics[place+"in_system"]; !near(x, sum/(end-m.warmup)) {
			return fmt.Errorf("%sin_system is %v, but the stays add up to %v in %v", place, x, sum, end-m.warmup)
		}
	}
	// A run that starts and ends empty shows the law in its metrics alone.
	if x := got.metrics; emptied && m.measures != nil && x["loss"] < 1 && len(got.trace) > 0 {
		occurred["emptied"] = true
		if arrivals := x["throughput"] / (1 - x["loss"]); arrivals > 0 && !near(x["in_system"], arrivals*x["stay"]) {
			return fmt.Errorf("in_system is %v, but %v arrive in a unit of time, and stay for %v", x["in_system"], arrivals, x["stay"])
		}
	}
	return nil
}
