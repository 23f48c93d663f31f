package store

import (
	"context"
	"slices"
	"strings"
	"sync"

	"github.com/hashicorp/raft"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

func (r *Raft) members() []string { return addresses(r.raft.GetConfiguration().Configuration()) }

func (r *Raft) standing() *pb.Standing {
	leader, _ := r.raft.LeaderWithID()
	return &pb.Standing{Address: r.address, LastIndex: r.raft.LastIndex(), Leader: string(leader)}
}

// Members implements Store.
func (r *Raft) Members(ctx context.Context) []*pb.Member {
	own := r.standing()
	var members []*pb.Member
	var asking sync.WaitGroup
	for _, address := range r.members() {
		member := &pb.Member{Address: address, Leader: address == own.GetLeader()}
		members = append(members, member)
		asking.Go(func() {
			standing := own
			if address != r.address {
				// A member that does not answer is shown as such, whatever the reason.
				standing, _ = r.network.Ask(ctx, address)
			}
			member.Reachable, member.LastIndex = standing != nil, standing.GetLastIndex()
		})
	}
	asking.Wait()
	return members
}

// AddMember implements Store. A vote for a node that is not there could cost
// the cluster its majority, so the node must answer first.
func (r *Raft) AddMember(ctx context.Context, address string) error {
	if slices.Contains(r.members(), address) {
		return nil
	}
	standing, err := r.network.Ask(ctx, address)
	switch {
	case err != nil:
		return status.Errorf(codes.InvalidArgument, "%s cannot join: %s; start a coordinator there first, with an empty --data and with --peers naming every member",
			address, status.Convert(err).Message())
	case standing.GetAddress() != address:
		return status.Errorf(codes.InvalidArgument, "the coordinator at %s calls itself %s; add it by that name, or change its --advertise", address, standing.GetAddress())
	case standing.GetLastIndex() > 0:
		return status.Errorf(codes.InvalidArgument, "%s has a log of its own; start it with an empty --data, and with --peers naming every member", address)
	}
	return unavailable(r.wait(r.raft.AddVoter(raft.ServerID(address), raft.ServerAddress(address), 0, transportTimeout)))
}

// RemoveMember implements Store.
func (r *Raft) RemoveMember(ctx context.Context, address string) error {
	if members := r.members(); !slices.Contains(members, address) {
		return status.Errorf(codes.NotFound, "%s is not a member; the members are %s", address, strings.Join(members, ", "))
	}
	rest := slices.DeleteFunc(r.Members(ctx), func(m *pb.Member) bool { return m.GetAddress() == address })
	left := len(rest)
	if up := len(slices.DeleteFunc(rest, func(m *pb.Member) bool { return !m.GetReachable() })); 2*up <= left {
		return status.Errorf(codes.InvalidArgument, "without %s, %d of %d members would be up, which is no majority; add a member, or first remove those that are down", address, up, left)
	}
	return unavailable(r.wait(r.raft.RemoveServer(raft.ServerID(address), 0, transportTimeout)))
}

func unavailable(err error) error {
	if err == nil {
		return nil
	}
	return status.Error(codes.Unavailable, err.Error())
}
