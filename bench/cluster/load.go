//go:build linux

package main

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"strconv"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/croupier-sim/croupier/internal/cluster/client"
	"github.com/croupier-sim/croupier/internal/cluster/fingerprint"
	"github.com/croupier-sim/croupier/internal/input/limit"
	"github.com/croupier-sim/croupier/internal/study"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
	"github.com/croupier-sim/croupier/worker"
)

const (
	// A replication of this length travels alone, so 1,000 workers that are 95%
	// busy send just over 10,000 results a second.
	replicationTime = 94 * time.Millisecond
	fewWorkers      = 10
	slowFactor      = 10
	mebibyte        = 1 << 20
)

func load(ctx context.Context, c *cluster, workers int, length time.Duration) error {
	// Real workers would not all stop for one collector.
	debug.SetGCPercent(1000)
	fmt.Printf("%8s %10s %7s %11s %14s %13s %16s\n", "workers", "results/s", "busy", "leader MiB", "leader µs each", "log entries/s", "log bytes/s")
	for _, n := range []int{fewWorkers, workers} {
		if err := c.withWorkers(ctx, n, 1, func() error { return c.steady(ctx, n, length) }); err != nil {
			return err
		}
	}
	var times [2]time.Duration
	for i, factor := range []int{1, slowFactor} {
		err := c.withWorkers(ctx, workers, factor, func() (err error) {
			times[i], err = c.finish(ctx, workers*int(2*length/replicationTime))
			return err
		})
		if err != nil {
			return err
		}
	}
	fmt.Printf("a study takes %.2f s, and %.2f s when one worker is %d times slower: %+.1f%%\n",
		times[0].Seconds(), times[1].Seconds(), slowFactor, 100*(times[1].Seconds()/times[0].Seconds()-1))
	return nil
}

// withWorkers calls do while n workers are joined, each on a connection of its
// own and with one thread. The first is slower by a factor.
func (c *cluster) withWorkers(ctx context.Context, n, factor int, do func() error) error {
	prints, err := fingerprint.Take(ctx)
	if err != nil {
		return err
	}
	working, stop := context.WithCancel(ctx)
	var workers errgroup.Group
	for i := range n {
		workers.Go(func() error {
			conn, err := client.Dial(c.addresses, client.Options{})
			if err != nil {
				return err
			}
			defer conn.Close()
			ctx := working
			if i == 0 {
				ctx = context.WithValue(ctx, slowness{}, factor)
			}
			return worker.Run(ctx, worker.Config{
				Client: conn, Name: strconv.Itoa(i), Threads: 1, Fingerprint: prints,
				Load: func(source *pb.Source, content func(string) ([]byte, error)) (*study.Study, error) {
					return study.Load(source, content, limit.Default())
				},
			})
		})
	}
	err = until(ctx, func() bool {
		joined, _ := c.client.Cluster(ctx) // An error counts as no workers yet.
		return len(joined.GetWorkers()) == n
	})
	if err == nil {
		err = do()
	}
	stop()
	return errors.Join(err, workers.Wait())
}

// steady measures a study that is too long to end. A worker counts as busy only
// for the time that its replications were asked to take.
func (c *cluster) steady(ctx context.Context, n int, length time.Duration) error {
	leader, err := c.leader()
	if err != nil {
		return err
	}
	id, err := c.client.Submit(ctx, sleepStudy(replicationTime, 1e12), nil, false)
	if err != nil {
		return err
	}
	var readings [2]map[string]float64
	var at [2]time.Time
	for i, wait := range []time.Duration{2 * time.Second, length} {
		if err := pause(ctx, wait); err != nil {
			return err
		}
		if readings[i], err = leader.metrics(); err != nil {
			return err
		}
		at[i] = time.Now()
	}
	rate := func(name string) float64 { return (readings[1][name] - readings[0][name]) / at[1].Sub(at[0]).Seconds() }
	results := rate("croupier_reports_total")
	fmt.Printf("%8d %10.0f %6.1f%% %11.0f %14.0f %13.2f %16.0f\n", n, results, 100*results*replicationTime.Seconds()/float64(n),
		readings[1]["process_resident_memory_bytes"]/mebibyte, 1e6*rate("process_cpu_seconds_total")/results,
		rate("croupier_log_entries_total"), rate("croupier_log_bytes_total"))
	return c.client.Delete(ctx, id)
}

// finish returns how long a study of so many replications takes.
func (c *cluster) finish(ctx context.Context, replications int) (time.Duration, error) {
	start := time.Now()
	id, err := c.client.Submit(ctx, sleepStudy(replicationTime, replications), nil, false)
	if err == nil {
		err = c.client.Watch(ctx, id, func(*pb.Status) {})
	}
	return time.Since(start), err
}
