package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/croupier-sim/croupier/internal/cluster/client"
	"github.com/croupier-sim/croupier/internal/text/words"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// connected gives cmd the flags that reach a coordinator, and work to do there.
func connected(cmd *cobra.Command, work func(ctx context.Context, conn *client.Client, args []string) error) *cobra.Command {
	var connect connectFlags
	connect.register(cmd)
	cmd.RunE = action(func(ctx context.Context, args []string) error {
		conn, err := connect.dial()
		if err != nil {
			return err
		}
		defer conn.Close()
		return work(ctx, conn, args)
	})
	return cmd
}

func newCancel(sys *system) *cobra.Command {
	cmd := &cobra.Command{
		Use:               "cancel ID",
		Short:             "Stop a study, and keep the result so far",
		Example:           `  croupier cancel "$id"`,
		Args:              oneArgument("a study's id"),
		ValidArgsFunction: cobra.NoFileCompletions,
	}
	return connected(cmd, func(ctx context.Context, conn *client.Client, args []string) error {
		id := args[0]
		status, err := conn.Status(ctx, id)
		if err != nil {
			return err
		}
		if running(status) {
			if status, err = conn.Cancel(ctx, id); err != nil {
				return err
			}
			// It may have finished between the two calls.
			if status.GetStudy().GetState() == pb.StudyState_STUDY_STATE_CANCELLED {
				sys.say("cancelled %s after %s; 'croupier result' prints the result so far", id, words.Count(status.GetReplications(), "replication"))
				return nil
			}
		}
		sys.say("%s has already ended (%s); nothing was changed", id, stateName(status))
		return nil
	})
}

func newDelete(sys *system) *cobra.Command {
	cmd := &cobra.Command{
		Use:               "delete ID",
		Short:             "Stop a study, and forget it with its files and result",
		Example:           `  croupier delete "$id"`,
		Args:              oneArgument("a study's id"),
		ValidArgsFunction: cobra.NoFileCompletions,
	}
	return connected(cmd, func(ctx context.Context, conn *client.Client, args []string) error {
		if err := conn.Delete(ctx, args[0]); err != nil {
			return err
		}
		sys.say("deleted %s", args[0])
		return nil
	})
}
