package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/spf13/cobra"
	"golang.org/x/term"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/croupier-sim/croupier/internal/atomicfile"
	"github.com/croupier-sim/croupier/internal/cluster/client"
	"github.com/croupier-sim/croupier/internal/text/words"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const (
	// standardOutput stands in place of a file's name.
	standardOutput = "-"
	// backupTries is how often a backup to a file may begin.
	backupTries = 3
)

type backupCommand struct {
	sys  *system
	path string
}

func newBackup(sys *system) *cobra.Command {
	c := &backupCommand{sys: sys}
	cmd := &cobra.Command{
		Use:   "backup FILE",
		Short: "Save every study, with its files and progress",
		Long: `Save every study, with its files and progress, while the cluster runs on.

Only its owner can read the file. Give - for standard output.`,
		Example: `  croupier backup studies.backup
  croupier backup - | gzip > studies.backup.gz`,
		Args: optionalArgument("a file to write"),
	}
	cmd.Flags().StringVarP(&c.path, "output", "o", "", "another way to give `FILE`")
	return connected(cmd, c.run)
}

func (c *backupCommand) run(ctx context.Context, conn *client.Client, args []string) error {
	if len(args) > 0 {
		if c.path != "" && c.path != args[0] {
			return exitf(exitRefused, "backup writes one file, and was given both %s and --output %s", args[0], c.path)
		}
		c.path = args[0]
	}
	if err := c.check(); err != nil {
		return err
	}
	if c.path == standardOutput {
		_, err := conn.BackupTo(ctx, c.sys.stdout)
		return err
	}
	size, err := c.save(ctx, conn)
	for tries := 1; errors.Is(err, client.ErrBrokeOff) && tries < backupTries && !atomicfile.IsStream(c.path); tries++ {
		c.sys.say("the backup broke off, and begins again")
		size, err = c.save(ctx, conn)
	}
	if err != nil {
		return err
	}
	c.sys.say("saved %s to %s", words.Count(int(size), "byte"), c.path)
	return nil
}

// save replaces the file with a whole backup, or leaves it as it was.
func (c *backupCommand) save(ctx context.Context, conn *client.Client) (size int64, err error) {
	var backupErr error
	err = atomicfile.WritePrivate(c.path, func(w io.Writer) error {
		size, backupErr = conn.BackupTo(ctx, w)
		return backupErr
	})
	// Only a fault of the file's is to be reported as one.
	if _, answered := status.FromError(backupErr); backupErr != nil && (answered || errors.Is(backupErr, client.ErrBrokeOff)) {
		return 0, backupErr
	}
	return size, err
}

func (c *backupCommand) check() error {
	switch c.path {
	case "":
		return exitf(exitRefused, "backup needs a file to write, or - for standard output")
	case standardOutput:
		if file, ok := c.sys.stdout.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
			return exitf(exitRefused, "a backup is not text, and standard output is a terminal; redirect it, or name a file")
		}
		return nil
	default:
		return checkDestination(c.path, nil)
	}
}

func newRestore(sys *system) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "restore FILE",
		Short: "Add a backup's studies to a cluster",
		Long: `Add a backup's studies to a cluster, under their old ids. Those that were running
carry on. Nothing is removed or set back, so restoring twice does no harm.`,
		Example: "  croupier restore studies.backup",
		Args:    oneArgument("a backup file"),
	}
	return connected(cmd, func(ctx context.Context, conn *client.Client, args []string) error {
		return restore(ctx, sys, conn, args[0])
	})
}

func restore(ctx context.Context, sys *system, conn *client.Client, path string) error {
	backup, err := os.Open(path)
	if err != nil {
		return refuse(err)
	}
	defer func() { _ = backup.Close() }()
	before, err := conn.List(ctx)
	if err != nil {
		return err
	}
	held, err := conn.RestoreFrom(ctx, backup)
	if _, unreadable := errors.AsType[*os.PathError](err); unreadable {
		return refuse(err)
	}
	if status.Code(err) == codes.InvalidArgument {
		return exitf(exitRefused, "%s: %s", path, status.Convert(err).Message())
	}
	if err != nil {
		return err
	}
	after, err := conn.List(ctx)
	if err != nil {
		return err
	}
	known := map[string]bool{}
	for _, s := range before {
		known[s.GetStudy().GetId()] = true
	}
	fresh := slices.DeleteFunc(after, func(s *pb.Status) bool { return known[s.GetStudy().GetId()] })
	// Studies submitted meanwhile are fresh too, but the backup bounds the count.
	added := min(len(fresh), held)
	message := fmt.Sprintf("added %s from %s", countedStudies(added), path)
	if added < held {
		message += fmt.Sprintf("; the cluster already had the other %d", held-added)
	}
	sys.say("%s", message)
	return nil
}

func countedStudies(n int) string {
	if n == 1 {
		return "1 study"
	}
	return fmt.Sprintf("%d studies", n)
}
