package queueing

import (
	"fmt"
	"math"
	"slices"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
	"github.com/croupier-sim/croupier/internal/input/shape"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// mostFallible bounds a model's servers that break down, since each has a timer.
const mostFallible = 100_000

func breakdownsSchema() shape.Shape {
	return shape.Object("after repair",
		shape.Key("after", shape.Ref("distribution"), "The time until a server fails, from time 0 and from each repair."),
		shape.Key("repair", shape.Ref("distribution"), "How long a repair takes."),
	)
}

// readServers reads a count of servers, or a schedule of them.
func (r *reader) readServers(s *system.Station, n *spec.Node) (err error) {
	if !n.IsMap() && !n.IsList() && !r.usesTime(n) {
		s.Servers, err = r.bound(n.Or(1))
		return err
	}
	shifts, err := r.wholeSchedule("servers", n)
	if err != nil {
		return err
	}
	s.Servers = int(shifts.Max())
	if !shifts.Constant() || s.Servers == 0 {
		s.Shifts = shifts
		r.sys.Features |= system.Shifts
	}
	return nil
}

// readShiftEnd accepts at_shift_end beside a fixed count too, where it changes nothing.
func (r *reader) readShiftEnd(s *system.Station, f spec.Fields) error {
	if !f.Has("at_shift_end") {
		return nil
	}
	r.operations()
	rule, err := f.Get("at_shift_end").Keyword(r.scope, "finish", "interrupt")
	s.Interrupts = rule == "interrupt"
	return err
}

func (r *reader) readBreakdowns(s *system.Station, station spec.Fields) error {
	if !station.Has("breakdowns") {
		return nil
	}
	r.operations()
	r.sys.Features |= system.Breakdowns
	at := station.Key("breakdowns")
	switch {
	case s.Discipline == system.Sharing:
		return at.Errorf("station %q cannot have breakdowns under ps, where nobody has a server of their own", s.Name).
			Hint("use discipline: rr with a short quantum, or give servers a schedule")
	case s.Servers == system.Unlimited:
		return at.Errorf("station %q cannot have breakdowns with servers: inf", s.Name).Hint("give it a number of servers")
	}
	r.fallible += min(s.Servers, mostFallible+1)
	if r.fallible > mostFallible {
		return at.Errorf("station %q takes the model past the limit of %d servers that break down", s.Name, mostFallible).Hint("give it fewer servers")
	}
	f, err := station.Get("breakdowns").Fields("after", "repair")
	if err != nil {
		return err
	}
	if s.Uptime, err = r.serverDuration(f.Need("after")); err != nil {
		return err
	}
	s.Repair, err = r.serverDuration(f.Need("repair"))
	return err
}

// serverDuration reads a length of time that may depend on the time or the state, but has no customer.
func (r *reader) serverDuration(n *spec.Node) (system.Draw, error) {
	d, err := r.varyingDuration(n)
	personal := func(v system.Variable) bool {
		return v.Kind == system.AttributeValue || v.Kind == system.CustomerPriority
	}
	if err == nil && d.Varying != nil && slices.ContainsFunc(d.Varying.Variables, personal) {
		return d, n.Errorf("a breakdown cannot depend on an attribute or a priority, since an idle server fails too").
			Hint("use only parameters, t, and counts such as desk.queue")
	}
	return d, err
}

// closures warns of each station that is left without servers before the run's
// end, and whose customers would wait there for ever.
func closures(sys *system.System) (warnings []engine.Warning) {
	for i := range sys.Stations {
		s := &sys.Stations[i]
		time := s.Closes()
		givesUp := s.Patience.Distribution != nil && s.Discipline != system.Sharing
		if math.IsInf(time, 1) || time >= sys.Horizon && !sys.Auto || givesUp {
			continue
		}
		warnings = append(warnings, engine.Warning{Code: "never_reopens", Metric: s.Name + ".response", Message: fmt.Sprintf(
			"station %q has no servers from time %.6g on, so anyone still waiting there is never served, and is left out of response and wait; "+
				"give its schedule a period or a last value above 0, or give the station a patience", s.Name, time)})
	}
	return warnings
}
