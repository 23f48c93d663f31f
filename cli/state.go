package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/croupier-sim/croupier/internal/cluster/client"
	"github.com/croupier-sim/croupier/internal/revision"
	"github.com/croupier-sim/croupier/internal/text/words"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const (
	// stateMark is an empty file that tells run's folder from any other. It is
	// made before the log, so that no crash leaves a log without it.
	stateMark = "croupier-run"
	// coordinatorLog is the file by which a coordinator's folder is known.
	coordinatorLog = "raft.db"
)

// claimState makes dir run's own, unless it holds anything else. A coordinator's
// log must be turned away unopened, since opening it can rewrite its members.
func claimState(dir string) error {
	entries, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	var names []string
	for _, entry := range entries {
		// The root of a new volume has this, and is empty all the same.
		if entry.Name() != "lost+found" {
			names = append(names, entry.Name())
		}
	}
	switch {
	case slices.Contains(names, stateMark):
		return nil
	case slices.Contains(names, coordinatorLog):
		return fmt.Errorf("%s is a coordinator's --data folder; choose a new or empty one", dir)
	case len(names) > 0:
		return fmt.Errorf("%s is not empty and is not Croupier's (it holds %s); choose a new or empty folder", dir, names[0])
	}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(dir, stateMark), nil, 0o600)
}

// stateError blames the choice of folder for an error in opening it, unless the
// disk is full or failing.
func stateError(err error) error {
	err = fmt.Errorf("--state: %w", err)
	for _, failure := range []error{syscall.ENOSPC, syscall.EDQUOT, syscall.EFBIG, syscall.EIO} {
		// The database passes some of these on as text alone.
		if strings.Contains(err.Error(), failure.Error()) {
			return err
		}
	}
	return refuse(err)
}

// heldStudy returns the status and record of the study in dir, or nil if it has none. It
// refuses a folder that holds any study but source's.
func heldStudy(ctx context.Context, conn *client.Client, dir string, source *pb.Source) (*pb.Status, *pb.Record, error) {
	statuses, err := conn.List(ctx)
	if err != nil || len(statuses) == 0 {
		return nil, nil, err
	}
	if len(statuses) > 1 {
		return nil, nil, exitf(exitRefused, "--state: %s holds %d studies, and run keeps only one; serve it with 'croupier coordinator --data', or choose another folder",
			dir, len(statuses))
	}
	held := statuses[0]
	record, err := conn.Record(ctx, held.GetStudy().GetId())
	if err != nil {
		return nil, nil, err
	}
	if changes := differences(record.GetSource(), source); len(changes) > 0 {
		return nil, nil, exitf(exitRefused, "--state: %s holds another study, %q from %s (%s, %s):\n  %s\nRun it as it was, or choose another folder. To build on its work, add --from %[1]s as well.",
			dir, held.GetStudy().GetName(), record.GetSource().GetFileName(), stateName(held),
			words.Count(held.GetReplications(), "replication"), strings.Join(changes, "\n  "))
	}
	return held, record, nil
}

// startsAgain reports whether a running study's progress has just been dropped
// for its fingerprint, or is about to be.
func startsAgain(record *pb.Record, fresh *pb.Plan) bool {
	begun := slices.ContainsFunc(record.GetPoints(), func(p *pb.Progress) bool { return p.GetReplications() > 0 })
	restarted := slices.ContainsFunc(record.GetStudy().GetWarnings(), func(w *pb.Warning) bool { return w.GetCode() == revision.Restarted })
	return restarted && !begun || revision.Of(fresh, record.GetSource()).Differs(revision.Of(record.GetPlan(), record.GetSource())) != ""
}

// differences says how two sources differ in what decides a result.
func differences(was, now *pb.Source) []string {
	var changes []string
	if was.GetText() != now.GetText() {
		changes = append(changes, fmt.Sprintf("the study's text differs, first at line %d", firstDifferentLine(was.GetText(), now.GetText())))
	}
	held := map[string]*pb.FileRef{}
	for _, file := range was.GetFiles() {
		held[file.GetPath()] = file
	}
	var unmatched []string
	for _, file := range now.GetFiles() {
		if old := held[file.GetPath()]; old == nil {
			unmatched = append(unmatched, file.GetPath()+" is new")
		} else if old.GetSha256() != file.GetSha256() {
			changes = append(changes, "the content of "+file.GetPath()+" differs")
		}
		delete(held, file.GetPath())
	}
	for _, path := range slices.Sorted(maps.Keys(held)) {
		unmatched = append(unmatched, path+" has gone")
	}
	if a, b := overrideFlags(was.GetOverrides()), overrideFlags(now.GetOverrides()); a != b {
		changes = append(changes, fmt.Sprintf("it was run with %s, and now with %s", a, b))
	}
	// A file that only one has follows from any other change, or else from a folder's.
	if len(changes) == 0 {
		return abridge(unmatched)
	}
	return changes
}

func firstDifferentLine(a, b string) int {
	same := 0
	for same < min(len(a), len(b)) && a[same] == b[same] {
		same++
	}
	return 1 + strings.Count(a[:same], "\n")
}

// overrideFlags spells overrides one way, in whatever order they were given.
func overrideFlags(overrides *pb.Overrides) string {
	overrides = cmp.Or(overrides, &pb.Overrides{})
	var flags []string
	if overrides.Seed != nil {
		flags = append(flags, fmt.Sprintf("--seed %d", overrides.GetSeed()))
	}
	if overrides.Replications != nil {
		flags = append(flags, fmt.Sprintf("--replications %d", overrides.GetReplications()))
	}
	if overrides.Shard != nil {
		flags = append(flags, "--shard "+(&shardValue{overrides.GetShard()}).String())
	}
	// Settings of one name keep their order, since the last one wins.
	for _, setting := range slices.SortedStableFunc(slices.Values(overrides.GetSet()), func(a, b string) int {
		a, _, _ = strings.Cut(a, "=")
		b, _, _ = strings.Cut(b, "=")
		return strings.Compare(strings.TrimSpace(a), strings.TrimSpace(b))
	}) {
		flags = append(flags, fmt.Sprintf("--set %q", setting))
	}
	return cmp.Or(strings.Join(flags, " "), "no overrides")
}
