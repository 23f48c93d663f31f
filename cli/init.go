package cli

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/croupier-sim/croupier/engine"
)

type initCommand struct {
	sys    *system
	output string
}

func newInit(sys *system) *cobra.Command {
	c := &initCommand{sys: sys}
	cmd := &cobra.Command{
		Use:   "init KIND",
		Short: "Print a commented study to start from",
		Long:  "Print a commented study to start from. The kinds are: " + strings.Join(engine.Names(), ", ") + ".",
		Example: `  croupier init formula > study.yaml
  croupier init network --output network.yaml`,
		Args:      oneArgument("a kind (" + strings.Join(engine.Names(), ", ") + ")"),
		ValidArgs: engine.Names(),
		RunE:      action(c.run),
	}
	cmd.Flags().StringVarP(&c.output, "output", "o", "", "write the study to `FILE`, which must be new")
	return cmd
}

func (c *initCommand) run(_ context.Context, args []string) error {
	kind, ok := engine.Lookup(strings.ToLower(args[0]))
	if !ok {
		return exitf(exitRefused, "there is no kind %q; choose from %s", args[0], strings.Join(engine.Names(), ", "))
	}
	if c.output == "" {
		_, err := io.WriteString(c.sys.stdout, kind.Starter)
		return err
	}
	file, err := os.OpenFile(c.output, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrExist) {
		return exitf(exitRefused, "%s already exists; choose another name, or remove it first", c.output)
	}
	if err != nil {
		return refuse(err)
	}
	_, err = file.WriteString(kind.Starter)
	return errors.Join(err, file.Close())
}
