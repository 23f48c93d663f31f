package ode

import (
	"context"
	"errors"
	"io"
	"maps"
	"slices"
	"testing"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/limit"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

const mixed = "horizon: 5, inputs: {k: {dist: uniform, min: 1, max: 3}}, stocks: {x: {initial: 0, rate: v}, v: {initial: 1, rate: -k*x}}, " +
	"events: [{when: x > 0.5, set: {v: -v}}, {every: {dist: exponential, rate: 2}, set: {v: v + 0.1}}]"

const sliding = "horizon: 9, inputs: {k: {dist: uniform, min: 1, max: 3}}, let: {out: 'where(x > 0, k, 0)'}, " +
	"stocks: {x: {initial: k - 1, rate: 'where(t % k < 0.5, 4, 0.5) - out'}, y: {initial: 1, rate: 'out - where(y > 0, 3*sqrt(y), 0)'}}"

func TestBlocksChangeNothing(t *testing.T) {
	const failing = "horizon: 1, inputs: {k: {dist: uniform, min: 0, max: 1.2}}, stocks: {x: {initial: k, rate: x^2}, " + count + "}"
	for _, text := range []string{mixed, sliding, failing} {
		k, failures := newKernel(t, text), 0
		for first := range uint64(6) {
			block, alone := newColumns(8, 20), newColumns(8, 1)
			blockErr := k.Run(t.Context(), first, block)
			var aloneErr error
			for i := 0; i < 20 && aloneErr == nil; i++ {
				aloneErr = k.Run(t.Context(), first+uint64(i), alone)
				for m := range block {
					if aloneErr == nil && block[m][i] != alone[m][0] {
						t.Fatalf("row %d, metric %d: %v in a block and %v alone", i, m, block[m][i], alone[m][0])
					}
				}
			}
			var a, b *engine.ReplicationError
			if errors.As(aloneErr, &a) != errors.As(blockErr, &b) || a != nil && (a.Replication != b.Replication || a.Error() != b.Error()) {
				t.Fatalf("%v in a block and %v alone", blockErr, aloneErr)
			}
			if a != nil {
				failures++
			}
		}
		if (failures > 0) != (text == failing) {
			t.Errorf("%d blocks failed in %s", failures, text)
		}
	}
}

func TestNeverFired(t *testing.T) {
	for events, want := range map[string]int{
		"{when: x <= 20, set: {x: x + 50}}":                       1,
		"{when: x > 5, set: {n: 1}}, {when: x < 11, set: {n: 2}}": 2,
		"{when: x <= 20 and t > 0, set: {x: x + 50}}":             0,
		"{when: x <= 5, set: {x: x + 50}}":                        0,
		"{when: x > 99, set: {n: 1}}":                             0,
		"{when: x <= 20, set: {n: 0}}":                            0,
		"{when: x <= 20, set: {n: 1}}, {at: 1, set: {x: 30}}":     0,
	} {
		k := newKernel(t, "horizon: 100, stocks: {x: {initial: 10, rate: -3}, "+count+"}, events: ["+events+"]")
		if err := k.Run(t.Context(), 0, newColumns(8, 3)); err != nil {
			t.Fatal(err)
		}
		if keys := k.Ignored(); len(keys) != want || len(k.Ignored()) != 0 {
			t.Errorf("%s: got %q, want %d warnings, once", events, keys, want)
		}
	}
	expect(t, "horizon: 1, stocks: {x: {initial: 10, rate: -3}}, events: [{when: x <= 20 and t > 0, set: {x: x + 50}}]", 1e-12, values{"x.mean": 58.5})
}

func TestKeyOrderChangesNothing(t *testing.T) {
	const j, k = "j: {dist: normal, mean: 1, sd: 1}", "k: {dist: uniform, min: 1, max: 3}"
	const x, v = "x: {initial: {dist: normal, mean: 0, sd: 1}, rate: v}", "v: {initial: j, rate: -k*x}"
	const events = "}, events: [{every: {dist: exponential, rate: 2}, set: "
	a := metrics(t, "horizon: 5, inputs: {"+j+", "+k+"}, stocks: {"+x+", "+v+events+"{x: v, v: x}}]")
	b := metrics(t, "horizon: 5, inputs: {"+k+", "+j+"}, stocks: {"+v+", "+x+events+"{v: x, x: v}}]")
	if !maps.Equal(a, b) {
		t.Errorf("%v and %v differ", a, b)
	}
}

func TestTrace(t *testing.T) {
	k := newKernel(t, "horizon: 2, stocks: {"+count+"}, events: [{at: 1, set: {n: 4}}]")
	var rows [][]string
	err := k.Trace(t.Context(), 0, func(row ...string) error {
		if row[1] != "step" || row[0] == "2" {
			rows = append(rows, row)
		}
		return nil
	})
	want := [][]string{{"time", "event", "n"}, {"0", "start", "0"}, {"1", "at: set n", "4"}, {"2", "step", "4"}}
	if err != nil || !slices.EqualFunc(rows, want, slices.Equal) {
		t.Error(rows, err)
	}
	if err := k.Trace(t.Context(), 0, func(...string) error { return io.ErrClosedPipe }); !errors.Is(err, io.ErrClosedPipe) {
		t.Error(err)
	}
}

func TestRunEndsWithContext(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	stop()
	if err := newKernel(t, mixed).Run(ctx, 0, newColumns(8, 4)); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}

func TestRunDoesNotAllocate(t *testing.T) {
	k, out, ctx := newKernel(t, mixed), newColumns(8, 16), t.Context()
	if n := testing.AllocsPerRun(3, func() {
		if err := k.Run(ctx, 0, out); err != nil {
			t.Fatal(err)
		}
	}); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func TestStarterRuns(t *testing.T) {
	n, err := spec.Parse("starter.yaml", []byte(starter), limit.Default())
	if err != nil {
		t.Fatal(err)
	}
	scope := spec.NewScope(nil, limit.Default()).With("low", 20)
	m, err := Kind.Build(n.Get("model"), scope)
	if err != nil {
		t.Fatal(err)
	}
	out := newColumns(8, 1)
	if err := m.NewKernel(random.NewStreams(1, "")).Run(t.Context(), 0, out); err != nil || out[2][0] < 19.999 || out[4][0] < 1 {
		t.Error(out, err)
	}
	if _, err := Kind.Build(n.Get("model"), scope.With("t", 1)); err == nil {
		t.Error("a parameter was allowed the time's name")
	}
}
