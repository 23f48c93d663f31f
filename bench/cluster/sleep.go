//go:build linux

package main

import (
	"context"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/spec"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

var sleepKind = engine.Kind{Name: "sleep", Build: func(n *spec.Node, scope *spec.Scope) (engine.Model, error) {
	seconds, err := n.Need("seconds").Positive(scope)
	return sleeper(seconds * float64(time.Second)), err
}}

// sleepStudy returns a study of one point, whose replications take each.
func sleepStudy(each time.Duration, replications int) *pb.Source {
	return &pb.Source{Text: fmt.Sprintf("model: {kind: sleep, seconds: %v}\nreplications: %d", each.Seconds(), replications)}
}

// slowWorker is the key of a context in which every sleep is longer by slowness.
type slowWorker struct{}

// slept counts the replications that this process has finished.
var slept, slowness atomic.Int64

type sleeper time.Duration

func (sleeper) Describe() engine.Description {
	return engine.Description{Metrics: []engine.Metric{{Name: "x", Headline: true}}}
}

func (s sleeper) NewKernel(streams random.Streams) engine.Kernel {
	x, _ := random.Exponential(1) // That mean is in range.
	return &sleeping{each: time.Duration(s), x: x, stream: streams.Named("x"), timer: time.NewTimer(0)}
}

// A sleeping kernel stands for a thread with a core of its own. Within a lease
// each sleep counts from when the last was due, so that waiting for the cores that
// all these threads share does not add up. The time between leases is never made up.
type sleeping struct {
	each   time.Duration
	x      random.Distribution
	stream random.Stream
	timer  *time.Timer
	// lease tells one lease from the next, since each has a context of its own.
	lease <-chan struct{}
	due   time.Time
}

func (*sleeping) Width() int { return 1 }

func (s *sleeping) Run(ctx context.Context, first uint64, out [][]float64) error {
	factor := slowness.Load()
	if factor <= 1 || ctx.Value(slowWorker{}) == nil {
		factor = 1
	}
	if s.lease != ctx.Done() {
		s.lease, s.due = ctx.Done(), time.Now()
	}
	s.due = s.due.Add(s.each * time.Duration(factor))
	s.timer.Reset(time.Until(s.due))
	select {
	case <-s.timer.C:
		slept.Add(1)
		s.x.Fill(out[0], s.stream.Across(first, 0))
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}
