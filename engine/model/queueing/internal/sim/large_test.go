package sim

import "testing"

func TestOneTurnAtATimeUntilCancelled(t *testing.T) {
	cancelled := make(chan struct{})
	first, second := turn{cancelled: t.Context().Done()}, turn{cancelled: cancelled}
	if !first.take() {
		t.Fatal("a free turn was not given")
	}
	defer func() { <-largeTurn }()
	close(cancelled)
	if second.take() {
		t.Error("two replications hold the turn")
	}
}
