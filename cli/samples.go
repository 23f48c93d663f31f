package cli

import (
	"context"
	"os"
	"path/filepath"
	"time"

	"github.com/croupier-sim/croupier/internal/cluster/client"
	"github.com/croupier-sim/croupier/internal/report/samples"
	"github.com/croupier-sim/croupier/internal/text/words"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// Samples that take longer than samplesDelay show their progress, each samplesInterval.
const samplesDelay, samplesInterval = 2 * time.Second, 5 * time.Second

func (f *outputFlags) wantsSamples() bool { return f.samples != "" || f.flags.Changed("samples") }

func (f *outputFlags) checkSamples(inputs []string) error {
	if !f.wantsSamples() {
		return nil
	}
	if err := checkDestination(f.samples, inputs); err != nil {
		return err
	}
	for _, path := range f.paths {
		if sameDestination(path, f.samples) {
			return exitf(exitRefused, "--samples and --output both name %s; give each a file of its own", f.samples)
		}
	}
	return refuse(samples.CheckName(f.samples))
}

// sameDestination reports whether two paths lead to one file, which need not exist yet.
func sameDestination(a, b string) bool {
	same := func(a, b string) bool {
		infoA, errA := os.Stat(a)
		infoB, errB := os.Stat(b)
		return errA == nil && errB == nil && os.SameFile(infoA, infoB)
	}
	folderA, nameA := filepath.Split(a)
	folderB, nameB := filepath.Split(b)
	return same(a, b) || nameA == nameB && same(folderA+".", folderB+".")
}

// writeSamples writes the replications that record has pooled. An interruption
// that came earlier does not stop it, and the next one does.
func (f *outputFlags) writeSamples(ctx context.Context, sys *system, conn *client.Client, record *pb.Record) error {
	if !f.wantsSamples() {
		return nil
	}
	interrupted, total := ctx.Err() != nil, samples.Rows(record)
	if interrupted {
		ctx = context.WithoutCancel(ctx)
	}
	ctx, done := sys.tidily(ctx)
	defer done()
	if interrupted {
		sys.say("writing the samples of %s to %s; Ctrl-C again abandons them", words.Count(total, "replication"), f.samples)
	}
	var waiting string
	due := time.Now().Add(samplesDelay)
	err := samples.Write(f.samples, record, func(take func(*pb.GetSamplesResponse) error) error {
		return conn.Samples(ctx, record.GetStudy().GetId(), func(chunk *pb.GetSamplesResponse) error {
			if chunk.GetWaiting() != "" && chunk.GetWaiting() != waiting {
				sys.say("the samples need a worker to compute them again: %s", chunk.GetWaiting())
			}
			waiting = chunk.GetWaiting()
			return take(chunk)
		})
	}, func(rows uint64) {
		if now := time.Now(); now.After(due) && waiting == "" {
			sys.say("writing %s: %d of %s", f.samples, rows, words.Count(total, "row"))
			due = now.Add(samplesInterval)
		}
	})
	switch {
	case err == nil:
		return nil
	case ctx.Err() != nil:
		return exitf(exitInterrupted, "interrupted; %s was not written", f.samples)
	default:
		return exitf(exitFailed, "%v", err)
	}
}
