package store

import (
	"context"
	"errors"
	"log/slog"
	"sync"
	"time"

	"github.com/hashicorp/raft"
	"google.golang.org/protobuf/proto"

	"github.com/croupier-sim/croupier/coordinator/internal/tunnel"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const (
	// handOverTime bounds the passing of leadership when a leader stops.
	handOverTime = 2 * time.Second
	// closeTime bounds the wait for Raft's goroutines, one of which may be
	// waiting on a peer that has gone.
	closeTime = time.Second
)

var errClosed = errors.New("the coordinator is stopping")

// Raft is a store whose commands pass through a replicated log on disk.
type Raft struct {
	*machine
	raft    *raft.Raft
	disk    *disk
	network *tunnel.Network
	// transport closes network, and knows then that a failed Accept is no fault.
	transport *raft.NetworkTransport
	address   string
	log       *slog.Logger
	// alive ends, with the cause, when the node closes or can serve no longer.
	alive      context.Context
	background sync.WaitGroup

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
	futures := make([]raft.ApplyFuture, len(commands))
	for i, command := range commands {
		data, err := proto.Marshal(command)
		if err != nil {
			return err
		}
		if err := context.Cause(r.alive); err != nil {
			return err
		}
		futures[i] = r.raft.Apply(data, transportTimeout)
	}
	for _, future := range futures {
		if err := r.wait(future); err != nil {
			return err
		}
		if err, failed := future.Response().(error); failed {
			return err
		}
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

// compact takes a snapshot whenever the log has grown heavy. Left to itself,
// Raft counts only entries.
func (r *Raft) compact() {
	for {
		select {
		case <-r.bloated:
			if err := r.wait(r.raft.Snapshot()); err != nil && r.alive.Err() == nil && !errors.Is(err, raft.ErrNothingNewToSnapshot) {
				r.log.Error("could not take a snapshot", "error", err)
			}
		case <-r.alive.Done():
			return
		}
	}
}

// Close implements Store. A leader first hands over.
func (r *Raft) Close() error {
	if leader, _ := r.Leader(); leader == r.address && len(r.members()) > 1 {
		timer := time.AfterFunc(handOverTime, func() { r.stop(errClosed) })
		if err := r.wait(r.raft.LeadershipTransfer()); err == nil {
			r.log.Info("handed over the leadership")
		}
		timer.Stop()
	}
	r.stop(errClosed)
	r.background.Wait()
	shutdown := r.raft.Shutdown()
	closed := make(chan error, 1)
	go func() { closed <- errors.Join(r.transport.Close(), shutdown.Error(), r.disk.Close()) }()
	select {
	case err := <-closed:
		return err
	case <-time.After(closeTime):
		return nil
	}
}
