//go:build unix

package test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// storedRun starts a run that keeps its progress in state.
func storedRun(t *testing.T, study, state string, flags ...string) *process {
	t.Helper()
	return start(t, append([]string{"run", study, "--state", state, "--threads", "1", "--format", "json"}, flags...)...)
}

// awaitCheckpoint waits until the log in state holds slowModel's study, and has
// been written to again well after that.
func awaitCheckpoint(t *testing.T, state string) {
	t.Helper()
	read := func() string {
		data, _ := os.ReadFile(filepath.Join(state, "raft.db")) // It may not be there yet.
		return string(data)
	}
	eventually(t, "the study to be stored", func() bool { return strings.Contains(read(), slowModel) })
	// The first change may be the rest of the submission.
	for range 2 {
		before := read()
		eventually(t, "a write to the log", func() bool { return read() != before })
	}
}

func TestStateResumesAfterCtrlC(t *testing.T) {
	t.Parallel()
	study, digest := longStudy(t)
	state := t.TempDir()
	first := storedRun(t, study, state)
	awaitCheckpoint(t, state)
	pooled := first.signal(syscall.SIGINT).exits(130).answer().pooled()
	first.logged("To resume.*--state")
	second := storedRun(t, study, state, "--threads", "2")
	second.wantDigest(digest)
	second.logged(fmt.Sprintf("resuming from %d replications", pooled))
}

func TestStateResumesAfterAKill(t *testing.T) {
	t.Parallel()
	study, digest := longStudy(t)
	state := t.TempDir()
	first := storedRun(t, study, state)
	awaitCheckpoint(t, state)
	first.kill()
	second := storedRun(t, study, state)
	second.wantDigest(digest)
	second.logged("resuming from")
}

func TestStateRefusesAFolderInUseOrWithAnotherStudy(t *testing.T) {
	t.Parallel()
	study, state := writeStudy(t, slowModel), t.TempDir()
	holder := storedRun(t, study, state, "--replications", "1e15", "--progress", "json")
	holder.logged(somePooled)
	storedRun(t, study, state, "--replications", "1e15").exits(2).logged("in use")
	pooled := holder.signal(syscall.SIGTERM).exits(130).answer().pooled()
	for range 2 {
		storedRun(t, study, state, "--replications", "100").exits(2).logged(fmt.Sprintf("another study.*running, %d replications", pooled))
	}
}

func TestSlowAFailedWriteEndsRun(t *testing.T) {
	t.Parallel()
	study, state := writeStudy(t, "params: {unused: 0}\n"+slowModel+"sweep: {unused: {from: 1, to: 20000, step: 1}}\n"), t.TempDir()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	// A limit on the size of files stands in for a full disk.
	cmd := exec.CommandContext(ctx, "sh", "-c", `ulimit -f 4096 && exec "$@"`, "sh", binary, "run", study, "--state", state, "--replications", "2", "--threads", "1")
	cmd.WaitDelay = time.Second
	_, err := cmd.Output()
	exit, ok := errors.AsType[*exec.ExitError](err)
	if !ok {
		t.Fatalf("ended with %v", err)
	}
	if exit.ExitCode() != 1 || !strings.Contains(string(exit.Stderr), "croupier: cannot write to "+state) {
		t.Errorf("ended with %v:\n%s", err, exit.Stderr)
	}
}
