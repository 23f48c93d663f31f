package sim

import (
	"context"
	"runtime"
)

// largeCrowd is how many customers a replication may hold without taking a turn.
const largeCrowd = 1 << 20

// largeTurn is held by the one replication in the process whose crowd is large,
// so that threads do not each take the memory that the limit on customers allows.
var largeTurn = make(chan struct{}, 1)

// A turn is one replication's claim on largeTurn. Waiting changes no result.
type turn struct {
	// cancelled ends the wait. Where it is nil, as in a trace, no turn is taken.
	cancelled <-chan struct{}
	held      bool
}

// take waits for the turn, and reports false if cancelled first.
func (t *turn) take() bool {
	if t.cancelled == nil {
		return true
	}
	if !t.held {
		select {
		case largeTurn <- struct{}{}:
			t.held = true
		case <-t.cancelled:
		}
	}
	return t.held
}

// growLarge comes before each customer who joins a large crowd.
func (l *loop) growLarge() {
	if !l.turn.take() {
		l.fail(context.Canceled)
	} else if l.crowd.free == nil && l.crowd.used%weighEvery == 0 {
		l.weigh()
	}
}

// simulateInTurn runs a replication. If its crowd grew large, the kernel's loop is
// replaced and its memory collected before the next may grow.
func (k *kernel) simulateInTurn(ctx context.Context, replication uint64) error {
	l, ok := k.simulator.(*loop)
	if !ok {
		return k.simulate(ctx, replication)
	}
	l.turn.cancelled = ctx.Done()
	defer k.endTurn()
	return l.simulate(ctx, replication)
}

func (k *kernel) endTurn() {
	if k.simulator.(*loop).turn.held {
		defer func() { <-largeTurn }()
		k.simulator = newLoop(k.sys, k.streams, k.books)
		runtime.GC()
	}
}
