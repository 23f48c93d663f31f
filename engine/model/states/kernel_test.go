package states

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/engine"
)

const (
	// mixed has a sequence, a choice and a carried clock.
	mixed = `start: a, warmup: 20, horizon: 900,
  events: {x: {dist: gamma, shape: 0.7, scale: 2}, y: {dist: weibull, shape: 2, scale: 3}},
  states: {a: {when: {x: b, y: c}}, b: {when: {y: d}}, c: {duration: 1, next: a},
    d: {duration: {dist: exponential, mean: 1}, next: {a: 0.2, b: 0.3, c: 0.5}}}`
	threeTasks = `start: a, horizon: 2e7, states: {
  a: {duration: {dist: uniform, min: 50, max: 100}, next: b},
  b: {duration: {dist: uniform, min: 250, max: 500}, next: c},
  c: {duration: {dist: uniform, min: 100, max: 200}, next: a}}`
	// trapped can leave only by an event that is drawn anew before it can win,
	// which the checks before the run cannot see.
	trapped = `start: a, events: {x: 1, out: 5}, states: {a: {when: {x: b, out: z}}, b: {when: {x: c, out: z}}, c: {duration: 1, next: a}, z: {}}`
)

func TestBlocksPausesAndKeyOrderChangeNothing(t *testing.T) {
	const reordered = `horizon: 900, warmup: 20, start: a,
  states: {d: {next: {c: 0.5, a: 0.2, b: 0.3}, duration: {dist: exponential, mean: 1}},
    c: {duration: 1, next: a}, b: {when: {y: d}}, a: {when: {y: c, x: b}}},
  events: {y: {dist: weibull, shape: 2, scale: 3}, unused: 1, x: {dist: gamma, shape: 0.7, scale: 2}}`
	want := newRig(t, mixed, 21).columns(t, 0)
	for _, rows := range []int{1, 3, 7} {
		r := newRig(t, reordered, rows)
		r.stride = int64(rows)
		for first := 21 - rows; first >= 0; first -= rows {
			for name, got := range r.columns(t, uint64(first)) {
				if !slices.Equal(got, want[name][first:first+rows]) {
					t.Fatalf("%s from %d is %v, want %v", name, first, got, want[name][first:first+rows])
				}
			}
		}
	}
}

func TestTraceIsTheReplicationThatRan(t *testing.T) {
	r := newRig(t, strings.Replace(mixed, "warmup: 20,", "", 1), 1)
	path, err := r.path(t, 5)
	got := r.columns(t, 5)
	for _, name := range []string{"a", "b", "c", "d"} {
		if n := strings.Count(path, ":"+name); err != nil || float64(n) != got[name+".visits"][0] {
			t.Errorf("%s is traced %d times (%v), and has %v visits", name, n, err, got[name+".visits"])
		}
	}
	full := errors.New("full")
	for last := 1; last <= 3; last++ {
		rows := 0
		err := r.Trace(t.Context(), 0, func(...string) error {
			if rows++; rows == last {
				return full
			}
			return nil
		})
		if !errors.Is(err, full) || rows != last {
			t.Errorf("stopped at row %d, it gave %d rows and %v", last, rows, err)
		}
	}
}

// The time until both of two uniform clocks have fired is their maximum.
func TestCarriedClocksRunSideBySide(t *testing.T) {
	const n, want, variance = 20_000, 2.0 / 3, 1.0 / 18
	sum := 0.0
	for _, x := range newRig(t, `start: a, events: {x: {dist: uniform, min: 0, max: 1}, y: {dist: uniform, min: 0, max: 1}},
  states: {a: {when: {x: b, y: c}}, b: {when: {y: z}}, c: {when: {x: z}}, z: {}}`, n).columns(t, 0)["time"] {
		sum += x
	}
	if !(math.Abs(sum/n-want) < 4*math.Sqrt(variance/n)) {
		t.Errorf("the mean time is %v, want %v", sum/n, want)
	}
}

func TestARunAndItsTraceFailAlike(t *testing.T) {
	const backwards = `{dist: normal, mean: -1, sd: 1}`
	for _, c := range [][2]string{
		{`start: a, horizon: 1e6, states: {a: {duration: {dist: normal, mean: 2, sd: 1}, next: a}}`, "m.yaml:1:"},
		{`start: a, horizon: 99, warmup: 9, states: {a: {duration: ` + backwards + `, next: a}}`, "negative duration"},
		{`start: a, horizon: 99, states: {a: {duration: ` + backwards + `, next: {a: 0.5, b: 0.5}}, b: {duration: 0, next: a}}`, `drawn for "a"`},
		{`start: a, horizon: 99, events: {x: ` + backwards + `}, states: {a: {when: {x: a}}}`, `drawn for "x"`},
		{`start: a, horizon: 1e6, states: {a: {duration: 1, next: a}}`, "limit of 1000 events, at time 1001 "},
		{trapped, "without reaching a final state, at time 1001 "},
		{`start: a, states: {a: {duration: 1e308, next: b}, b: {duration: 1e308, next: z}, z: {}}`, `"b" from time 1e+308 ends too late`},
	} {
		r := newRig(t, c[0], 1)
		r.maxEvents = 1000
		err := r.Run(t.Context(), 3, r.out)
		var failure *engine.ReplicationError
		if !errors.As(err, &failure) || failure.Replication != 3 || !strings.Contains(err.Error(), c[1]) {
			t.Fatalf("%s: got %v, want %q", c[0], err, c[1])
		}
		if path, traced := r.path(t, 3); traced == nil || traced.Error() != err.Error() || strings.Contains(path, " -") {
			t.Errorf("%s: the run gives %v, and the trace %v after %.60s", c[0], err, traced, path)
		}
	}
}

func TestTheEventLimitMayBeMet(t *testing.T) {
	for _, most := range []int64{10, math.MaxInt64} {
		r := newRig(t, `start: a, horizon: 10, states: {a: {duration: 1, next: a}}`, 1)
		r.maxEvents = most
		if visits := r.columns(t, 0)["a.visits"][0]; visits != 11 {
			t.Errorf("a limit of %d gives %v visits", most, visits)
		}
	}
}

func TestStallsAreFound(t *testing.T) {
	for _, duration := range []string{"0", "1e-30"} {
		r := newRig(t, `start: a, horizon: 9, states: {a: {duration: 5, next: b}, b: {duration: `+duration+`, next: b}}`, 1)
		if err := r.Run(t.Context(), 0, r.out); err == nil || !strings.Contains(err.Error(), `stopped advancing at 5, in the state "b"`) {
			t.Errorf("a loop of %s gives %v", duration, err)
		}
	}
}

func TestCancellingStopsAnEndlessReplication(t *testing.T) {
	r := newRig(t, trapped, 1)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	err := r.simulate(ctx, 0, r.stride, func() error {
		if r.moves > 0 {
			cancel()
		}
		return nil
	})
	if !errors.Is(err, context.Canceled) || r.moves > 2*r.stride {
		t.Errorf("got %v after %d moves", err, r.moves)
	}
	if r = newRig(t, mixed, 1); !errors.Is(r.Run(ctx, 0, r.out), context.Canceled) {
		t.Error("a short replication ran on after it was cancelled")
	}
}

func TestRunDoesNotAllocate(t *testing.T) {
	r, ctx := newRig(t, mixed, 4), t.Context()
	r.columns(t, 0)
	var err error
	if n := testing.AllocsPerRun(5, func() { err = r.Run(ctx, 0, r.out) }); n != 0 || err != nil {
		t.Errorf("a block allocates %v times (%v)", n, err)
	}
}

func BenchmarkThreeTasks(b *testing.B) {
	r, moves := newRig(b, threeTasks, 1), int64(0)
	for i := uint64(0); b.Loop(); i++ {
		if err := r.Run(b.Context(), i, r.out); err != nil {
			b.Fatal(err)
		}
		moves += r.moves
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(moves), "ns/move")
}
