package sim

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
	"github.com/croupier-sim/croupier/engine/random"
)

// smallNetwork returns an open or closed network that fits a board.
func (m maker) smallNetwork() *system.System {
	from, at := make(sources, m.IntN(4)), make(stations, 1+m.IntN(4))
	classes, leaves := []string{"", "a", "b"}, 0.5
	if len(from) == 0 {
		classes, leaves = classes[:1], 0
	}
	route := func(leaves float64) system.Route {
		r := m.route(len(at), leaves)
		for r.Shortest {
			r = m.route(len(at), leaves)
		}
		return r
	}
	// Tenths that are not in ticks give times that differ only in their last bits.
	unit := pick(m, 1.0, 0.1)
	for i := range from {
		from[i] = system.Source{To: route(0), Class: m.IntN(3), Interarrival: m.duration(pick(m, 3.0, 7) * unit)}
	}
	for i := range at {
		s := &at[i]
		*s = system.Station{Servers: pick(m, 1, 1, 2, 3), Capacity: system.Unlimited, Population: pick(m, 0, 1, 5)}
		for range pick(m, 1, len(classes)) {
			s.Service, s.Next = append(s.Service, m.duration(pick(m, 1.0, 2, 3)*unit)), append(s.Next, route(leaves))
		}
	}
	sys := network(200*unit, from, at...)
	sys.Classes, sys.Warmup = classes, pick(m, 0, 20*unit)
	if len(from) > 0 {
		sys.Percentiles = []float64{50}
		if m.IntN(3) == 0 {
			byCount(sys, pick[int64](m, 1, 2, 75))
		}
	}
	return sys
}

// everything returns the bits of all that two replications give, and their errors.
func everything(t *testing.T, sys *system.System, onBoard bool) (values []uint64, failures string) {
	t.Helper()
	keep := func(xs []float64) {
		for _, x := range xs {
			if math.IsNaN(x) {
				x = math.NaN()
			}
			values = append(values, math.Float64bits(x))
		}
	}
	var averages []int
	for m, name := range Metrics(sys) {
		if IsAverage(name) {
			averages = append(averages, m)
		}
	}
	k := NewKernel(sys, streams).(*kernel)
	k.Itemize(averages, func(_ int, _ uint64, singles []float64) { keep(singles) })
	l := k.simulator.(*loop)
	if l.board == nil {
		t.Fatal("the network does not take a board")
	}
	if !onBoard {
		l.board = nil
	}
	for replication := range uint64(2) {
		out, views := columns(sys), engine.Views{columns(sys), columns(sys), columns(sys)}
		if err := k.RunViews(t.Context(), replication, out, &views); err != nil {
			failures += fmt.Sprintln(err)
		}
		for _, column := range slices.Concat(out, slices.Concat(views[:]...)) {
			keep(column)
		}
	}
	return values, failures
}

// wantCalendarsBits holds a board to the calendar, and returns the errors that they share.
func wantCalendarsBits(t *testing.T, sys *system.System) string {
	t.Helper()
	got, failures := everything(t, sys, true)
	want, wantFailures := everything(t, sys, false)
	if failures != wantFailures || !slices.Equal(got, want) {
		t.Errorf("the board gives other values, or fails with %q where the calendar fails with %q", failures, wantFailures)
	}
	return failures
}

func TestABoardGivesTheCalendarsBits(t *testing.T) {
	forSeeds(t, 400, func(t *testing.T, m maker) {
		if failures := wantCalendarsBits(t, m.smallNetwork()); failures != "" {
			t.Error(failures)
		}
	})
}

func TestABoardMeetsItsLimitsAsTheCalendarDoes(t *testing.T) {
	unit, half := exponential(1), system.Route{Stations: []int{0}, Shares: []float64{0.5}, Leaves: 0.5}
	feedback := func(interarrival, service system.Draw, servers int) *system.System {
		sys := network(3000, arriving(interarrival), queue(servers, service, half))
		sys.Warmup = 1500
		return sys
	}
	draining := feedback(unit, exponential(0.2), 1)
	draining.Stations[0].Population = 2 * boardCrowd
	for name, c := range map[string]struct {
		sys  *system.System
		want string
	}{
		"every slot":            {feedback(unit, exponential(7), boardSlots-1), ""},
		"a crowd that grows":    {feedback(unit, exponential(1.2), 1), ""},
		"a crowd that drains":   {draining, ""},
		"the clock's overflow":  {byCount(feedback(constant(1e307), constant(1e307), 2), 30), ""},
		"negative service":      {feedback(unit, must(random.Normal(0.3, 0.1)), 1), "negative duration"},
		"negative interarrival": {feedback(must(random.Normal(1, 0.4)), unit, 3), "negative duration"},
		"customers":             {limited(feedback(unit, unit, 1), 100, 1e6), "--max-customers"},
		"events":                {limited(feedback(unit, unit, 3), 100, 4000), "--max-events"},
	} {
		t.Run(name, func(t *testing.T) {
			failures := wantCalendarsBits(t, c.sys)
			if !strings.Contains(failures, c.want) || c.want == "" && failures != "" {
				t.Errorf("got errors %q, want %q", failures, c.want)
			}
		})
	}
}
