package runner

import (
	"context"
	"errors"
	"testing"

	"google.golang.org/protobuf/proto"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/numeric/stats"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// A crowd is a model whose replications give single values, and then meet their fate.
type crowd struct {
	offset float64
	fate   func(replication uint64) error
	emit   func(int, uint64, []float64)
}

// values has too many to hold back in every third replication.
func (c crowd) values(replication uint64) []float64 {
	values := make([]float64, [...]int{5, heldValues + 100, 0}[replication%3])
	for i := range values {
		values[i] = c.offset + float64(replication) + float64(i%7)
	}
	return values
}

func (c crowd) Describe() engine.Description                        { return engine.Description{} }
func (c crowd) NewKernel(random.Streams) engine.Kernel              { return &c }
func (c *crowd) Width() int                                         { return 8 }
func (c *crowd) Itemize(_ []int, emit func(int, uint64, []float64)) { c.emit = emit }

func (c *crowd) Run(_ context.Context, first uint64, out [][]float64) error {
	for i := range out[0] {
		replication := first + uint64(i)
		values := c.values(replication)
		c.emit(0, replication, values[:len(values)/2])
		c.emit(0, replication, values[len(values)/2:])
		if err := c.fate(replication); err != nil {
			return &engine.ReplicationError{Replication: replication, Err: err}
		}
		out[0][i] = float64(replication)
	}
	return nil
}

func TestOnlyReplicationsThatCountArePooled(t *testing.T) {
	sound := func(uint64) error { return nil }
	failing := func(at ...uint64) func(uint64) error {
		return func(replication uint64) error {
			if replication >= at[0] && replication <= at[len(at)-1] {
				return errors.New("broken")
			}
			return nil
		}
	}
	tried := map[uint64]bool{}
	flaky := func(replication uint64) error {
		if !tried[replication] {
			tried[replication] = true
			panic("once")
		}
		return nil
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	cancelled := func(replication uint64) error {
		if replication == 4 {
			cancel()
		}
		return ctx.Err()
	}
	each := &pb.Carry{Sections: true, Tails: stats.LightTails}
	for _, c := range []struct {
		name            string
		point, baseline func(uint64) error
		skip            bool
		bounds          []Bounds
		kept            []uint64
	}{
		{name: "its own baseline", point: sound, kept: []uint64{0, 1, 2, 3, 4, 5}},
		{name: "retried", point: flaky, baseline: sound, kept: []uint64{0, 1, 2, 3, 4, 5}},
		{name: "failed", point: failing(4), baseline: sound, kept: []uint64{0, 1, 2, 3}},
		{name: "skipped", point: failing(3, 4), baseline: sound, skip: true, kept: []uint64{0, 1, 2, 5}},
		{name: "the baseline skipped", point: sound, baseline: failing(0, 1), skip: true, kept: []uint64{2, 3, 4, 5}},
		{name: "out of bounds", point: sound, bounds: []Bounds{{High: 2.5}}, kept: []uint64{0, 1, 2}},
		{name: "cancelled", point: cancelled, kept: []uint64{0, 1, 2, 3}},
	} {
		point, baseline := crowd{fate: c.point}, crowd{}
		job := Job{Model: point, Sketched: []bool{false}, SkipFailures: c.skip, Bounds: c.bounds,
			Carried: []Carried{{Carry: &pb.Carry{Each: each, Baseline: &pb.Carry{Each: each}}}}}
		if c.baseline != nil {
			baseline = crowd{offset: 100, fate: c.baseline}
			job.Baseline = &Job{Model: baseline, Sketched: job.Sketched}
		}
		got := New(job).Run(ctx, 0, 6, nil).Summaries[0]
		for model, summary := range map[*crowd]*stats.Summary{&point: got, &baseline: got.Companion(stats.Baseline)} {
			want := stats.NewAccumulator(false).Carry(each)
			for _, replication := range c.kept {
				want.AddWithin(replication, model.values(replication))
			}
			if pooled := summary.Companion(stats.Each); !proto.Equal(pooled.Proto(), want.Take().Proto()) {
				t.Errorf("%s: the %d values pooled are not those of replications %v", c.name, pooled.N(), c.kept)
			}
		}
	}
}
