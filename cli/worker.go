package cli

import (
	"context"
	"fmt"
	"log/slog"
	"os"

	"github.com/spf13/cobra"

	"github.com/croupier-sim/croupier/internal/client"
	"github.com/croupier-sim/croupier/internal/limit"
	"github.com/croupier-sim/croupier/internal/study"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
	"github.com/croupier-sim/croupier/worker"
)

type workerCommand struct {
	sys       *system
	addresses addressList
	threads   int
	limits    limit.Limits
}

func newWorker(sys *system) *cobra.Command {
	c := &workerCommand{sys: sys}
	cmd := &cobra.Command{
		Use:   "worker",
		Short: "Run replications for a coordinator",
		Long: `Run replications for a coordinator, dialling again whenever it is out of reach.

A worker keeps no state, and may be started or stopped at any time. On Ctrl-C
or SIGTERM it hands in what it has done, and leaves.`,
		Example: `  croupier worker
  croupier worker --coordinator 127.0.0.1:7500 --threads 4`,
		Args: cobra.NoArgs,
		RunE: action(c.run),
	}
	addCoordinatorFlag(cmd, &c.addresses)
	addThreadsFlag(cmd, &c.threads)
	addLimitFlags(cmd, &c.limits)
	return cmd
}

func (c *workerCommand) run(ctx context.Context, _ []string) error {
	conn, err := client.Dial(c.addresses, client.Options{})
	if err != nil {
		return err
	}
	defer conn.Close()
	return worker.Run(ctx, worker.Config{
		Client: conn, Name: workerName(), Version: version(), Threads: c.threads,
		Load: func(source *pb.Source, files content) (*study.Study, error) {
			return study.Load(source, files, c.limits)
		},
		Log: c.sys.logger(slog.LevelInfo),
	})
}

// workerName lets a reader of the coordinator's log find this process.
func workerName() string {
	host, err := os.Hostname()
	if err != nil {
		host = "worker"
	}
	return fmt.Sprintf("%s/%d", host, os.Getpid())
}
