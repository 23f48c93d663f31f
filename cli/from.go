package cli

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/croupier-sim/croupier/internal/cluster/client"
	"github.com/croupier-sim/croupier/internal/local"
	"github.com/croupier-sim/croupier/internal/result"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// fromFlag names the earlier work that a study starts from.
type fromFlag struct {
	name  string
	given func() bool
}

func (f *fromFlag) register(cmd *cobra.Command, usage string) {
	cmd.Flags().StringVar(&f.name, "from", "", usage)
	f.given = func() bool { return f.name != "" || cmd.Flags().Changed("from") }
}

// earlier returns what the study can use of that work, or nil without the flag.
// With a connection, the name may be a study's id.
func (f *fromFlag) earlier(ctx context.Context, sys *system, planned *plannedStudy, conn *client.Client, samples bool) (*pb.Earlier, error) {
	if !f.given() {
		return nil, nil
	}
	if f.name == "" {
		return nil, exitf(exitRefused, "--from is empty; name the earlier work, or leave the flag out")
	}
	record, err := f.record(ctx, conn)
	if err != nil {
		return nil, err
	}
	earlier, err := planned.Earlier(ctx, record)
	if err != nil {
		return nil, f.refuse(err)
	}
	for _, warning := range earlier.GetWarnings() {
		sys.say("--from %s: %s", f.name, warning.GetMessage())
	}
	if samples && len(earlier.GetBatches()) > 0 {
		sys.say("--from %s: it holds sums and no samples, so --samples runs its replications again once the result is written", f.name)
	}
	return earlier, nil
}

// spare keeps the result of a study that never began from replacing the earlier one.
func (f *fromFlag) spare(sys *system, output *outputFlags, record *pb.Record) {
	isEarlier := func(path string) bool { return f.name != "" && sameDestination(path, f.name) }
	if record.GetPlan().GetUnbound() && slices.ContainsFunc(output.paths, isEarlier) {
		output.paths = slices.DeleteFunc(output.paths, isEarlier)
		sys.say("%s is left as it was, since the study had not begun", f.name)
	}
}

func (f *fromFlag) refuse(err error) error { return refuse(fmt.Errorf("--from %s: %w", f.name, err)) }

func (f *fromFlag) record(ctx context.Context, conn *client.Client) (*pb.Record, error) {
	info, err := os.Stat(f.name)
	var record *pb.Record
	switch {
	case errors.Is(err, fs.ErrNotExist) && conn != nil && !strings.ContainsAny(f.name, `./\`):
		record, err = conn.Record(ctx, f.name)
		if status.Code(err) != codes.NotFound {
			return record, err
		}
		err = errors.New("there is no such study or file; 'croupier list' shows the studies")
	case err != nil:
		err = fmt.Errorf("it cannot be read: %w; name a JSON result or a --state folder", errors.Unwrap(err))
	case info.IsDir():
		record, err = readState(ctx, f.name)
	default:
		record, err = readSums(f.name)
	}
	if err != nil {
		return nil, f.refuse(err)
	}
	return record, nil
}

func readState(ctx context.Context, dir string) (*pb.Record, error) {
	if _, err := os.Stat(filepath.Join(dir, stateMark)); err != nil {
		return nil, errors.New("it is not a folder that run --state made; for a coordinator's study use submit --from ID, and merge shards first")
	}
	return local.ReadRecord(ctx, dir)
}

func readSums(path string) (*pb.Record, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("it cannot be read: %w", errors.Unwrap(err))
	}
	defer func() { _ = file.Close() }() // It is only read.
	return result.ReadSums(file)
}
