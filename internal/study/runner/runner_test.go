package runner_test

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/numeric/expr"
	"github.com/croupier-sim/croupier/internal/study/runner"
)

// counter is a model, and its own kernel, whose metric is the replication's index.
type counter struct {
	// fault may fail a replication, or panic.
	fault          func(replication uint64) error
	opened, closed int
}

func (*counter) Describe() engine.Description             { return engine.Description{} }
func (c *counter) NewKernel(random.Streams) engine.Kernel { c.opened++; return c }
func (*counter) Width() int                               { return 16 }
func (c *counter) Close() error                           { c.closed++; return nil }

func (c *counter) Run(_ context.Context, first uint64, out [][]float64) error {
	for i := range out[0] {
		if c.fault != nil {
			if err := c.fault(first + uint64(i)); err != nil {
				return err
			}
		}
		out[0][i] = float64(first + uint64(i))
	}
	return nil
}

// newRunner derives twice the index, and a constant.
func newRunner(t *testing.T, c *counter, skip bool) *runner.Runner {
	t.Helper()
	b := expr.NewBuilder(nil)
	b.Input("x")
	for _, text := range []string{"2 * x", "1"} {
		e, err := expr.Parse(text)
		if err == nil {
			_, err = b.Output(e)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	r := runner.New(runner.Job{Model: c, Sketched: make([]bool, 3), Derive: b.Build(), Derived: 2, SkipFailures: skip})
	t.Cleanup(r.Close)
	return r
}

var errBroken = errors.New("broken")

var faults = map[string]func(uint64) error{
	"named":   func(i uint64) error { return &engine.ReplicationError{Replication: i, Err: errBroken} },
	"unnamed": func(uint64) error { return errBroken },
	"panic":   func(uint64) error { panic("broken") },
}

func TestRunStopsAtTheLowestFailure(t *testing.T) {
	for name, fault := range faults {
		c := &counter{fault: func(i uint64) error {
			if i == 37 || i == 39 {
				return fault(i)
			}
			return nil
		}}
		r := newRunner(t, c, false)
		o := r.Run(t.Context(), 10, 100, nil)
		if o.Count != 27 || o.Failure == nil || o.Failure.Replication != 37 || !strings.Contains(o.Failure.Error(), "broken") {
			t.Fatalf("%s: got %d, %v", name, o.Count, o.Failure)
		}
		if s := o.Summaries[1]; s.N() != 27 || s.Mean() != 46 {
			t.Errorf("%s: the derived metric has n %d and mean %v", name, s.N(), s.Mean())
		}
		r.Close()
		if c.opened != c.closed {
			t.Errorf("%s: %d kernels were made and %d closed", name, c.opened, c.closed)
		}
	}
}

func TestSkippedFailuresAreMissingEverywhere(t *testing.T) {
	for name, fault := range faults {
		r := newRunner(t, &counter{fault: func(i uint64) error {
			if i%5 == 0 {
				return fault(i)
			}
			return nil
		}}, true)
		o := r.Run(t.Context(), 0, 100, nil)
		for m, want := range []float64{50, 100, 1} {
			if s := o.Summaries[m]; o.Failure != nil || s.N() != 80 || s.Missing() != 20 || s.Mean() != want {
				t.Errorf("%s: metric %d has n %d, %d missing, mean %v", name, m, s.N(), s.Missing(), s.Mean())
			}
		}
		if _, err := r.Replay(t.Context(), 5, nil); err == nil {
			t.Errorf("%s: a replay hid the failure", name)
		}
	}
}

func TestAReplicationIsTriedThreeTimes(t *testing.T) {
	for failures, want := range map[int]uint64{2: 50, 3: 20} {
		left := map[uint64]int{20: failures, 21: failures}
		o := newRunner(t, &counter{fault: func(i uint64) error {
			left[i]--
			if left[i] >= 0 {
				return faults["named"](i)
			}
			return nil
		}}, false).Run(t.Context(), 0, 50, nil)
		if o.Count != want || o.Summaries[0].Mean() != float64(want-1)/2 {
			t.Errorf("with %d failures, %d were done with mean %v", failures, o.Count, o.Summaries[0].Mean())
		}
	}
}

func TestRunStopsEarly(t *testing.T) {
	o := newRunner(t, &counter{}, false).Run(t.Context(), 0, math.MaxUint64, func() bool { return true })
	if o.Count != 16 {
		t.Errorf("did %d, want one block", o.Count)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	o = newRunner(t, &counter{fault: func(i uint64) error {
		if i == 40 {
			cancel()
		}
		return ctx.Err()
	}}, true).Run(ctx, 0, 100, nil)
	if s := o.Summaries[0]; o.Count != 32 || o.Failure != nil || s.N() != 32 || s.Missing() != 0 {
		t.Errorf("cancelling gave %d, %v, n %d", o.Count, o.Failure, s.N())
	}
}

func TestAllocationsDoNotGrowWithTheCount(t *testing.T) {
	r := newRunner(t, &counter{}, false)
	if n := testing.AllocsPerRun(3, func() { r.Run(t.Context(), 0, 32_000, nil) }); n > 100 {
		t.Errorf("2,000 blocks made %v allocations", n)
	}
}
