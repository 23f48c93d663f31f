package coordinator

import (
	"context"
	"log/slog"
	"testing"
	"testing/synctest"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/croupier-sim/croupier/coordinator/internal/ledger"
	"github.com/croupier-sim/croupier/coordinator/internal/store"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// A gatedStore holds each cancellation until its gate opens, and counts them.
type gatedStore struct {
	store.Store
	gate      chan struct{}
	cancelled int
}

func (s *gatedStore) Commit(commands ...*pb.Command) error {
	if len(commands) > 0 && commands[0].GetCancelStudy() != nil {
		<-s.gate
		s.cancelled++
	}
	return s.Store.Commit(commands...)
}

func TestNoCommitLandsOnceTheNextTermHasBegun(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		gated := &gatedStore{Store: store.NewMemory("local:0"), gate: make(chan struct{})}
		c := &Coordinator{config: Config{Log: slog.New(slog.DiscardHandler)}, store: gated, begun: make(chan struct{})}
		ctx, stop := context.WithCancel(t.Context())
		defer stop()
		go func() { _ = c.lead(ctx) }()
		synctest.Wait()
		old, answered := c.present(), make(chan error, 1)
		go func() { answered <- old.commit(ledger.CancelCommand("a", 0, "")) }()
		synctest.Wait()
		old.resign()
		synctest.Wait()
		if c.present() != old {
			t.Error("the next term began with a commit under way")
		}
		close(gated.gate)
		if err := <-answered; err != nil {
			t.Errorf("the commit that the next term will read: %v", err)
		}
		synctest.Wait()
		if next := c.present(); next == nil || next == old {
			t.Error("no term followed")
		}
		if err := old.commit(ledger.CancelCommand("b", 0, "")); status.Code(err) != codes.Unavailable || gated.cancelled != 1 {
			t.Errorf("a commit after the term's end gave %v, and %d have landed", err, gated.cancelled)
		}
	})
}
