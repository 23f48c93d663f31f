package cli

import (
	"cmp"
	"context"
	"log/slog"

	"github.com/spf13/cobra"

	"github.com/croupier-sim/croupier/internal/cluster/client"
	"github.com/croupier-sim/croupier/internal/cluster/fingerprint"
	"github.com/croupier-sim/croupier/internal/local"
	"github.com/croupier-sim/croupier/internal/text/words"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// content fetches a shipped file by its hash.
type content = func(sha256 string) ([]byte, error)

type runCommand struct {
	sys     *system
	study   studyFlags
	output  outputFlags
	threads int
	state   string
	from    fromFlag
}

func newRun(sys *system) *cobra.Command {
	c := &runCommand{sys: sys}
	cmd := &cobra.Command{
		Use:   "run STUDY",
		Short: "Run a study on this machine",
		Long: `Run a study on this machine, and print its result.

Ctrl-C stops it and prints the result so far. A second Ctrl-C exits at once.
With --state, the same command resumes after Ctrl-C or a crash.`,
		Example: `  croupier run study.yaml
  croupier run study.yaml --seed 7 --replications 1e6 --set load=0.9
  croupier run study.yaml --output result.json --output result.csv
  croupier run study.yaml --replications 1000 --samples samples.csv
  croupier run study.yaml --state study.state
  croupier run study.yaml --replications 2000 --from result.json
  croupier run study.yaml --shard 0/4 --output part-0.json`,
		Args: oneArgument("a study file"),
		RunE: action(c.run),
	}
	c.study.register(cmd)
	c.study.registerReplications(cmd)
	c.output.register(cmd)
	addProgressFlag(cmd, sys)
	addThreadsFlag(cmd, &c.threads)
	cmd.Flags().StringVar(&c.state, "state", "", "keep progress in `DIR`, and resume from what is there")
	c.from.register(cmd, "start from the earlier work in `PATH`, a JSON result or a --state folder")
	cmd.Flags().Var(&c.study.shard, "shard", "run only shard I of N, from 0, and write a part for merge")
	return cmd
}

// run serves the study from a coordinator in this process. The coordinator
// outlives ctx, to give the record of an interrupted study.
func (c *runCommand) run(ctx context.Context, args []string) error {
	if c.state == "" && c.study.flags.Changed("state") {
		return exitf(exitRefused, "--state is empty; name a folder, or leave the flag out")
	}
	planned, err := c.study.open(ctx, args[0])
	if err != nil {
		return err
	}
	if err := c.output.check(planned.inputs); err != nil {
		return err
	}
	if c.study.shard.shard != nil {
		c.output.keepPart(c.sys)
	}
	// Sums that outlive this process must be what their fingerprint says.
	if c.state != "" || c.study.shard.shard != nil {
		if _, err := fingerprint.Take(context.WithoutCancel(ctx)); err != nil {
			return err
		}
	}
	earlier, err := c.from.earlier(ctx, c.sys, planned, nil, c.output.wantsSamples())
	if err != nil {
		return err
	}
	cluster, err := c.start(planned)
	if err != nil {
		return err
	}
	record, err := cluster.Run(ctx, local.Hooks{
		Begin: func(ctx context.Context, conn *client.Client) (string, bool, error) {
			return c.begin(ctx, conn, planned, earlier)
		},
		Watch: func(ctx context.Context, conn *client.Client, id string) error { return watch(ctx, c.sys, conn, id) },
	})
	if err != nil {
		return cmp.Or(cluster.Close(), err)
	}
	c.from.spare(c.sys, &c.output, record)
	// A resumed study may have moved, and replay commands must name it as it is now.
	record.Source.FileName = planned.Bundle().Source.GetFileName()
	if c.output.wantsSamples() {
		err = cluster.WithErrands(func(conn *client.Client) error {
			return c.output.deliver(ctx, c.sys, conn, record, ctx.Err() != nil)
		})
	} else {
		_ = cluster.Close() // Frees its memory for the result. Its error is taken below.
		err = c.output.deliverResult(c.sys, record, ctx.Err() != nil)
	}
	if c.state != "" && record.GetStudy().GetState() == pb.StudyState_STUDY_STATE_RUNNING {
		c.sys.say("To resume, run the same command again, with --state %s", c.state)
	}
	return cmp.Or(cluster.Close(), err)
}

func (c *runCommand) start(planned *plannedStudy) (*local.Cluster, error) {
	config := local.Config{
		Study: planned.Study, Plan: planned.plan, DataDir: c.state, MaxDataBytes: c.study.limits.DataBytes,
		Threads: c.threads, Version: version(), Log: c.sys.logger(slog.LevelError),
	}
	if c.state == "" {
		return local.Start(config)
	}
	config.Owns = func(held *pb.Source) bool { return len(differences(held, planned.Bundle().Source)) == 0 }
	if err := claimState(c.state); err != nil {
		return nil, stateError(err)
	}
	cluster, err := local.Start(config)
	if err != nil {
		return nil, stateError(err)
	}
	return cluster, nil
}

// begin submits the study, unless the --state folder holds it already.
func (c *runCommand) begin(ctx context.Context, conn *client.Client, planned *plannedStudy, earlier *pb.Earlier) (id string, ended bool, err error) {
	bundle := planned.Bundle()
	held, record, err := heldStudy(ctx, conn, c.state, bundle.Source)
	switch {
	case err != nil:
		return "", false, err
	case held == nil:
		id, err = conn.SubmitWith(ctx, bundle.Source, bundle.Files, client.Submission{KeepSamples: c.output.wantsSamples(), Earlier: earlier})
		return id, false, err
	case running(held) && startsAgain(record, planned.plan):
		c.sys.say("starting the study in %s from its beginning, as another release made its progress with other numbers", c.state)
	case running(held):
		c.sys.say("resuming from %s in %s", words.Count(held.GetReplications(), "replication"), c.state)
	default:
		c.sys.say("the study in %s has already ended; this is its result", c.state)
	}
	return held.GetStudy().GetId(), !running(held), nil
}
