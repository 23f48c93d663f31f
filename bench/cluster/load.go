//go:build linux

package main

import (
	"context"
	"errors"
	"fmt"
	"runtime"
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
	// A replication of this length travels alone on a small cluster.
	replicationTime = 94 * time.Millisecond
	// The studies that are timed would take studyFactor times a measurement's
	// length, if every thread were busy from the submission to the end.
	studyFactor = 2.2
	// settling lets leases reach their length, and the workers drift apart.
	settling   = 6 * time.Second
	slowFactor = 10
	mebibyte   = 1 << 20
)

// A fleet is some workers, with so many threads each.
type fleet struct{ workers, threads int }

func (f fleet) allThreads() int { return f.workers * f.threads }

func load(ctx context.Context, c *cluster, full fleet, length time.Duration) error {
	// Real workers would not all stop for one collector.
	debug.SetGCPercent(1000)
	fmt.Printf("%8s %8s %10s %7s %11s %13s %15s %14s %12s\n",
		"workers", "threads", "results/s", "busy", "leader MiB", "leader cores", "leader µs each", "log entries/s", "log bytes/s")
	few := fleet{workers: 10, threads: 1}
	if err := c.withWorkers(ctx, few, func() error { return c.steady(ctx, few, length) }); err != nil {
		return err
	}
	return c.withWorkers(ctx, full, func() error {
		if err := c.steady(ctx, full, length); err != nil {
			return err
		}
		each := int(studyFactor * float64(length) / float64(replicationTime))
		ideal := time.Duration(each) * replicationTime
		for _, factor := range []int64{1, slowFactor} {
			slowness.Store(factor)
			took, err := c.finish(ctx, each*full.allThreads())
			if err != nil {
				return err
			}
			fmt.Printf("with one worker's sleeps × %d, a study of ideally %.2f s takes %.2f s: %+.1f%%\n",
				factor, ideal.Seconds(), took.Seconds(), 100*(took.Seconds()/ideal.Seconds()-1))
		}
		return nil
	})
}

// withWorkers calls do while a fleet is joined, each worker on a connection of its own.
func (c *cluster) withWorkers(ctx context.Context, f fleet, do func() error) error {
	prints, err := fingerprint.Take(ctx)
	if err != nil {
		return err
	}
	working, stop := context.WithCancel(ctx)
	var workers errgroup.Group
	for i := range f.workers {
		workers.Go(func() error {
			conn, err := client.Dial(c.addresses, client.Options{})
			if err != nil {
				return err
			}
			defer conn.Close()
			ctx := working
			if i == 0 {
				ctx = context.WithValue(ctx, slowWorker{}, true)
			}
			return worker.Run(ctx, worker.Config{
				Client: conn, Name: strconv.Itoa(i), Threads: f.threads, Fingerprint: prints,
				Load: func(source *pb.Source, content func(string) ([]byte, error)) (*study.Study, error) {
					return study.Load(source, content, limit.Default())
				},
			})
		})
	}
	err = until(ctx, func() bool {
		joined, _ := c.client.Cluster(ctx) // An error counts as no workers yet.
		return len(joined.GetWorkers()) == f.workers
	})
	if err == nil {
		err = do()
	}
	stop()
	return errors.Join(err, workers.Wait())
}

// steady measures a study that is too long to end. A worker counts as busy only
// for the time that its replications were asked to take. They are counted as they
// end, since reports of long leases come too unevenly.
func (c *cluster) steady(ctx context.Context, f fleet, length time.Duration) error {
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
	for i, wait := range []time.Duration{settling, length} {
		if err := pause(ctx, wait); err != nil {
			return err
		}
		if readings[i], err = leader.metrics(); err != nil {
			return err
		}
		at[i], readings[i]["slept"] = time.Now(), float64(slept.Load())
	}
	rate := func(name string) float64 { return (readings[1][name] - readings[0][name]) / at[1].Sub(at[0]).Seconds() }
	results, cores := rate("croupier_reports_total"), rate("process_cpu_seconds_total")
	fmt.Printf("%8d %8d %10.0f %6.1f%% %11.0f %13.2f %15.0f %14.2f %12.0f\n", f.workers, f.allThreads(), results,
		100*rate("slept")*replicationTime.Seconds()/float64(f.allThreads()), readings[1]["process_resident_memory_bytes"]/mebibyte,
		cores, 1e6*cores/results, rate("croupier_log_entries_total"), rate("croupier_log_bytes_total"))
	return c.client.Delete(ctx, id)
}

// finish returns how long a study of so many replications takes on idle workers.
func (c *cluster) finish(ctx context.Context, replications int) (time.Duration, error) {
	leader, err := c.leader()
	if err != nil {
		return 0, err
	}
	err = until(ctx, func() bool {
		metrics, err := leader.metrics()
		return err == nil && metrics["croupier_leases"] == 0
	})
	if err != nil {
		return 0, err
	}
	runtime.GC() // The last study's garbage is not this one's cost.
	start := time.Now()
	id, err := c.client.Submit(ctx, sleepStudy(replicationTime, replications), nil, false)
	if err == nil {
		err = c.client.Watch(ctx, id, func(*pb.Status) {})
	}
	return time.Since(start), err
}
