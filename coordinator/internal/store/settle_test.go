package store_test

import (
	"fmt"
	"maps"
	"slices"
	"time"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

func (f *fleet) heal() {
	f.say("heal every link")
	for _, n := range f.nodes {
		for _, other := range f.others(n) {
			f.wires.set(n.name, other.name, link{})
		}
	}
}

// settle ends all faults. The cluster must then become whole with no help from
// further studies, and every member must keep every promise.
func (f *fleet) settle() {
	f.t.Helper()
	f.heal()
	for _, n := range f.members {
		f.boot(n)
	}
	if f.changing != nil {
		f.boot(f.changing)
	}
	answered := make(chan struct{})
	go func() {
		f.calls.Wait()
		close(answered)
	}()
	select {
	case <-answered:
	case <-time.After(2 * calmTime):
		f.t.Fatal("a request was never answered")
	}
	if f.changing != nil && !f.within(calmTime, func() bool { return f.change()() == nil }) {
		f.t.Fatalf("the change of %s cannot be finished: %v", f.changing.name, f.whole())
	}
	if !f.within(calmTime, func() bool { return f.whole() == nil }) {
		f.t.Fatalf("%v after the last fault: %v", calmTime, f.whole())
	}
	if f.changing != nil && !slices.Contains(f.members, f.changing) {
		f.kill(f.changing)
	}
	f.changing = nil

	var first map[string]string
	for _, n := range f.members {
		held := digests(f.t, backedUp(f.t, n))
		if err := f.broken(held); err != nil {
			f.t.Fatalf("%s %v", n.name, err)
		}
		if first == nil {
			first = held
		} else if !maps.Equal(held, first) {
			f.t.Fatalf("%s has %v, and %s has %v", f.members[0].name, first, n.name, held)
		}
	}
	// Everything has now been read, and so repaired.
	clear(f.risked)
	clear(f.damaged)
	clear(f.repairing)
	if f.t.Failed() {
		f.t.FailNow()
	}
	f.say("whole, with %d studies", len(first))
}

// whole says why the members are not all ready, voting, and level with a leader.
func (f *fleet) whole() error {
	leader := f.leading()
	if leader == nil {
		return errNoLeader
	}
	for _, n := range f.members {
		if err := n.Ready(); err != nil {
			return fmt.Errorf("%s is not ready: %w", n.name, err)
		}
	}
	listed := leader.Members(f.t.Context())
	uneven := func(m *pb.Member) bool {
		return !m.GetReachable() || m.GetJoining() || m.GetLastIndex() != listed[0].GetLastIndex()
	}
	if len(listed) != len(f.members) || slices.ContainsFunc(listed, uneven) {
		return fmt.Errorf("%s lists %v, for %d members", leader.name, listed, len(f.members))
	}
	// A follower hears of a commit a little after it has the entry.
	time.Sleep(3 * tick)
	for _, n := range f.members {
		if own, leaders := studies(n), studies(leader); !slices.Equal(own, leaders) {
			return fmt.Errorf("%s lists %v, and %s lists %v", n.name, own, leader.name, leaders)
		}
	}
	return nil
}
