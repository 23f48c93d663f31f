package cli

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/croupier-sim/croupier/internal/cluster/client"
)

type submitCommand struct {
	sys      *system
	study    studyFlags
	output   outputFlags
	connect  connectFlags
	from     fromFlag
	detach   bool
	priority int32
}

func newSubmit(sys *system) *cobra.Command {
	c := &submitCommand{sys: sys}
	cmd := &cobra.Command{
		Use:   "submit STUDY",
		Short: "Run a study on a coordinator's workers",
		Long: `Send a study and its files to a coordinator, and print the result when it ends.

Ctrl-C prints the result so far, and leaves the study running.`,
		Example: `  croupier submit study.yaml
  croupier submit study.yaml --coordinator 127.0.0.1:7500 --output result.json
  id=$(croupier submit study.yaml --detach)`,
		Args: oneArgument("a study file"),
		RunE: action(c.run),
	}
	c.study.register(cmd)
	c.study.registerReplications(cmd)
	c.output.register(cmd)
	addProgressFlag(cmd, sys)
	c.connect.register(cmd)
	c.from.register(cmd, "start from the earlier work of the study `ID`, or in a JSON result or a --state folder")
	cmd.Flags().Var((*priorityValue)(&c.priority), "priority", "run it before your studies of a lower priority")
	cmd.Flags().BoolVar(&c.detach, "detach", false, "print only the study's id, and do not wait")
	return cmd
}

func (c *submitCommand) run(ctx context.Context, args []string) error {
	if c.detach && len(c.output.paths) > 0 {
		return exitf(exitRefused, "--detach does not wait for a result to write; give --output to 'croupier result' instead")
	}
	if c.detach && c.output.wantsSamples() {
		return exitf(exitRefused, "--detach does not wait for samples to write; give --samples to 'croupier result' instead")
	}
	planned, err := c.study.open(ctx, args[0])
	if err != nil {
		return err
	}
	planned.warnOfUnshipped(c.sys)
	if err := c.output.check(planned.inputs); err != nil {
		return err
	}
	conn, err := c.connect.dial()
	if err != nil {
		return err
	}
	defer conn.Close()
	earlier, err := c.from.earlier(ctx, c.sys, planned, conn, c.output.wantsSamples())
	if err != nil {
		return err
	}
	bundle := planned.Bundle()
	id, err := conn.SubmitWith(ctx, bundle.Source, bundle.Files, client.Submission{KeepSamples: c.output.wantsSamples(), Priority: c.priority, Earlier: earlier})
	if errors.Is(err, client.ErrNoEarlier) {
		return c.from.refuse(err)
	}
	if err != nil {
		return err
	}
	if c.detach {
		_, err := fmt.Fprintln(c.sys.stdout, id)
		return err
	}
	c.sys.say("submitted as %s", id)
	return await(ctx, c.sys, conn, &c.connect, id, &c.output)
}

// A priorityValue is a flag's whole number, in decimal, of either sign.
type priorityValue int32

func (*priorityValue) Type() string     { return "N" }
func (p *priorityValue) String() string { return strconv.Itoa(int(*p)) }

func (p *priorityValue) Set(text string) error {
	n, err := strconv.ParseInt(text, 10, 32)
	if err != nil {
		return fmt.Errorf("give a whole number from %d to %d", math.MinInt32, math.MaxInt32)
	}
	*p = priorityValue(n)
	return nil
}
