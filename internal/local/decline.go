package local

import (
	"context"

	"github.com/croupier-sim/croupier/worker"
)

// runWorker runs the only worker. If that declines the study, no other will come
// to take it, so it stops and returns the reason.
func runWorker(ctx context.Context, config worker.Config) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	reasons := make(chan error, 1)
	config.Declined = func(reason error) {
		select {
		case reasons <- reason:
		default:
		}
		stop()
	}
	err := worker.Run(ctx, config)
	select {
	case reason := <-reasons:
		return reason
	default:
		return err
	}
}
