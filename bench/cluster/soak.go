//go:build linux

package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const (
	// keptStudies is how many studies exist at once. Older ones are deleted.
	keptStudies = 10
	// A worker is replaced every churnRounds rounds.
	churnRounds = 5
	roundTime   = time.Second
	// The soak is judged in quarters. The first fills caches and the log, and the
	// last may pass the greater of the two between by growth, plus a gauge's slack.
	quarters, growth = 4, 1.25
)

var gauges = []struct {
	title, name string
	unit, slack float64
}{
	{"MiB resident", "process_resident_memory_bytes", mebibyte, 8},
	{"goroutines", "go_goroutines", 1, 10},
	{"descriptors", "process_open_fds", 1, 5},
	{"MiB on disk", "disk_bytes", mebibyte, 8},
}

// A soaker keeps a cluster changing.
type soaker struct {
	*cluster
	random   *rand.Rand
	ids      []string
	churning *process
}

// soak submits, cancels and deletes studies while workers come and go, and fails
// if what the lasting processes hold keeps growing.
func soak(ctx context.Context, c *cluster, length time.Duration) error {
	steady, err := c.startWorker()
	if err != nil {
		return err
	}
	s, watched := &soaker{cluster: c, random: rand.New(rand.NewPCG(1, 2))}, append(slices.Clone(c.members), steady)
	// peaks is by process, gauge and quarter.
	peaks, rounds := make([][4][quarters]float64, len(watched)), 0
	for start := time.Now(); time.Since(start) < length; rounds++ {
		quarter := min(quarters*time.Since(start)/length, quarters-1)
		if err := s.round(ctx, rounds); err != nil {
			return fmt.Errorf("round %d: %w", rounds, err)
		}
		for p := 0; p < len(watched) && rounds%churnRounds == 0; p++ {
			metrics, err := watched[p].metrics()
			if err != nil {
				return err
			}
			for g, gauge := range gauges {
				peaks[p][g][quarter] = max(peaks[p][g][quarter], metrics[gauge.name]/gauge.unit)
			}
		}
	}
	fmt.Printf("%d studies and %d workers in %v; the peak in each quarter:\n", rounds, rounds/churnRounds, length)
	var grown []string
	for p, name := range []string{"coordinator 1", "coordinator 2", "coordinator 3", "worker"} {
		for g, gauge := range gauges {
			q := peaks[p][g]
			fmt.Printf("%-14s %-13s %6.0f %6.0f %6.0f %6.0f\n", name, gauge.title, q[0], q[1], q[2], q[3])
			if q[3] > growth*max(q[1], q[2])+gauge.slack {
				grown = append(grown, name+": "+gauge.title)
			}
		}
	}
	if len(grown) > 0 {
		return fmt.Errorf("still growing: %s", strings.Join(grown, "; "))
	}
	return nil
}

// round submits a study with a data file of its own. It lets one in three finish,
// cancels one, and leaves one running until it is deleted.
func (s *soaker) round(ctx context.Context, n int) (err error) {
	if n%churnRounds == 0 {
		if s.churning != nil {
			s.churning.end([]syscall.Signal{syscall.SIGTERM, syscall.SIGKILL}[n/churnRounds%2])
		}
		if s.churning, err = s.startWorker(); err != nil {
			return err
		}
	}
	source, files := sleepStudy(20*time.Millisecond, 1e9), map[string][]byte{}
	if n%3 == 0 {
		var data []byte
		for range 4000 {
			data = append(strconv.AppendFloat(data, s.random.Float64(), 'g', -1, 64), '\n')
		}
		files["data.txt"] = data
		source = &pb.Source{Files: []*pb.FileRef{{Path: "data.txt"}}, Text: `
sweep: {a: [1, 2, 3]}
model: {kind: formula, inputs: {x: {dist: empirical, file: data.txt}}, outputs: {y: a*x}}
precision: {relative: 5%}`}
	}
	id, err := s.client.Submit(ctx, source, files, true)
	if err == nil {
		err = pause(ctx, roundTime)
	}
	if err == nil && n%3 == 0 {
		if err = s.client.Watch(ctx, id, func(*pb.Status) {}); err == nil {
			err = s.client.Samples(ctx, id, func(*pb.GetSamplesResponse) error { return nil })
		}
	} else if err == nil && n%3 == 1 {
		_, err = s.client.Cancel(ctx, id)
	}
	s.ids = append(s.ids, id)
	if err == nil && len(s.ids) > keptStudies {
		err, s.ids = s.client.Delete(ctx, s.ids[0]), s.ids[1:]
	}
	return err
}
