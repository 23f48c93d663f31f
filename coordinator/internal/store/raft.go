package store

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hashicorp/raft"
	"golang.org/x/sync/semaphore"
	"google.golang.org/protobuf/proto"

	"github.com/croupier-sim/croupier/coordinator/internal/pieces"
	"github.com/croupier-sim/croupier/coordinator/internal/tunnel"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const (
	// handOverTime bounds the passing of leadership when a leader stops.
	handOverTime = 2 * time.Second
	// closeTime bounds the wait for Raft's goroutines, one of which may be
	// waiting on a peer that has gone.
	closeTime = time.Second
	// mostInFlight bounds the commands of one Commit that wait for a majority.
	mostInFlight = 32
)

var errClosed = errors.New("the coordinator is stopping")

// Raft is a store whose commands pass through a replicated log on disk.
type Raft struct {
	*machine
	raft    *raft.Raft
	network *tunnel.Network
	// transport closes network, and knows then that a failed Accept is no fault.
	transport *transport
	address   string
	// peers are the founding members, as the options list them.
	peers []string
	log   *slog.Logger
	// alive ends, with the cause, when the node closes or can serve no longer.
	alive      context.Context
	background sync.WaitGroup

	// The two semaphores are locks that are held across calls to peers, so a caller
	// must be able to stop waiting for them.
	//
	// admitting is held to settle which cluster an empty folder is of. debt is nil
	// until that is known, and hindrance then says what it waits for.
	admitting *semaphore.Weighted
	debt      atomic.Pointer[debt]
	hindrance atomic.Pointer[string]
	// currentAt is when this follower last held all that was committed.
	currentAt  atomic.Pointer[time.Time]
	prefetched atomic.Pointer[pieces.Hold]
	// changing is held to promote or remove a member.
	changing *semaphore.Weighted

	mu sync.Mutex
	// epoch ends whenever this node's idea of the leader changes.
	epoch    context.Context
	endEpoch context.CancelFunc
}

func (r *Raft) nextEpoch() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.endEpoch()
	r.epoch, r.endEpoch = context.WithCancel(r.alive)
}

// Leader implements Store.
func (r *Raft) Leader() (string, context.Context) {
	r.mu.Lock()
	epoch := r.epoch
	r.mu.Unlock()
	address, _ := r.raft.LeaderWithID()
	return string(address), epoch
}

// Lead implements Store.
func (r *Raft) Lead(ctx context.Context) (context.Context, context.CancelFunc, error) {
	for ctx.Err() == nil {
		if err := context.Cause(r.alive); err != nil {
			return nil, nil, err
		}
		leader, epoch := r.Leader()
		term, cancel := context.WithCancel(epoch)
		unlink := context.AfterFunc(ctx, cancel)
		resign := func() {
			unlink()
			cancel()
		}
		if leader != r.address {
			<-term.Done()
		} else if r.wait(r.raft.Barrier(0)) == nil {
			return term, resign, nil
		} else {
			r.pause(20 * time.Millisecond)
		}
		resign()
	}
	return nil, nil, ctx.Err()
}

// Commit implements Store.
func (r *Raft) Commit(commands ...*pb.Command) error {
	var flying []raft.ApplyFuture
	for len(commands) > 0 || len(flying) > 0 {
		for ; len(commands) > 0 && len(flying) < mostInFlight; commands = commands[1:] {
			data, err := proto.Marshal(commands[0])
			if err := cmp.Or(context.Cause(r.alive), err); err != nil {
				return err
			}
			flying = append(flying, r.raft.Apply(data, 0))
		}
		if err := r.wait(flying[0]); err != nil {
			return err
		}
		if err, failed := flying[0].Response().(error); failed {
			return err
		}
		flying[0], flying = nil, flying[1:]
	}
	return nil
}

// wait gives up on a future when the node stops, since Raft may never answer it.
func (r *Raft) wait(future raft.Future) error {
	answer := make(chan error, 1)
	go func() { answer <- future.Error() }()
	select {
	case err := <-answer:
		if err == nil || r.alive.Err() == nil {
			return err
		}
	case <-r.alive.Done():
	}
	return context.Cause(r.alive)
}

func (r *Raft) pause(d time.Duration) {
	select {
	case <-time.After(d):
	case <-r.alive.Done():
	}
}

// Close implements Store. A leader first hands over.
func (r *Raft) Close() error {
	if leader, _ := r.Leader(); leader == r.address && len(r.voters()) > 1 {
		timer := time.AfterFunc(handOverTime, func() { r.disk.stop(errClosed) })
		if err := r.wait(r.raft.LeadershipTransfer()); err == nil {
			r.log.Info("handed over the leadership")
		}
		timer.Stop()
	}
	r.disk.stop(errClosed)
	r.background.Wait()
	shutdown := r.raft.Shutdown()
	closed := make(chan error, 1)
	go func() { closed <- errors.Join(r.transport.Close(), shutdown.Error()) }()
	var err error
	select {
	case err = <-closed:
	case <-time.After(closeTime):
	}
	return errors.Join(err, r.disk.db.Close())
}
