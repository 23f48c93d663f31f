package store_test

import (
	"slices"
	"testing"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/croupier-sim/croupier/coordinator/internal/store"
)

// wantMembers checks whom a leader lists, and that it knows which of them are up.
func wantMembers(t *testing.T, leader *node, want ...*node) {
	t.Helper()
	got := leader.Members(t.Context())
	if len(got) != len(want) {
		t.Fatalf("the members are %v, want %d", got, len(want))
	}
	for _, member := range got {
		i := slices.IndexFunc(want, func(n *node) bool { return n.name == member.GetAddress() })
		if i < 0 || member.GetLeader() != (want[i] == leader) || member.GetReachable() != (want[i].Store != nil) {
			t.Errorf("%s lists %v", leader.name, member)
		}
	}
}

func wantStatus(t *testing.T, err error, code codes.Code, words string) {
	t.Helper()
	wantError(t, err, words)
	if status.Code(err) != code {
		t.Errorf("got %v, want %v", err, code)
	}
}

func TestCommitsOutliveEachChangeOfLeader(t *testing.T) {
	r := newRig(t)
	first := r.found(3)
	must(t, create(t, first, "a"))
	follower := r.others(first)[0]
	follower.holds("a")
	wantError(t, create(t, follower, "stray"), "not the leader")
	_, epoch := follower.Leader()

	first.crash()
	second := r.leader()
	if got := studies(second); !slices.Equal(got, []string{"a"}) {
		t.Fatalf("the new leader begins with %v", got)
	}
	must(t, create(t, second, "b"))
	eventually(t, "the follower to learn of the change", func() bool { return epoch.Err() != nil })
	wantMembers(t, second, r.nodes...)

	// The first comes back without its disk, and is filled again.
	first.dir = t.TempDir()
	first.start()
	first.holds("a", "b")
	second.stop()
	must(t, create(t, r.leader(), "c"))
	second.start()
	for _, n := range r.nodes {
		n.holds("a", "b", "c")
	}
}

func TestAMinorityCommitsNothingUntilItIsRecovered(t *testing.T) {
	r := newRig(t)
	n := r.found(3)
	must(t, create(t, n, "a"))
	term, resign, err := n.Lead(t.Context())
	must(t, err)
	defer resign()
	for _, follower := range r.others(n) {
		follower.crash()
	}
	eventually(t, "the term to end", func() bool { return term.Err() != nil })
	wantError(t, create(t, n, "stray"), "not the leader")

	n.stop()
	n.name = "stranger:1"
	wantError(t, n.reopen(store.Options{}), "belongs to the cluster of node0:1, node1:1, node2:1")
	must(t, n.reopen(store.Options{Recover: true}))
	must(t, create(t, r.leader(), "b"))
	n.holds("a", "b")
	wantMembers(t, n, n)
}

func TestMembersAreAddedAndRemoved(t *testing.T) {
	r := newRig(t)
	leader := r.found(1)
	must(t, create(t, leader, "a"))
	second, third := r.add(), r.add()
	for _, n := range []*node{second, third} {
		n.start()
		must(t, leader.AddMember(t.Context(), n.name))
		n.holds("a")
	}
	must(t, leader.AddMember(t.Context(), third.name))
	wantMembers(t, leader, leader, second, third)
	wantStatus(t, second.RemoveMember(t.Context(), third.name), codes.Unavailable, "not the leader")

	third.crash()
	wantStatus(t, leader.RemoveMember(t.Context(), second.name), codes.InvalidArgument, "no majority")
	must(t, leader.RemoveMember(t.Context(), third.name))
	wantMembers(t, leader, leader, second)

	must(t, leader.RemoveMember(t.Context(), leader.name))
	eventually(t, "the last member to lead", second.leads)
	must(t, create(t, second, "b"))
	second.holds("a", "b")
	wantMembers(t, second, second)
}

func TestAnUnfitMemberIsRefused(t *testing.T) {
	r, ctx := newRig(t), t.Context()
	leader, other := r.found(1), r.add()
	wantStatus(t, leader.AddMember(ctx, other.name), codes.InvalidArgument, "start a coordinator there first")

	must(t, other.open(store.Options{}))
	wantStatus(t, leader.AddMember(ctx, other.name), codes.InvalidArgument, "has a log of its own")
	ports := &r.network.(*loopback).ports
	port, _ := ports.Load(other.name)
	ports.Store("alias:1", port)
	wantStatus(t, leader.AddMember(ctx, "alias:1"), codes.InvalidArgument, "calls itself "+other.name)

	wantStatus(t, leader.RemoveMember(ctx, other.name), codes.NotFound, "the members are "+leader.name)
	wantStatus(t, leader.RemoveMember(ctx, leader.name), codes.InvalidArgument, "no majority")
	wantMembers(t, leader, leader)

	memory := store.NewMemory("m:1")
	wantStatus(t, memory.AddMember(ctx, other.name), codes.InvalidArgument, "--data")
	wantStatus(t, memory.RemoveMember(ctx, other.name), codes.InvalidArgument, "--data")
}
