package cli

import (
	"os"
	"strings"
	"testing"
)

// startCoordinator returns a coordinator that keeps nothing, and its address.
func startCoordinator(t *testing.T, flags ...string) (*call, string) {
	t.Helper()
	server := start(t, append([]string{"coordinator", "--listen", "localhost:0"}, flags...)...)
	return server, server.logged(`msg=listening address=(\S+)`)
}

func TestAClusterGivesRunsAnswerFromShippedFiles(t *testing.T) {
	study, data := writeStudyWithData(t)
	want := start(t, "run", study, "--seed", "3", "--format", "json").exits(exitDone).answer().Digest
	server, address := startCoordinator(t)
	at := "CROUPIER_COORDINATOR=" + address

	id := strings.TrimSuffix(start(t, at, "submit", study, "--seed", "3", "--detach").exits(exitDone).stdout.String(), "\n")
	if got := start(t, at, "result", id, "--format", "json").exits(exitDone).answer(); got.State != "running" {
		t.Errorf("with no worker, got %+v", got)
	}
	start(t, at, "result", id, "--output", data).exits(exitRefused, "overwrite")
	if err := os.Remove(data); err != nil {
		t.Fatal(err)
	}
	helper := start(t, at, "worker", "--threads", "2")
	if got := start(t, at, "result", id, "--wait", "--format", "json").exits(exitDone).answer(); got.Digest != want {
		t.Errorf("got %+v, want %s", got, want)
	}
	helper.interrupt().exits(exitDone)
	server.interrupt().exits(exitDone, "keeps nothing")
}

func TestSubmitExitsAsRunDoes(t *testing.T) {
	_, address := startCoordinator(t, "--max-points", "2")
	at := "CROUPIER_COORDINATOR=" + address
	start(t, at, "worker")
	start(t, at, "submit", writeStudy(t, uniform)).exits(exitDone, "submitted as")
	start(t, at, "submit", writeStudy(t, "model: {kind: brittle}\n")).exits(exitFailed, "it snapped")
	start(t, at, "submit", writeStudy(t, uniform+"sweep: {a: [1, 2, 3]}\n")).exits(exitRefused, "--max-points")
	start(t, at, "submit", writeStudy(t, uniform+"precision: {relative: 1e-6, max: 200}\n")).exits(exitNotMet)
	start(t, at, "result", "no-such-id").exits(exitRefused, "no-such-id")
	start(t, at, "result", "no-such-id", "--wait").exits(exitRefused, "no-such-id")
}

func TestInterruptingSubmitLeavesTheStudyRunning(t *testing.T) {
	_, address := startCoordinator(t)
	at := "CROUPIER_COORDINATOR=" + address
	submit := start(t, at, "submit", writeStudy(t, uniform), "--format", "json")
	id := submit.logged(`submitted as (\S+)`)
	got := submit.interrupt().exits(exitInterrupted, "croupier result "+id+" --wait --coordinator "+address).answer()
	if got.State != "interrupted" {
		t.Errorf("got %+v", got)
	}
	start(t, at, "worker")
	start(t, at, "result", id, "--wait").exits(exitDone)
}

func TestAnAddressInUseOrUnansweredExitsOne(t *testing.T) {
	t.Parallel()
	server, address := startCoordinator(t)
	start(t, "coordinator", "--listen", address).exits(exitFailed, address)
	server.interrupt().exits(exitDone)
	submit := start(t, "submit", writeStudy(t, uniform), "--coordinator", address)
	start(t, "result", "any", "--wait", "--coordinator", address).exits(exitFailed, address)
	submit.exits(exitFailed, address)
}
