package cli

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// managedCluster starts a coordinator, and returns the variable that leads to it.
func managedCluster(t *testing.T) string {
	t.Helper()
	_, address := startCoordinator(t)
	return "CROUPIER_COORDINATOR=" + address
}

func (c *call) printed() string { return strings.TrimSpace(c.exits(exitDone).stdout.String()) }

func TestAStudyIsListedCancelledAndDeleted(t *testing.T) {
	at := managedCluster(t)
	start(t, at, "list").exits(exitDone, "no studies")
	if got := start(t, at, "list", "--format", "json").printed(); got != "[]" {
		t.Errorf("an empty list is %q", got)
	}
	id := start(t, at, "submit", writeStudy(t, "name: queued\n"+uniform), "--detach").printed()
	for _, args := range [][]string{{at, "list"}, {at, "status"}, {at, "status", id}} {
		wantWords(t, start(t, args...).printed(), id, "queued", "running", "waiting")
	}
	start(t, at, "cancel", id).exits(exitDone, "cancelled "+id)
	start(t, at, "cancel", id).exits(exitDone, "already ended")
	start(t, at, "status").exits(exitDone, "No study is running")
	if got := decode[statusView](t, start(t, at, "status", id, "--format", "json").printed()); got.State != "cancelled" || got.Waiting != nil {
		t.Errorf("got %+v", got)
	}
	start(t, at, "delete", id).exits(exitDone, "deleted")
	for _, command := range []string{"status", "cancel", "delete"} {
		start(t, at, command, id).exits(exitRefused, id)
	}
}

func TestStatusShowsTheTargetAndKeepsTextSafe(t *testing.T) {
	s := &pb.Status{
		Study: &pb.Study{
			Name: "a\x1b[2J\nb", State: pb.StudyState_STUDY_STATE_RUNNING,
			Warnings: []*pb.Warning{{Code: "not_reproducible", Message: "\x1b[31m"}},
		},
		Points: 3, Replications: 250, ReplicationsExpected: 1000, SecondsLeft: new(75.0),
		Gap: &pb.Gap{Metric: "x", HalfWidth: 0.5, Wanted: 0.25},
	}
	var out strings.Builder
	err := errors.Join(printRows(&out, 0, statusRows(s)), printList(&out, 0, []*pb.Status{s}))
	s.Gap.HalfWidth = math.Inf(1)
	if err = errors.Join(err, printJSON(&out, newStatusView(s))); err != nil || strings.Contains(out.String(), "\x1b") {
		t.Errorf("got %q, %v", &out, err)
	}
	wantWords(t, out.String(), "x ±0.5, want ±0.25", "1m15s", "25%", "not_reproducible", `"half_width": null`)
}

func TestClusterShowsItsLeaderAndWorkers(t *testing.T) {
	at := managedCluster(t)
	wantWords(t, start(t, at, "cluster").printed(), "leader", "No workers")
	start(t, at, "worker", "--threads", "3")
	eventually(t, "the worker", func() bool {
		got := decode[clusterView](t, start(t, at, "cluster", "--format", "json").printed())
		return got.Leader != "" && len(got.Workers) == 1 && got.Workers[0].Threads == 3
	})
	wantWords(t, start(t, at, "cluster").printed(), "idle")
	start(t, at, "cluster", "add", "nowhere").exits(exitRefused, "not an address")
	start(t, at, "cluster", "add", "127.0.0.1:1").exits(exitRefused, "--data")
	start(t, at, "cluster", "ad").exits(exitRefused, `"ad"`)
}

func TestAClusterWithoutALeaderSaysWhoIsReachable(t *testing.T) {
	view := clusterView{Members: []memberView{{Address: "a:1", Reachable: true}, {Address: "b:1"}, {Address: "c:1"}}}
	var out strings.Builder
	if err := view.print(&out, 0); err != nil {
		t.Fatal(err)
	}
	wantWords(t, out.String(), "a:1     reachable", "b:1     unreachable")
	exit, ok := errors.AsType[*exitError](view.verdict())
	if !ok || exit.code != exitFailed {
		t.Fatalf("got %v", view.verdict())
	}
	wantWords(t, exit.Error(), "no leader", "1 of 3", "needs 2")
}

func TestABackupCarriesAStudyToAnotherCluster(t *testing.T) {
	from, to := managedCluster(t), managedCluster(t)
	study, _ := writeStudyWithData(t)
	id := start(t, from, "submit", study, "--detach").printed()
	path := writeFile(t, filepath.Join(t.TempDir(), "saved"), "old")
	if err := os.Chmod(path, 0o644); err != nil {
		t.Fatal(err)
	}
	start(t, from, "backup", "--output", path).exits(exitDone, path)
	if info, err := os.Stat(path); err != nil || runtime.GOOS != "windows" && info.Mode().Perm() != 0o600 {
		t.Errorf("the backup is %v, %v", info, err)
	}
	piped := writeFile(t, path+".piped", start(t, from, "backup", "-").exits(exitDone).stdout.String())
	start(t, to, "restore", path).exits(exitDone, "added 1 study")
	start(t, to, "restore", piped).exits(exitDone, "added 0 studies", "already had")
	start(t, to, "worker")
	want := start(t, "run", study, "--format", "json").exits(exitDone).answer().Digest
	if got := start(t, to, "result", id, "--wait", "--format", "json").exits(exitDone).answer(); got.Digest != want {
		t.Errorf("got %+v, want %s", got, want)
	}

	whole := readFile(t, path)
	for _, damaged := range []string{"", uniform, whole[:len(whole)/2], whole[:len(whole)-1]} {
		start(t, to, "restore", writeFile(t, path, damaged)).exits(exitRefused, path)
	}
	start(t, to, "restore", path+".absent").exits(exitRefused, path)
	start(t, from, "backup").exits(exitRefused, "needs a file")
	start(t, from, "backup", path, "--output", piped).exits(exitRefused, "one file")
	start(t, from, "backup", filepath.Join(path+".absent", "saved")).exits(exitRefused, "folder")
}
