package events

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/engine"
)

const busyModel = `warmup: 2, horizon: 20, observe: [1, 15], inputs: {load: {dist: uniform, min: 1, max: 2}}, variables: {n: {dist: poisson, mean: 2}}, measures: {busy: n > 0},
	events: {come: {rate: load, draw: {k: {dist: poisson, mean: load}}, set: {n: n + k}}, go: {if: busy, after: {dist: gamma, shape: 2, scale: 1 / (1 + n)}, set: {n: n - 1}},
	cull: {every: 3, draw: {k: {dist: bernoulli, p: 0.5}}, set: {n: n * k}}}`

func TestAReplicationIgnoresItsNeighboursAndAllocatesNothing(t *testing.T) {
	block, alone := metricsOf(t, busyModel, 0, 5), metricsOf(t, busyModel, 4, 1)
	for name, column := range block {
		if column[4] != alone[name][0] {
			t.Errorf("%s is %v in a block, and %v alone", name, column[4], alone[name][0])
		}
	}
	k, out := generalKernel(t, busyModel, 5)
	if n := testing.AllocsPerRun(3, func() { _ = k.Run(t.Context(), 0, out) }); n > 0 {
		t.Errorf("a block allocates %v times", n)
	}
}

func TestBooksCanBeReadHalfWay(t *testing.T) {
	k, _ := generalKernel(t, busyModel, 1)
	err := errors.Join(k.begin(3), k.reach(t.Context(), 11))
	early := slices.Clone(k.measure(&k.whole, 11))
	k.openLate(11)
	if err := errors.Join(err, k.reach(t.Context(), 20)); err != nil {
		t.Fatal(err)
	}
	late, whole := slices.Clone(k.measure(&k.late, 20)), k.measure(&k.whole, 20)
	unbroken := metricsOf(t, busyModel, 3, 1)
	for i, m := range k.Describe().Metrics {
		if whole[i] != unbroken[m.Name][0] {
			t.Errorf("%s is %v after a pause, and %v without", m.Name, whole[i], unbroken[m.Name][0])
		}
		if strings.HasSuffix(m.Name, ".mean") && math.Abs(early[i]+late[i]-2*whole[i]) > 1e-12 || strings.HasSuffix(m.Name, ".count") && early[i]+late[i] != whole[i] {
			t.Errorf("%s has the halves %v and %v, but is %v", m.Name, early[i], late[i], whole[i])
		}
	}
}

// ringModel has so many events, each of which changes the rate of the next.
func ringModel(size int, horizon float64) string {
	var variables, events []string
	for i := range size {
		variables = append(variables, fmt.Sprintf("x%d: 1", i))
		events = append(events, fmt.Sprintf("e%d: {rate: x%[1]d, set: {x%d: 3 - x%[2]d}}", i, (i+1)%size))
	}
	return fmt.Sprintf("horizon: %v, variables: {%s}, events: {%s}", horizon, strings.Join(variables, ", "), strings.Join(events, ", "))
}

func TestAnEventWorksOutOnlyWhatItChanged(t *testing.T) {
	k, out := generalKernel(t, ringModel(1000, 10), 1)
	if err := k.Run(t.Context(), 0, out); err != nil {
		t.Fatal(err)
	}
	if k.passes < 10_000 || k.work > 7*k.passes {
		t.Errorf("%d events took %d units of work", k.passes, k.work)
	}
}

func BenchmarkGeneralKernel(b *testing.B) {
	for _, size := range []int{2, 1000, 100_000} {
		b.Run(strconv.Itoa(size), func(b *testing.B) {
			k, out := generalKernel(b, ringModel(size, 5e5/float64(size)), 1)
			var passes int64
			for b.Loop() {
				if err := k.Run(b.Context(), 0, out); err != nil {
					b.Fatal(err)
				}
				passes += k.passes
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(passes), "ns/event")
		})
	}
}

func TestHeadlines(t *testing.T) {
	const rest = "variables: {x: 0, y: 0}, events: {e: {rate: 1}}"
	for text, want := range map[string]string{
		"stop: x, measures: {m: x}, " + rest:             "time",
		"horizon: 1, stop: x, measures: {m: x}, " + rest: "m.mean",
		"horizon: 1, " + rest:                            "x.mean y.mean",
		"horizon: 1, events: {e: {rate: 1}}":             "e.count",
	} {
		k, _ := generalKernel(t, text, 1)
		var names []string
		for _, m := range k.Describe().Metrics {
			if m.Headline {
				names = append(names, m.Name)
			}
		}
		if got := strings.Join(names, " "); got != want {
			t.Errorf("%s: the headline is %q, want %q", text, got, want)
		}
	}
}

func TestTrace(t *testing.T) {
	k, _ := generalKernel(t, "variables: {x: 0}, measures: {y: 2 * x}, horizon: 0.4, events: {e: {every: 0.1, if: x < 3, set: {x: x + 1}}}", 1)
	var rows []string
	err := engine.Tracer(k).Trace(t.Context(), 0, func(row ...string) error {
		rows = append(rows, strings.Join(row, ","))
		return nil
	})
	if got, want := strings.Join(rows, " "), "time,event,x,y 0,,0,0 0.1,e,1,2 0.2,e,2,4 0.3,e,3,6"; err != nil || got != want {
		t.Errorf("got %q and %v, want %q", got, err, want)
	}
}

func TestCancellation(t *testing.T) {
	k, out := generalKernel(t, "horizon: 1e9, events: {e: {rate: 1}}", 1)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := k.Run(ctx, 0, out); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
