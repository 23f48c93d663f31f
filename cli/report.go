package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/croupier-sim/croupier/internal/result"
)

type reportCommand struct {
	sys    *system
	stdin  func() io.Reader
	output outputFlags
}

func newReport(sys *system) *cobra.Command {
	c := &reportCommand{sys: sys}
	cmd := &cobra.Command{
		Use:   "report RESULT",
		Short: "Render a saved result as a table, a page with plots, or another format",
		Long: `Render a saved result as a table, a page with plots, or another format.

RESULT is the JSON from run, submit, result or merge; - is standard input.
Nothing is run, and the study file is not needed.`,
		Example: `  croupier run study.yaml --output result.json
  croupier report result.json --output report.html
  croupier report result.json --format csv`,
		Args: oneArgument("a result's JSON file, or - for standard input"),
		RunE: action(c.run),
	}
	c.stdin = cmd.InOrStdin
	c.output.register(cmd)
	cmd.Flags().Lookup("samples").Hidden = true // Kept so that run can say where it belongs.
	return cmd
}

// run succeeds once the result is written, whatever the result says.
func (c *reportCommand) run(ctx context.Context, args []string) error {
	if c.output.wantsSamples() {
		return exitf(exitRefused, "a result holds no samples; give --samples to 'croupier run'")
	}
	input := inputPath(args[0])
	for _, path := range c.output.paths {
		if sameDestination(input, path) {
			return exitf(exitRefused, "writing %s would overwrite the result being read; choose another name", path)
		}
	}
	if err := c.output.check(nil); err != nil {
		return err
	}
	res, err := readInput(ctx, func() (*result.Result, error) { return c.read(args[0]) })
	if err != nil {
		return err
	}
	if res.Source.File != "" {
		if err := c.output.check([]string{res.Source.File}); err != nil {
			return err
		}
	}
	return c.output.write(c.sys, res)
}

func (c *reportCommand) read(path string) (*result.Result, error) {
	if path == "-" {
		return result.Read("standard input", c.stdin())
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, cannotRead(path, err)
	}
	defer func() { _ = file.Close() }()
	return result.Read(path, file)
}

// inputPath gives the file that an argument stands for. Standard input may be
// redirected from one.
func inputPath(arg string) string {
	if arg == "-" {
		return "/dev/stdin"
	}
	return arg
}

// readInput refuses what read cannot use. A read from a pipe cannot be called
// off, so an interruption leaves the work behind.
func readInput[T any](ctx context.Context, read func() (*T, error)) (*T, error) {
	var value *T
	done := make(chan error, 1)
	go func() {
		var err error
		value, err = read()
		done <- err
	}()
	select {
	case <-ctx.Done():
		return nil, ctx.Err()
	case err := <-done:
		return value, refuse(err)
	}
}

// cannotRead names a file once, though the system's error names it too.
func cannotRead(name string, err error) error {
	if pathError, ok := errors.AsType[*os.PathError](err); ok {
		err = pathError.Err
	}
	return fmt.Errorf("cannot read %s: %w", name, err)
}
