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
	return sleeping{time.Duration(s), x, streams.Named("x"), time.NewTimer(0)}
}

type sleeping struct {
	each   time.Duration
	x      random.Distribution
	stream random.Stream
	timer  *time.Timer
}

func (sleeping) Width() int { return 1 }

func (s sleeping) Run(ctx context.Context, first uint64, out [][]float64) error {
	factor := slowness.Load()
	if factor <= 1 || ctx.Value(slowWorker{}) == nil {
		factor = 1
	}
	s.timer.Reset(s.each * time.Duration(factor))
	select {
	case <-s.timer.C:
		slept.Add(1)
		s.x.Fill(out[0], s.stream.Across(first, 0))
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}
