package cli

import (
	"context"

	"github.com/spf13/cobra"
)

type resultCommand struct {
	sys     *system
	output  outputFlags
	connect connectFlags
	wait    bool
}

func newResult(sys *system) *cobra.Command {
	c := &resultCommand{sys: sys}
	cmd := &cobra.Command{
		Use:   "result ID",
		Short: "Print a submitted study's result, so far or in the end",
		Example: `  id=$(croupier submit study.yaml --detach)
  croupier result "$id"
  croupier result "$id" --wait --output result.json`,
		Args:              oneArgument("a study's id"),
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE:              action(c.run),
	}
	c.output.register(cmd)
	addProgressFlag(cmd, sys)
	c.connect.register(cmd)
	cmd.Flags().BoolVar(&c.wait, "wait", false, "wait for the study to end")
	return cmd
}

func (c *resultCommand) run(ctx context.Context, args []string) error {
	id := args[0]
	if err := c.output.check(nil); err != nil {
		return err
	}
	conn, err := c.connect.dial()
	if err != nil {
		return err
	}
	defer conn.Close()
	// Asked for even with --wait, since only the record names the study's own files.
	record, err := conn.Record(ctx, id)
	if err != nil {
		return err
	}
	if err := c.output.check(inputsOf(record.GetSource().GetFileName(), record.GetSource())); err != nil {
		return err
	}
	if c.wait {
		return await(ctx, c.sys, conn, &c.connect, id, &c.output)
	}
	return c.output.deliver(ctx, c.sys, conn, record, false)
}
