package sim

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
)

// itemized runs replication 0, after another, and returns its metrics and the
// single values of each average whose name does not end in but.
func itemized(t *testing.T, sys *system.System, k engine.Kernel, but string) (metrics, map[string][]float64, error) {
	t.Helper()
	names, values := Metrics(sys), map[string][]float64{}
	var wanted []int
	for m, name := range names {
		if IsAverage(name) && !strings.HasSuffix(name, but) {
			wanted, values[name] = append(wanted, m), nil
		}
	}
	k.(engine.Itemizer).Itemize(wanted, func(i int, replication uint64, block []float64) {
		if len(block) > tapSize {
			t.Errorf("a block of %d values", len(block))
		}
		if name := names[wanted[i]]; replication == 0 {
			values[name] = append(values[name], block...)
		}
	})
	_, _ = run(t.Context(), sys, k, 1)
	m, err := run(t.Context(), sys, k, 0)
	return m, values, err
}

func TestSingleValuesAverageToTheirMetrics(t *testing.T) {
	forSeeds(t, 200, func(t *testing.T, m maker) {
		sys := m.network()
		if !sys.Closed() && m.IntN(3) == 0 {
			sys.Horizon, sys.Customers, sys.MaxEvents = math.Inf(1), 30, 100_000
		}
		got, values, err := itemized(t, sys, NewKernel(sys, streams), "?")
		if err != nil {
			return
		}
		got.expect(t, measured(t, sys))
		for name, list := range values {
			sum := 0.0
			for _, x := range list {
				sum += x
			}
			if len(list) > 0 || !strings.HasSuffix(name, "loss") {
				got.expect(t, metrics{name: sum / float64(len(list))})
			}
		}
	})
}

func TestSingleValuesAreThoseOfTheTrace(t *testing.T) {
	forSeeds(t, 200, func(t *testing.T, m maker) {
		sys := m.network()
		_, got, err := itemized(t, sys, NewKernel(sys, streams), "?")
		if err != nil {
			return
		}
		events, _ := traced(t, sys)
		want, entered, came := map[string][]float64{}, map[string]float64{}, map[string]float64{}
		for _, e := range events {
			if _, seen := entered[e.customer]; !seen {
				entered[e.customer] = e.time
			}
			switch {
			case e.what == "arrive":
				came[e.customer] = e.time
			case sys.Warmup > 0 && e.time <= sys.Warmup:
			case e.what == "finish":
				want[e.station+".response"] = append(want[e.station+".response"], e.time-came[e.customer])
			case e.what == "depart":
				want["response"] = append(want["response"], e.time-entered[e.customer])
				want[e.class+".response"] = append(want[e.class+".response"], e.time-entered[e.customer])
			}
		}
		for name, list := range got {
			if strings.HasSuffix(name, "response") && !slices.EqualFunc(list, want[name], func(x, y float64) bool { return math.Abs(x-y) < 1e-9 }) {
				t.Errorf("%s: got %v, and the trace has %v", name, list, want[name])
			}
		}
	})
}

func TestALineGivesTheLoopsSingleValues(t *testing.T) {
	forSeeds(t, 40, func(t *testing.T, m maker) {
		line := make([]system.Station, 1+m.IntN(3))
		for i := range line {
			line[i] = queue(pick(m, 1, 2, system.Unlimited), m.duration(2), to(i+1))
		}
		line[len(line)-1].Next[0] = to()
		sys := network(5000, arriving(m.duration(3)), line...)
		sys.Classes, sys.Warmup = []string{"a"}, pick(m, 0.0, 700)
		if len(line) == 1 && m.IntN(2) == 0 {
			sys.Horizon, sys.Customers = math.Inf(1), 1100
		}
		k := NewKernel(sys, streams)
		_, got, err := itemized(t, sys, k, "loss")
		_, want, loopErr := itemized(t, sys, loopKernel(sys), "loss")
		if _, slow := k.(*kernel).simulator.(*loop); slow || err != nil || loopErr != nil {
			t.Fatalf("on the loop: %v; errors %v and %v", slow, err, loopErr)
		}
		for name, list := range want {
			if len(list) < 1000 || !slices.Equal(got[name], list) {
				t.Errorf("%s: the line's %d values are not the loop's %d", name, len(got[name]), len(list))
			}
		}
	})
}
