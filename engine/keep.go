package engine

import (
	"context"
	"sync/atomic"
)

// A Keep asks that one replication run in Dir, and leave its files there. It is
// for the first to run under its context, since a replay may run others after that.
type Keep struct {
	Dir   string
	taken atomic.Bool
}

type keepKey struct{}

// In returns a context that carries k.
func (k *Keep) In(ctx context.Context) context.Context { return context.WithValue(ctx, keepKey{}, k) }

// Taken reports whether a replication has used Dir.
func (k *Keep) Taken() bool { return k.taken.Load() }

// TakeKeep gives its first caller the folder that ctx asks for, and any other "".
func TakeKeep(ctx context.Context) string {
	k, ok := ctx.Value(keepKey{}).(*Keep)
	if !ok || k.taken.Swap(true) {
		return ""
	}
	return k.Dir
}
