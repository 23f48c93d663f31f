package worker

import (
	"context"
	"crypto/rand"
	"sync"
	"time"
)

// A crew is a worker's threads and what they share. It outlives every session.
type crew struct {
	config Config
	// instance tells this process from any other of the same name.
	instance string
	studies  *studyCache
	download *downloader
	held     holdings
	// exclusive is held for writing by an exclusive lease, and for reading by others.
	exclusive sync.RWMutex
	jobs      chan *job

	// stay ends when the worker is asked to leave. It then begins nothing.
	stay context.Context
	// work ends when what has begun must stop too, and stop ends it.
	work context.Context
	stop context.CancelFunc
	// idle is closed once every thread has made its last report.
	idle chan struct{}
}

// startCrew starts the threads. They end with stay, or at most config.Drain after it.
func startCrew(stay context.Context, config Config) *crew {
	c := &crew{
		config: config, instance: rand.Text(), stay: stay, idle: make(chan struct{}), jobs: make(chan *job, config.Threads),
		studies:  &studyCache{load: config.Load, entries: map[string]*cachedStudy{}},
		download: &downloader{joined: make(chan struct{})},
		held:     holdings{mostFinished: keptPerThread * config.Threads},
	}
	c.work, c.stop = context.WithCancel(context.WithoutCancel(stay))
	var threads sync.WaitGroup
	for range config.Threads {
		threads.Go(func() { (&thread{crew: c}).run(stay, c.jobs) })
	}
	go func() {
		threads.Wait()
		close(c.idle)
	}()
	go func() {
		defer c.stop()
		<-stay.Done()
		if config.Drain > 0 {
			config.Log.Info("finishing the replications in progress", "limit", config.Drain)
		}
		select {
		case <-c.idle:
		case <-time.After(config.Drain):
		}
	}()
	return c
}

// patience returns a context that ends when a leaving worker has waited long
// enough for a leader to take its last reports.
func (c *crew) patience() (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancel(context.WithoutCancel(c.stay))
	unlink := context.AfterFunc(c.stay, func() { time.AfterFunc(max(c.config.Drain+farewell, farewell), cancel) })
	return ctx, func() {
		unlink()
		cancel()
	}
}

// wantsLeader reports whether there is any use in dialling.
func (c *crew) wantsLeader() bool {
	return c.stay.Err() == nil || c.config.Drain > 0 && !c.held.empty()
}
