package store_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"runtime/debug"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

var (
	schedules     = flag.Uint64("schedules", 12, "how many schedules of faults to try")
	firstSchedule = flag.Uint64("first-schedule", 0, "the seed of the first, to replay one")
)

// TestFaults runs real stores, with their Raft, tunnels and files, on a
// simulated clock and network. A seed picks the faults. Raft's timeouts and the
// order of goroutines are not seeded, so replay a failure with -count.
func TestFaults(t *testing.T) {
	t.Parallel()
	for seed := *firstSchedule; seed < *firstSchedule+*schedules; seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			var log journal
			replay := fmt.Sprintf("replay with -run TestFaults -first-schedule %d -schedules 1 -count 10", seed)
			defer func() {
				if t.Failed() {
					t.Logf("%s\n%s", replay, log.String())
				}
			}()
			// A bubble's clock moves only while all its goroutines wait, and not for a mutex.
			defer time.AfterFunc(2*patience, func() {
				debug.SetTraceback("all")
				text := log.String()
				panic(fmt.Sprintf("%s\nthe stores loop for ever, or hold a mutex across a wait; %s", text[max(0, len(text)-16<<10):], replay))
			}).Stop()
			defer allowAbandonedGoroutines()
			synctest.Test(t, func(t *testing.T) { runSchedule(t, seed, &log) })
		})
	}
}

// allowAbandonedGoroutines lets a bubble end while goroutines wait for futures
// that a Raft which has shut down will never answer.
func allowAbandonedGoroutines() {
	if cause := recover(); cause != nil && !strings.Contains(fmt.Sprint(cause), "main bubble goroutine has exited") {
		panic(cause)
	}
}

func runSchedule(t *testing.T, seed uint64, log *journal) {
	random, wires := rand.New(rand.NewPCG(seed, 0)), newWires()
	f := &fleet{
		rig: &rig{t: t, network: wires, journal: log}, promises: newPromises(),
		wires: wires, random: random, snapshotBytes: pick(random, []int64{32 << 10, 256 << 10, 16 << 20}),
		runs: map[*node]*run{}, risked: map[*node]bool{}, damaged: map[*node]bool{}, repairing: map[*node]bool{},
	}
	defer func() {
		for _, n := range f.nodes {
			f.kill(n)
		}
		time.Sleep(2 * calmTime)
	}()
	for range pick(random, []int{1, 1, 3, 3, 3, 5}) {
		f.members = append(f.members, f.add())
	}
	f.settle()
	f.work()
	if len(f.members) == 1 && random.IntN(4) > 0 {
		f.growTo(3)
		if random.IntN(3) > 0 {
			f.rivalFounder()
		}
	}
	for range 3 {
		pick(random, []func(){f.storm, f.storm, f.storm, f.storm, f.slowRefill, f.slowRefill, f.longTail, f.longTail, f.lostMajority})()
		f.settle()
	}
	f.work()
	f.settle()
}
