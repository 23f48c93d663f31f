package croupier

import (
	"context"
	"time"

	"github.com/croupier-sim/croupier/engine"
)

// A block lasts about blockTime, and has at most mostWidth replications.
const blockTime, mostWidth = time.Millisecond, 1024

// A kernel runs a user's model on one thread, a replication at a time.
type kernel struct {
	run         Model
	replication Replication
	width       int
}

// Width follows the speed of the last block. It only doubles, so that one quick
// replication does not commit the thread to many slow ones.
func (k *kernel) Width() int { return k.width }

func (k *kernel) Run(ctx context.Context, first uint64, out [][]float64) (err error) {
	r, rows, start := &k.replication, len(out[0]), time.Now()
	defer func() {
		if p := recover(); p != nil {
			err = &engine.ReplicationError{Replication: r.index, Err: panicError("the model", p)}
		}
	}()
	for row := range rows {
		r.begin(first + uint64(row))
		err := k.run(ctx, r)
		if ctx.Err() != nil {
			return ctx.Err() // The model may have stopped short and not said so.
		}
		if err != nil {
			return &engine.ReplicationError{Replication: r.index, Err: err}
		}
		for m, value := range r.values {
			out[m][row] = value
		}
	}
	k.pace(rows, time.Since(start))
	return nil
}

func (k *kernel) pace(rows int, took time.Duration) {
	fit := int64(blockTime) * int64(rows) / max(int64(took), 1)
	k.width = int(max(min(fit, 2*int64(k.width), mostWidth), 1))
}
