package store

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/hashicorp/raft"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// promoteEvery is how often a leader looks for a new member that has caught up.
const promoteEvery = 100 * time.Millisecond

func (r *Raft) members() []string {
	return addresses(r.raft.GetConfiguration().Configuration().Servers)
}

func (r *Raft) voters() []string {
	servers := slices.Clone(r.raft.GetConfiguration().Configuration().Servers)
	return addresses(slices.DeleteFunc(servers, func(s raft.Server) bool { return s.Suffrage != raft.Voter }))
}

func addresses(servers []raft.Server) (list []string) {
	for _, server := range servers {
		list = append(list, string(server.Address))
	}
	return list
}

// Members implements Store.
func (r *Raft) Members(ctx context.Context) (members []*pb.Member) {
	own, all := r.Standing(), r.members()
	// A member that does not answer is shown as such, whatever the reason.
	for i, s := range r.askAll(ctx, all) {
		members = append(members, &pb.Member{
			Address: all[i], Leader: all[i] == own.GetLeader(), Reachable: s != nil, LastIndex: s.GetLastIndex(), LastTerm: s.GetLastTerm(),
			Format: s.GetFormat(), Unready: s.GetUnready(), Joining: !slices.Contains(own.GetVoters(), all[i]), Filling: s.GetFilling(),
			Foreign: s.GetCluster() != "" && s.GetCluster() != own.GetCluster(),
		})
	}
	return members
}

// AddMember implements Store. The node gets no vote until it has caught up, since
// a vote that it cannot cast yet could cost the cluster its majority.
func (r *Raft) AddMember(ctx context.Context, address string) error {
	_, epoch := r.Leader()
	if !slices.Contains(r.members(), address) {
		if err := r.checkNewcomer(ctx, address); err != nil {
			return err
		}
		if err := r.wait(r.raft.AddNonvoter(raft.ServerID(address), raft.ServerAddress(address), 0, transportTimeout)); err != nil {
			return unavailable(err)
		}
	}
	for !slices.Contains(r.voters(), address) {
		if !slices.Contains(r.members(), address) {
			return status.Errorf(codes.Aborted, "%s was removed before it had caught up", address)
		}
		select {
		case <-time.After(promoteEvery / 4):
		case <-epoch.Done():
			return unavailable(raft.ErrLeadershipLost)
		case <-ctx.Done():
			return status.FromContextError(ctx.Err()).Err()
		}
	}
	// The vote is promised only once it is committed.
	return unavailable(r.wait(r.raft.Barrier(0)))
}

func (r *Raft) checkNewcomer(ctx context.Context, address string) error {
	standing, err := r.ask(ctx, address)
	switch cluster := r.disk.folder().GetCluster(); {
	case err != nil:
		return status.Errorf(codes.InvalidArgument, "%s cannot join: %s; start a coordinator there first, with an empty --data and with --peers naming every member",
			address, status.Convert(err).Message())
	case standing.GetAddress() != address:
		return status.Errorf(codes.InvalidArgument, "the coordinator at %s calls itself %s; add it by that name, or change its --advertise", address, standing.GetAddress())
	case standing.GetCluster() == cluster && cluster != format1Cluster:
		// An earlier attempt has begun to fill it, or it was removed.
	case standing.GetLastIndex() > 0, standing.GetCluster() != "" && standing.GetCluster() != cluster:
		return status.Errorf(codes.InvalidArgument, "%s has a log of its own; start it with an empty --data, and with --peers naming every member", address)
	case standing.GetFormat() == 0 && cluster != format1Cluster:
		return status.Errorf(codes.InvalidArgument, "%s runs an older release than founded this cluster; upgrade it first", address)
	}
	return nil
}

// promote gives each new member its vote once it has caught up. Whoever leads does
// so, and thus a change of leader loses no addition.
func (r *Raft) promote() {
	for ; r.alive.Err() == nil; r.pause(promoteEvery) {
		for _, address := range r.members() {
			if r.raft.State() != raft.Leader || slices.Contains(r.voters(), address) {
				continue
			}
			committed := r.raft.CommitIndex()
			s, err := r.ask(r.alive, address)
			if err != nil || s.GetFilling() || s.GetCluster() != r.disk.folder().GetCluster() || s.GetLastIndex() < committed {
				continue
			}
			if r.changing.Acquire(r.alive, 1) != nil {
				return
			}
			if slices.Contains(r.members(), address) && r.wait(r.raft.AddVoter(raft.ServerID(address), raft.ServerAddress(address), 0, transportTimeout)) == nil {
				r.log.Info("a new member has caught up, and now votes", "member", address)
			}
			r.changing.Release(1)
		}
	}
}

// RemoveMember implements Store.
func (r *Raft) RemoveMember(ctx context.Context, address string) error {
	if err := r.changing.Acquire(ctx, 1); err != nil {
		return status.FromContextError(err).Err()
	}
	defer r.changing.Release(1)
	if members := r.members(); !slices.Contains(members, address) {
		return status.Errorf(codes.NotFound, "%s is not a member; the members are %s", address, strings.Join(members, ", "))
	}
	rest := slices.DeleteFunc(r.Members(ctx), func(m *pb.Member) bool { return m.GetAddress() == address || m.GetJoining() })
	left := len(rest)
	if up := len(slices.DeleteFunc(rest, func(m *pb.Member) bool { return !m.GetReachable() || m.GetFilling() || m.GetForeign() })); 2*up <= left {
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
