package store_test

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/croupier-sim/croupier/coordinator/internal/store"
)

// A schedule is a few episodes. Each begins with a whole cluster, and stays within
// what the store promises to survive.

func (f *fleet) upTo(d time.Duration) time.Duration { return time.Duration(f.random.Int64N(int64(d))) }

// work has a calm cluster acknowledge a study.
func (f *fleet) work() {
	if !f.within(calmTime, func() bool { return f.submit(1+f.random.IntN(40<<10), 1+f.random.IntN(8))() == nil }) {
		f.t.Fatalf("no study is accepted: %v", f.whole())
	}
}

func (f *fleet) growTo(size int) {
	for len(f.members) < size {
		f.grow()
		if f.random.IntN(3) == 0 {
			f.pass(f.upTo(tick))
			f.kill(pick(f.random, f.members))
		}
		f.settle()
	}
}

// cast returns the leader of a whole cluster of three or more, and the others in a random order.
func (f *fleet) cast() (leader *node, followers []*node) {
	f.growTo(3)
	f.settle()
	leader = f.leading()
	followers = slices.DeleteFunc(slices.Clone(f.members), func(n *node) bool { return n == leader })
	f.random.Shuffle(len(followers), func(i, j int) { followers[i], followers[j] = followers[j], followers[i] })
	return leader, followers
}

// storm is faults of every kind, in any order, among requests.
func (f *fleet) storm() {
	f.say("a storm")
	for range 10 + f.random.IntN(20) {
		n, other := pick(f.random, f.members), pick(f.random, f.members)
		if leader := f.leading(); f.random.IntN(3) == 0 && slices.Contains(f.members, leader) {
			n = leader
		}
		switch roll := f.random.IntN(100); {
		case roll < 25:
			f.submit(1+f.random.IntN(100<<10), 1+f.random.IntN(40))
		case roll < 30:
			f.discard()
		case roll < 40:
			f.kill(n)
		case roll < 43 && n.Store != nil:
			f.say("stop %s", n.name)
			n.stop()
			f.pass(2 * time.Second)
		case roll < 58:
			for _, n := range f.members {
				f.boot(n)
			}
		case roll < 64 && f.risk(n):
			f.wipe(n)
			f.boot(n)
		case roll < 72 && f.risk(n):
			f.damage(n)
			f.boot(n)
		case roll < 77:
			f.connect(n, link{cut: true})
		case roll < 81:
			f.say("cut from %s to %s", n.name, other.name)
			f.link(n, other, link{cut: true})
		case roll < 87:
			f.connect(n, link{rate: 8 << 10 << f.random.IntN(6)})
		case roll < 93:
			f.heal()
		case f.changing != nil:
			f.change()
		case roll < 97 && len(f.members) < 5:
			f.grow()
		case 2*len(f.risked) < len(f.members)-1:
			f.shrink(n)
		}
		f.pass(f.upTo(pick(f.random, []time.Duration{time.Millisecond, tick, time.Second, 4 * time.Second})))
	}
}

// rivalFounder wipes the founder of a grown cluster and starts it as it first
// was, with no peers, so that it founds another. It must stop when they meet.
func (f *fleet) rivalFounder() {
	f.say("a rival founder")
	founder := f.members[0]
	for _, n := range f.members {
		f.kill(n)
	}
	f.wipe(founder)
	must(f.t, f.launch(founder, store.Options{}))
	f.members = f.members[1:]
	if !f.within(calmTime, func() bool { return f.leading() == founder }) {
		f.t.Fatal("the lone node does not lead")
	}
	rivals := map[string]string{}
	for i := range f.random.IntN(3) {
		commands := invent(f.t, f.random, fmt.Sprint("rival", i), 100, 1+f.random.IntN(8))
		must(f.t, founder.Commit(commands...))
		maps.Copy(rivals, digests(f.t, commands))
	}
	for _, n := range f.members {
		f.boot(n)
	}
	if f.within(20*time.Second, func() bool { return f.runs[founder].stopped.Load() != nil }) {
		if kept := digests(f.t, backedUp(f.t, founder)); !maps.Equal(kept, rivals) {
			f.t.Fatalf("%s stopped with %v, and had acknowledged %v", founder.name, kept, rivals)
		}
		f.wipe(founder)
	} else {
		// A node that serves on without a word is held to what it acknowledged.
		for id, digest := range rivals {
			f.acknowledge(id, digest)
		}
	}
	f.members = append(f.members, founder)
	f.settle()
}

// slowRefill leaves a study with a bare majority, wipes one of them, and kills
// the leader while that one is being filled over a slow link.
func (f *fleet) slowRefill() {
	leader, followers := f.cast()
	f.say("a slow refill")
	_ = f.submit(100<<10, 20+f.random.IntN(40))()
	behind, wiped := followers[:len(followers)/2], followers[len(followers)-1]
	for _, n := range behind {
		f.kill(n)
	}
	f.work()
	f.wipe(wiped)
	f.connect(wiped, link{rate: 16 << 10 << f.random.IntN(2)})
	f.boot(wiped)
	// The kill comes at some point after the first entries have arrived.
	f.within(20*time.Second, func() bool {
		entries, _ := wiped.Traffic()
		return entries > 0 || len(studies(wiped)) > 0
	})
	f.pass(f.upTo(time.Second))
	if lost := f.lost(f.owed(), studies(wiped)); wiped.Ready() == nil && len(lost) > 0 {
		f.t.Fatalf("%s is ready without %v", wiped.name, lost)
	}
	f.kill(leader)
	f.heal()
	if f.random.IntN(3) == 0 {
		f.kill(wiped)
	}
	for _, n := range followers {
		f.boot(n)
	}
	f.within(8*time.Second, func() bool { return f.leading() != nil })
	_ = f.submit(100, 1)()
}

// longTail kills a leader with many entries that nobody else has, and lets the
// others take a snapshot that ends among them.
func (f *fleet) longTail() {
	leader, _ := f.cast()
	f.say("a long tail")
	f.connect(leader, pick(f.random, []link{{cut: true}, {rate: 8 << 10}}))
	for range 3 + f.random.IntN(6) {
		f.submit(30<<10, 30)
	}
	f.pass(f.upTo(time.Second))
	f.kill(leader)
	f.work()
	_ = f.submit(40<<10, 30+f.random.IntN(50))()
	_ = f.discard()()
	f.pass(f.upTo(4 * time.Second))
}

// lostMajority destroys every disk but one, and recovers as the manual says.
func (f *fleet) lostMajority() {
	f.cast()
	survivor := pick(f.random, f.members)
	f.say("a lost majority, survived by %s", survivor.name)
	lost := slices.DeleteFunc(f.members, func(n *node) bool { return n == survivor })
	f.kill(survivor)
	for _, n := range lost {
		f.wipe(n)
	}
	f.members = []*node{survivor}
	must(f.t, f.launch(survivor, store.Options{Recover: true}))
	f.settle()
	for _, n := range lost[:2] {
		f.changing, f.members = n, append(f.members, n)
		f.settle()
	}
}
