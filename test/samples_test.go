//go:build unix

package test

import (
	"bufio"
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func TestSlowSamplesOutliveAWorkerKilledMidStream(t *testing.T) {
	t.Parallel()
	study, folder := writeStudy(t, slowModel+"replications: 600000\n"), t.TempDir()
	local, pipe := filepath.Join(folder, "local.csv"), filepath.Join(folder, "pipe.csv")
	start(t, "run", study, "--samples", local).exits(0)
	c := startCluster(t, 3)
	_, followers := c.roles()
	c = c.through(followers[0])
	worker, id := c.startWorker(), c.detach(study)

	// A pipe holds the stream back until the worker is dead.
	must(t, syscall.Mkfifo(pipe, 0o600))
	result := c.start("result", id, "--wait", "--samples", pipe)
	eventually(t, "the result", func() bool { return result.output() != "" })
	file, err := os.Open(pipe)
	must(t, err)
	defer file.Close()
	rows := bufio.NewReader(file)
	_, err = rows.Peek(1)
	must(t, err)
	worker.kill()
	c.startWorker()
	got, err := io.ReadAll(rows)
	must(t, err)
	result.exits(0)
	if string(got) != readFile(t, local) {
		t.Errorf("the cluster's %d bytes are not run's", len(got))
	}
}

// endless starts a run that only a signal ends, and waits until it shows progress.
func endless(t *testing.T, model, samples, progress string) *process {
	t.Helper()
	run := start(t, "run", writeStudy(t, model), "--replications", "1e15", "--threads", "1", "--samples", samples, "--format", "json", "--progress", progress)
	run.logged(somePooled)
	return run
}

func TestAnInterruptedRunWritesWhatItPooled(t *testing.T) {
	t.Parallel()
	path := filepath.Join(t.TempDir(), "samples.csv")
	dear := strings.Replace(slowModel, "u^v", "u^v"+strings.Repeat(" + sin(u", 20)+strings.Repeat(")", 20), 1)
	pooled := endless(t, dear, path, "json").signal(syscall.SIGINT).exits(130).answer().pooled()
	if rows := uint64(strings.Count(readFile(t, path), "\n") - 1); rows != pooled || rows == 0 {
		t.Errorf("%d rows for %d replications", rows, pooled)
	}
}

func TestASecondInterruptionAbandonsOnlyTheSamples(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	// Text comes late, so there are rows enough to interrupt their writing.
	run := endless(t, slowModel, filepath.Join(folder, "samples.csv"), "text").signal(syscall.SIGINT)
	run.logged("Ctrl-C again")
	got := run.signal(syscall.SIGINT).exits(130).answer()
	if left, err := os.ReadDir(folder); err != nil || len(left) > 0 || got.State != "interrupted" {
		t.Errorf("the result is %s, and the folder holds %v, %v", got.State, left, err)
	}
}
