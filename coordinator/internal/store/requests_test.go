package store_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
	"testing/synctest"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/croupier-sim/croupier/coordinator/internal/store"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

var errNoLeader = errors.New("there is no leader")

// call makes a request of the leader, if there is one, in the background. What
// it returns waits a while for the answer.
func (f *fleet) call(what string, request func(store.Store) error) (wait func() error) {
	n := f.leading()
	if n == nil {
		return func() error { return errNoLeader }
	}
	f.say("%s at %s", what, n.name)
	var answer atomic.Pointer[error]
	leader := n.Store
	f.calls.Go(func() {
		err := request(leader)
		f.say("%s: error %v", what, err)
		answer.Store(&err)
	})
	synctest.Wait()
	return func() error {
		if !f.within(10*time.Second, func() bool { return answer.Load() != nil }) {
			return context.DeadlineExceeded
		}
		return *answer.Load()
	}
}

// submit uploads a new study. A leader that commits it must have all that was promised before.
func (f *fleet) submit(size, parts int) (wait func() error) {
	f.submitted++
	id := fmt.Sprintf("s%03d", f.submitted)
	commands, owed := invent(f.t, f.random, id, size, parts), f.owed()
	digest := digests(f.t, commands)[id]
	return f.call(fmt.Sprintf("submit %s of %d bytes in %d parts", id, size, parts), func(leader store.Store) error {
		if err := leader.Commit(commands...); err != nil {
			return err
		}
		f.acknowledge(id, digest)
		if lost := f.lost(owed, studies(leader)); len(lost) > 0 {
			f.t.Errorf("the leader that committed %s has lost %v", id, lost)
		}
		return nil
	})
}

// discard deletes a study, which also brings on a snapshot.
func (f *fleet) discard() (wait func() error) {
	owed := f.owed()
	if len(owed) < 2 {
		return func() error { return nil }
	}
	id := pick(f.random, owed)
	return f.call("delete "+id, func(leader store.Store) error {
		f.doom(id, false)
		err := leader.Commit(&pb.Command{Format: 1, Command: &pb.Command_DeleteStudy{DeleteStudy: &pb.DeleteStudy{Id: id}}})
		f.doom(id, err == nil)
		return err
	})
}

// grow starts a new node, and asks for it to be added.
func (f *fleet) grow() {
	f.changing = f.add()
	f.members = append(f.members, f.changing)
	f.boot(f.changing)
	f.change()
}

// shrink asks for a member to be removed. It runs on until that is known to be done.
func (f *fleet) shrink(n *node) {
	f.changing = n
	f.members = slices.DeleteFunc(f.members, func(member *node) bool { return member == n })
	f.change()
}

// change asks for the change of members that the operator wants. It is safe to repeat.
func (f *fleet) change() (wait func() error) {
	name, add := f.changing.name, slices.Contains(f.members, f.changing)
	return f.call(fmt.Sprintf("make %s a member: %t", name, add), func(leader store.Store) error {
		ctx, cancel := context.WithTimeout(context.Background(), calmTime)
		defer cancel()
		if add {
			return leader.AddMember(ctx, name)
		}
		if err := leader.RemoveMember(ctx, name); status.Code(err) != codes.NotFound {
			return err
		}
		return nil
	})
}
