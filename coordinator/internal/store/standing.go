package store

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// currentFor is how long a follower counts as caught up after it last held all
// that was committed. It rides out a large upload.
const currentFor = 5 * time.Second

// Standing implements tunnel.Member.
func (r *Raft) Standing() *pb.Standing {
	leader, _ := r.Leader()
	folder, end := r.disk.folder(), r.disk.end()
	s := &pb.Standing{
		Address: r.address, Leader: leader, Format: Format, LastIndex: end.index, LastTerm: end.term, Term: number(folder, termKey),
		Cluster: folder.GetCluster(), Nonce: folder.GetNonce(), Filling: folder.GetFilling(), Voters: r.voters(),
	}
	if err := r.Ready(); err != nil {
		s.Unready = err.Error()
	}
	return s
}

// Ready implements Store.
func (r *Raft) Ready() error {
	leader, _ := r.Leader()
	currentAt, hindrance := r.currentAt.Load(), r.hindrance.Load()
	switch filling := r.disk.folder().GetFilling(); {
	case r.alive.Err() != nil:
		return errClosed
	case filling && hindrance != nil:
		return errors.New("its disk was empty, and " + *hindrance)
	case filling:
		return errors.New("its disk was empty, and has not been filled yet")
	case leader == "":
		return errors.New("it knows no leader to catch up with")
	case leader != r.address && (currentAt == nil || time.Since(*currentAt) > currentFor):
		return errors.New("it is behind the leader")
	case !slices.Contains(r.voters(), r.address):
		return errors.New("it has no vote")
	}
	return nil
}

// completed fills in what a member of format 1 does not say of itself.
func completed(s *pb.Standing) *pb.Standing {
	if s != nil && s.GetFormat() == 0 {
		s.Filling = s.GetLastIndex() == 0
		if !s.Filling {
			s.Cluster = format1Cluster
		}
	}
	return s
}

// ask returns any node's standing, this one's included.
func (r *Raft) ask(ctx context.Context, address string) (*pb.Standing, error) {
	if address == r.address {
		return r.Standing(), nil
	}
	standing, err := r.network.Ask(ctx, address)
	return completed(standing), err
}

// askAll returns the nodes' standings in order, with nil for one that does not answer.
func (r *Raft) askAll(ctx context.Context, addresses []string) []*pb.Standing {
	standings := make([]*pb.Standing, len(addresses))
	var asking sync.WaitGroup
	for i, address := range addresses {
		asking.Go(func() { standings[i], _ = r.ask(ctx, address) })
	}
	asking.Wait()
	return standings
}
