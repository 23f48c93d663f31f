// Package cli is the croupier command. A program that registers model kinds of
// its own calls Main to get every command with them.
//
// Results go to standard output, and all else to standard error. Only Main
// touches the process's streams, environment and signals.
package cli

import (
	"context"
	"fmt"
	"log/slog"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	_ "github.com/croupier-sim/croupier/engine/model" // Registers the built-in kinds.
)

// Main runs the command that the process's arguments name, and exits.
func Main() {
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	sys := &system{stdout: os.Stdout, stderr: os.Stderr, getenv: os.Getenv, signals: signals, exit: os.Exit}
	slog.SetDefault(sys.logger(slog.LevelInfo))
	os.Exit(execute(sys, os.Args[1:]))
}

// execute runs one command line, and returns its exit code.
func execute(sys *system, args []string) int {
	ctx, stop := sys.interruptible()
	defer stop()
	root := newRoot(sys)
	root.SetArgs(append([]string{}, args...)) // Given nil, cobra reads os.Args.
	cmd, err := root.ExecuteContextC(ctx)
	return sys.conclude(cmd, err)
}

func newRoot(sys *system) *cobra.Command {
	root := &cobra.Command{
		Use:   "croupier",
		Short: "Run a simulation study, here or on many machines, to the precision you ask for",
		Long: `Croupier runs a simulation study, here or on many machines, until its means are
known to the precision you ask for. A study and a seed give one answer anywhere.

Every flag can come from a variable: CROUPIER_THREADS=4 stands for --threads 4.

Exit codes: 0 done; 1 failed while running; 2 bad study, data or usage;
3 finished with a target not met; 130 interrupted.`,
		Example: `  croupier init formula --output study.yaml
  croupier run study.yaml`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
		PersistentPreRunE: func(cmd *cobra.Command, _ []string) error {
			return fillFromEnvironment(cmd.Flags(), sys.getenv)
		},
	}
	root.SetOut(sys.stdout)
	root.SetErr(sys.stderr)
	addGroup(root, "Studies:", newInit(sys), newFit(sys), newCheck(sys), newRun(sys), newMerge(sys), newReport(sys), newReplay(sys))
	addGroup(root, "Clusters:", newCoordinator(sys), newWorker(sys), newSubmit(sys), newResult(sys),
		newList(sys), newStatus(sys), newCancel(sys), newDelete(sys))
	addGroup(root, "Upkeep:", newCluster(sys), newBackup(sys), newRestore(sys), newCerts(sys))
	root.AddCommand(newSchema(sys), newVersion(sys))
	addHelp(root)
	return root
}

func addGroup(root *cobra.Command, title string, commands ...*cobra.Command) {
	root.AddGroup(&cobra.Group{ID: title, Title: title})
	for _, cmd := range commands {
		cmd.GroupID = title
		root.AddCommand(cmd)
	}
}

// action adapts a command's work to cobra, and gives every error of that work
// an exit code. An error with none can then only be about the command line.
func action(work func(ctx context.Context, args []string) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		return classify(cmd.Context(), work(cmd.Context(), args))
	}
}

// oneArgument accepts exactly one argument, and says what it is when it is missing.
func oneArgument(what string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		switch len(args) {
		case 0:
			return fmt.Errorf("%s needs %s", cmd.Name(), what)
		case 1:
			return nil
		default:
			return fmt.Errorf("unexpected argument %q: %s takes only %s", args[1], cmd.Name(), what)
		}
	}
}

// optionalArgument accepts one argument or none.
func optionalArgument(what string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) == 0 {
			return nil
		}
		return oneArgument(what)(cmd, args)
	}
}
