package cli

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/internal/cluster/auth"
	"github.com/croupier-sim/croupier/internal/cluster/fingerprint"
	"github.com/croupier-sim/croupier/internal/input/limit"
	"github.com/croupier-sim/croupier/internal/study"
	"github.com/croupier-sim/croupier/internal/web"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
	"github.com/croupier-sim/croupier/worker"
)

type workerCommand struct {
	sys     *system
	connect connectFlags
	http    door
	name    string
	threads int
	drain   time.Duration
	limits  limit.Limits

	allowCommands bool
}

func newWorker(sys *system) *cobra.Command {
	c := &workerCommand{sys: sys}
	cmd := &cobra.Command{
		Use:   "worker",
		Short: "Run replications for a coordinator",
		Long: `Run replications for a coordinator, dialling again whenever it is out of reach.

A worker keeps no state, and may be started or stopped at any time. On Ctrl-C
or SIGTERM it hands in what it has done, and leaves. With --drain it first
finishes the replications in progress. A second signal ends it at once.`,
		Example: `  croupier worker
  croupier worker --coordinator 127.0.0.1:7500 --threads 4`,
		Args: cobra.NoArgs,
		RunE: action(c.run),
	}
	c.connect.register(cmd)
	addHTTPFlag(cmd, &c.http)
	cmd.Flags().StringVar(&c.name, "name", "", "the `NAME` in the coordinator's logs and lists (default: host/process id)")
	cmd.Flags().BoolVar(&c.allowCommands, "allow-commands", false, "run studies of the kinds command and python: whoever can submit one can then run any program here")
	cmd.Flags().DurationVar(&c.drain, "drain", 0, "on SIGTERM or Ctrl-C, finish the replications in progress for up to this `DURATION`, such as 10m")
	addThreadsFlag(cmd, &c.threads)
	addLimitFlags(cmd, &c.limits)
	return cmd
}

func (c *workerCommand) run(ctx context.Context, _ []string) error {
	if c.drain < 0 {
		return refuse(fmt.Errorf("--drain %v is negative; give a duration such as 10m, or 0 to leave at once", c.drain))
	}
	log := c.sys.logger(slog.LevelInfo)
	credentials, err := auth.Load(c.connect.security, log)
	if err != nil {
		return refuse(err)
	}
	if err := c.http.check(credentials, c.connect.security.Insecure, log); err != nil {
		return err
	}
	if err := c.http.open(ctx); err != nil {
		return err
	}
	defer c.http.close()
	conn, err := c.connect.dialWith(credentials)
	if err != nil {
		return err
	}
	defer conn.Close()
	prints, err := fingerprint.Take(context.WithoutCancel(ctx)) // A signal now still ends in exit 0.
	if err != nil {
		return err
	}
	config := worker.Config{
		// The default name lets a reader of the coordinator's log find this process.
		Name:   cmp.Or(c.name, fmt.Sprintf("%s/%d", hostname(), os.Getpid())),
		Client: conn, Version: version(), Threads: c.threads, Drain: c.drain, Fingerprint: prints, Monitor: &worker.Monitor{}, Log: log,
		Load: func(source *pb.Source, files func(string) ([]byte, error)) (*study.Study, error) {
			return study.Load(source, files, c.limits)
		},
	}
	if !c.allowCommands {
		config.Withheld = unconfinedKinds("it was started without --allow-commands")
	}
	site := web.Config{Credentials: credentials, Checks: []web.Check{{Name: "coordinator", Test: config.Monitor.Ready}}, Metrics: config.Monitor.Collector(), Log: log}
	return c.http.serveDuring(ctx, site, func(ctx context.Context) error { return worker.Run(ctx, config) })
}

// unconfinedKinds gives the reason for each kind that runs a study's programs with the worker's rights.
func unconfinedKinds(reason string) map[string]string {
	withheld := map[string]string{}
	for _, kind := range engine.Kinds() {
		if kind.Unconfined {
			withheld[kind.Name] = reason
		}
	}
	return withheld
}
