package croupier

import (
	"context"
	"errors"
	"math/bits"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/random"
)

func kernelOf(run Model) *kernel {
	return (&model{run, make([]engine.Metric, 1)}).NewKernel(random.NewStreams(1, "")).(*kernel)
}

func TestDrawDependsOnlyOnItsPlace(t *testing.T) {
	gamma, err := random.Gamma(0.7, 2)
	if err != nil {
		t.Fatal(err)
	}
	choices, rng := []*Distribution{standard, {gamma}}, rand.New(rand.NewPCG(1, 2))
	r := &kernelOf(nil).replication
	for _, index := range []uint64{3, 3, 1 << 40} {
		r.begin(index)
		d := standard
		for n := range uint64(2000) {
			if rng.IntN(60) == 0 {
				d = choices[rng.IntN(2)]
			}
			var want [1]float64
			d.law.Fill(want[:], r.family.Named("go", "a").Along(index, n))
			r.Stream("b").Uniform()
			if got := r.Stream("a").Draw(d); got != want[0] {
				t.Fatalf("replication %d, draw %d: %v, want %v", index, n, got, want[0])
			}
		}
	}
}

func TestEveryBitOfTheSourceIsFair(t *testing.T) {
	r := &kernelOf(nil).replication
	r.begin(0)
	var source rand.Source = r.Stream("a")
	var ones [64]int
	for range 10000 {
		for x := source.Uint64(); x != 0; x &= x - 1 {
			ones[bits.TrailingZeros64(x)]++
		}
	}
	for bit, n := range ones {
		if n < 4750 || n > 5250 { // five standard deviations
			t.Errorf("bit %d was set %d times in 10,000", bit, n)
		}
	}
}

func summing(_ context.Context, r *Replication) error {
	r.Set(Metric{1}, r.Stream("a").Uniform()+r.Stream("b").Uniform())
	return nil
}

func TestReplicationsDoNotAllocate(t *testing.T) {
	k, out, ctx := kernelOf(summing), [][]float64{make([]float64, 100)}, t.Context()
	if n := testing.AllocsPerRun(10, func() { _ = k.Run(ctx, 0, out) }); n != 0 {
		t.Errorf("%v allocations a block", n)
	}
}

func TestWidthFollowsSpeed(t *testing.T) {
	k := kernelOf(nil)
	for _, c := range []struct {
		each time.Duration
		want int
	}{{0, mostWidth}, {blockTime / 10, 10}, {time.Hour, 1}} {
		for range 12 {
			k.pace(k.width, time.Duration(k.width)*c.each)
		}
		if k.Width() != c.want {
			t.Errorf("at %v each the width is %d, want %d", c.each, k.Width(), c.want)
		}
	}
}

func TestAReplicationCutShortIsNotKept(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	k := kernelOf(func(context.Context, *Replication) error { cancel(); return nil })
	if err := k.Run(ctx, 0, [][]float64{{0}}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkReplication(b *testing.B) {
	k, out := kernelOf(summing), [][]float64{make([]float64, mostWidth)}
	for first := 0; first < b.N; first += mostWidth {
		if err := k.Run(b.Context(), uint64(first), out); err != nil {
			b.Fatal(err)
		}
	}
}
