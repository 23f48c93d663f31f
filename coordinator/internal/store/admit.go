package store

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/hashicorp/raft"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// Raft takes it for granted that its peers are of one cluster, and that none
// forgets. This file makes up for a member's folder being another's, or empty.

// A debt bounds what a member with an empty disk may have promised before. Until
// its log is that far on, it votes as if it were.
type debt struct {
	// term is the latest in which it may have voted.
	term uint64
	// ends are those of its peers' logs. One of format 1 has no term.
	ends []position
}

// paidBy reports whether a log that ends at p holds all that the member may have acknowledged.
func (d *debt) paidBy(p position) bool {
	return !slices.ContainsFunc(d.ends, func(end position) bool { return p.before(end) || end.term == 0 && p.index < end.index })
}

// Admit implements tunnel.Member.
func (r *Raft) Admit(ctx context.Context, caller *pb.Standing) error {
	caller = completed(caller)
	if err := r.admitting.Acquire(ctx, 1); err != nil {
		return err
	}
	defer r.admitting.Release(1)
	folder := r.disk.folder()
	if folder.GetCluster() != "" && folder.GetCluster() != caller.GetCluster() {
		return r.refuseForeign(caller)
	}
	if !folder.GetFilling() || r.debt.Load() != nil {
		return nil
	}
	owed, err := r.survey(ctx, caller, caller)
	if err != nil {
		r.hindrance.Store(new(err.Error()))
		return fmt.Errorf("this member's disk was empty, and %w", err)
	}
	if err := r.disk.set(func(f *pb.Folder) { f.Cluster = caller.GetCluster() }); err != nil {
		return err
	}
	r.debt.Store(owed)
	r.hindrance.Store(nil)
	return nil
}

func (r *Raft) refuseForeign(caller *pb.Standing) error {
	if caller.GetLeader() == caller.GetAddress() && r.disk.folder().GetFoundedAlone() && len(r.members()) == 1 {
		// Clients would otherwise get one set of studies or the other, by the address that they try first.
		r.disk.stop(fmt.Errorf("%s was empty and began a cluster of its own, but %s leads another cluster that counts %s as a member. "+
			"To keep the studies submitted here, serve the folder at another address and take a backup, to restore to that cluster. "+
			"Then empty the folder, and start with --peers naming every member", r.disk.dir, caller.GetAddress(), r.address))
	}
	return fmt.Errorf("the folder of %s belongs to another cluster than that of %s; stop whichever is out of place, empty its folder, and start it with --peers naming every member",
		r.address, caller.GetAddress())
}

// survey finds a member's debt. Whatever it helped to commit, and whomever it
// helped to elect, a majority did too. So it asks enough of the other voters to
// meet every majority that it was part of. The voters are those that furthest
// lists, whose log is the furthest known so far.
func (r *Raft) survey(ctx context.Context, caller, furthest *pb.Standing) (*debt, error) {
	voters := furthest.GetVoters()
	needed := witnesses(len(voters))
	switch {
	case furthest.GetFormat() == 0 && caller.GetLeader() == caller.GetAddress():
		voters, needed = r.peers, 1 // It does not say who votes, and cannot wait.
	case furthest.GetFormat() == 0:
		voters, needed = r.peers, len(r.peers)-len(r.peers)/2
	case !slices.Contains(voters, r.address):
		voters, needed = nil, 1 // A new member has promised nothing.
	}
	others := slices.Concat(voters, []string{caller.GetAddress(), furthest.GetAddress()})
	slices.Sort(others)
	others = slices.DeleteFunc(slices.Compact(others), func(address string) bool { return address == r.address })

	owed := &debt{}
	var silent, leaders []string
	further := furthest
	for i, s := range r.askAll(ctx, others) {
		if s == nil || s.GetFilling() || s.GetCluster() != caller.GetCluster() {
			silent = append(silent, others[i])
			continue
		}
		owed.term, leaders = max(owed.term, s.GetTerm()), append(leaders, s.GetLeader())
		if s.GetFormat() > 0 || s.GetAddress() == caller.GetAddress() {
			owed.ends = append(owed.ends, endOf(s))
		}
		if further.GetFormat() > 0 && endOf(further).before(endOf(s)) {
			further = s
		}
	}
	if !slices.Equal(further.GetVoters(), furthest.GetVoters()) {
		return r.survey(ctx, caller, further)
	}
	// A leader may still count this member as holding entries that no other has.
	leaderSilent := slices.ContainsFunc(silent, func(address string) bool { return slices.Contains(leaders, address) })
	heard := slices.DeleteFunc(others, func(address string) bool { return slices.Contains(silent, address) })
	if furthest.GetFormat() > 0 && len(voters) > 1 {
		// A caller that has been removed is part of no majority.
		heard = slices.DeleteFunc(heard, func(address string) bool { return !slices.Contains(voters, address) })
	}
	if len(heard) < max(needed, 1) || leaderSilent {
		return nil, errors.New("it must learn how far the log went from " + strings.Join(silent, " or ") +
			"; start that member, or if a majority's disks are lost, see --recover")
	}
	return owed, nil
}

// witnesses is how many of the other voters meet every majority that a member can
// have been part of. A change of members is committed by a majority of the new
// voters, so that goes for one voter more or fewer too.
func witnesses(voters int) int { return min(voters-(voters-1)/2, voters-1) }

func endOf(s *pb.Standing) position { return position{s.GetLastTerm(), s.GetLastIndex()} }

// refusalOf returns the answer to a call that this member's debt forbids, or nil.
func (r *Raft) refusalOf(request any) any {
	owed := r.debt.Load()
	if owed == nil {
		return nil
	}
	unfit := func(term uint64, end position) bool {
		return term <= owed.term || r.disk.folder().GetFilling() && !owed.paidBy(end)
	}
	switch q := request.(type) {
	case *raft.AppendEntriesRequest:
		if q.Term < owed.term {
			return &raft.AppendEntriesResponse{Term: owed.term}
		}
	case *raft.InstallSnapshotRequest:
		if q.Term < owed.term {
			return &raft.InstallSnapshotResponse{Term: owed.term}
		}
	case *raft.RequestPreVoteRequest:
		if unfit(q.Term, position{q.LastLogTerm, q.LastLogIndex}) {
			return &raft.RequestPreVoteResponse{Term: owed.term}
		}
	case *raft.RequestVoteRequest:
		if unfit(q.Term, position{q.LastLogTerm, q.LastLogIndex}) {
			return &raft.RequestVoteResponse{Term: owed.term}
		}
	}
	return nil
}

// noteFilled clears the folder's mark once its debt is paid.
func (r *Raft) noteFilled() {
	owed := r.debt.Load()
	if owed != nil && r.disk.folder().GetFilling() && owed.paidBy(r.disk.end()) && r.disk.set(func(f *pb.Folder) { f.Filling = false }) == nil {
		r.log.Info("this member has been filled")
	}
}
