package cli

import (
	"context"
	"encoding/json"
	"time"

	"github.com/spf13/cobra"

	"github.com/croupier-sim/croupier/internal/cluster/client"
	"github.com/croupier-sim/croupier/internal/report/progress"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// partingTime bounds the wait for a coordinator's record after an interruption.
const partingTime = 10 * time.Second

func addProgressFlag(cmd *cobra.Command, sys *system) {
	sys.progress = "text"
	cmd.Flags().Var(choiceValue{&sys.progress, []string{"text", "json"}}, "progress", "how to show progress on standard error")
}

// watch shows a study's progress until the study or ctx ends. Neither is an error.
func watch(ctx context.Context, sys *system, conn *client.Client, id string) error {
	display := progress.New(sys.stderr, progress.Options{
		Width:  func() int { return sys.width(sys.stderr) },
		Colour: sys.colour(sys.stderr),
	})
	defer display.Clear()
	update := display.Update
	if sys.progress == "json" {
		update = func(status *pb.Status) {
			// A study goes on whether or not its progress can be shown.
			_ = json.NewEncoder(sys.stderr).Encode(map[string]statusView{"status": newStatusView(status)})
		}
	}
	if err := conn.Watch(ctx, id, update); ctx.Err() == nil {
		return err
	}
	return nil
}

// await delivers a cluster's result once the study ends. If ctx ends first, it
// delivers what has been pooled and leaves the study running.
func await(ctx context.Context, sys *system, conn *client.Client, connect *connectFlags, id string, output *outputFlags) error {
	if err := watch(ctx, sys, conn, id); err != nil {
		return err
	}
	asking, interrupted := ctx, ctx.Err() != nil
	if interrupted {
		var cancel context.CancelFunc
		asking, cancel = context.WithTimeout(context.WithoutCancel(ctx), partingTime)
		defer cancel()
		defer sys.say("The study carries on. For its final result: croupier result %s --wait %s", id, connect.words())
	}
	record, err := conn.Record(asking, id)
	switch {
	case err == nil:
		return output.deliver(ctx, sys, conn, record, interrupted)
	case interrupted:
		return exitf(exitInterrupted, "interrupted, and the coordinator did not give the result so far")
	default:
		return err
	}
}
