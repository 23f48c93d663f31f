package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/croupier-sim/croupier/internal/client"
)

type resultCommand struct {
	sys       *system
	output    outputFlags
	addresses addressList
	wait      bool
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
	addCoordinatorFlag(cmd, &c.addresses)
	cmd.Flags().BoolVar(&c.wait, "wait", false, "wait for the study to end")
	return cmd
}

func (c *resultCommand) run(ctx context.Context, args []string) error {
	id := args[0]
	if err := c.output.check(nil); err != nil {
		return err
	}
	conn, err := client.Dial(c.addresses, client.Options{})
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
		return await(ctx, c.sys, conn, c.addresses, id, &c.output)
	}
	return c.output.deliver(c.sys, record, false)
}
