package cli

import (
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

func samplesPath(t *testing.T) string { return filepath.Join(t.TempDir(), "samples.csv") }

// wantSamples checks that a file's last column, x, reproduces a result. It returns the rows.
func wantSamples(t *testing.T, path string, got answer) [][]string {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(readFile(t, path))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	replication, rest := slices.Index(rows[0], "replication"), rows[1:]
	for p, point := range got.Points {
		sum, low, high := 0.0, math.Inf(1), math.Inf(-1)
		for r, row := range rest[:point.Replications] {
			if row[0] != strconv.Itoa(p) || row[replication] != strconv.Itoa(r) {
				t.Fatalf("point %d, replication %d has the row %q", p, r, row)
			}
			x := decode[float64](t, row[len(row)-1])
			sum, low, high = sum+x, min(low, x), max(high, x)
		}
		mean, want := sum/float64(point.Replications), point.Metrics["x"]
		if point.Replications > 0 && (math.Abs(mean-want.Mean) > 1e-10 || low != want.Min || high != want.Max) {
			t.Errorf("point %d has the mean %v, from %v to %v; want %+v", p, mean, low, high, want)
		}
		rest = rest[point.Replications:]
	}
	if len(rest) > 0 {
		t.Errorf("%d rows are not in the result", len(rest))
	}
	return rows
}

func TestSamplesReproduceTheResultWhateverTheThreads(t *testing.T) {
	study := writeStudy(t, uniform+"sweep: {a: [1, 2, 3]}\nprecision: {absolute: 0.02}\n")
	one, three, resumed, state := samplesPath(t), samplesPath(t), samplesPath(t), t.TempDir()
	rows := wantSamples(t, one, start(t, "run", study, "--threads", "1", "--samples", one, "--format", "json").exits(exitDone).answer())
	start(t, "run", study, "--threads", "3", "--samples", three, "--state", state).exits(exitDone)
	start(t, "run", study, "--samples", resumed, "--state", state).exits(exitDone, "already ended")
	if want := readFile(t, one); readFile(t, three) != want || readFile(t, resumed) != want {
		t.Error("the files differ")
	}
	for _, row := range [][]string{rows[1], rows[len(rows)/2], rows[len(rows)-1]} {
		replay := start(t, "replay", study, "--point", row[0], "--replication", row[2], "--format", "json").exits(exitDone)
		if got := decode[struct{ Metrics map[string]float64 }](t, replay.stdout.String()); got.Metrics["x"] != decode[float64](t, row[3]) {
			t.Errorf("the row %q replays as %v", row, got)
		}
	}
}

func TestAFailedPointHasNoSamples(t *testing.T) {
	path := samplesPath(t)
	start(t, "run", writeStudy(t, "model: {kind: brittle}\nsweep: {n: [60, 2]}\nreplications: n\n"), "--samples", path).exits(exitFailed, "it snapped")
	if got := readFile(t, path); got != "point,n,replication,index\n1,2,0,0\n1,2,1,1\n" {
		t.Errorf("got %q", got)
	}
}

func TestBadSamplesAreRefusedBeforeTheRun(t *testing.T) {
	study, data := writeStudyWithData(t)
	folder := filepath.Dir(study)
	for path, want := range map[string]string{
		data: "overwrite", "": "empty", folder + "/absent/s.csv": "folder does not exist", folder + "/s.json": ".csv", folder + "/./r.csv": "both name",
	} {
		start(t, "run", study, "--replications", "1e15", "--output", folder+"/r.csv", "--samples", path).exits(exitRefused, want)
	}
	start(t, "submit", study, "--detach", "--samples", samplesPath(t)).exits(exitRefused, "croupier result")
}

func TestOnlyKeptSamplesNeedNoWorker(t *testing.T) {
	_, address := startCoordinator(t)
	at, study := "CROUPIER_COORDINATOR="+address, writeStudy(t, uniform+"replications: 500\n")
	first, again, computed := samplesPath(t), samplesPath(t), samplesPath(t)
	helper := start(t, at, "worker")
	kept := start(t, at, "submit", study, "--samples", first).exits(exitDone).logged(`submitted as (\S+)`)
	bare := start(t, at, "submit", study).exits(exitDone).logged(`submitted as (\S+)`)
	helper.interrupt().exits(exitDone)
	wantSamples(t, again, start(t, at, "result", kept, "--samples", again, "--format", "json").exits(exitDone).answer())

	abandoned := start(t, at, "result", bare, "--samples", computed, "--format", "json")
	waiting := start(t, at, "result", bare, "--samples", again)
	abandoned.logged("(need a worker)")
	got := abandoned.interrupt().exits(exitInterrupted, "not written").answer()
	if left, err := os.ReadDir(filepath.Dir(computed)); err != nil || len(left) > 0 || got.State != "done" {
		t.Errorf("the result is %s, and the folder holds %v, %v", got.State, left, err)
	}
	waiting.logged("(need a worker)")
	start(t, at, "worker")
	if waiting.exits(exitDone); readFile(t, again) != readFile(t, first) {
		t.Error("kept and computed samples differ")
	}
}

func TestAFailureToWriteSamplesKeepsTheResult(t *testing.T) {
	_, address := startCoordinator(t)
	at, path := "CROUPIER_COORDINATOR="+address, samplesPath(t)
	submit := start(t, at, "submit", writeStudy(t, uniform+"replications: 10\n"), "--samples", path, "--format", "json")
	submit.logged("(submitted as)")
	if err := os.Remove(filepath.Dir(path)); err != nil {
		t.Fatal(err)
	}
	start(t, at, "worker")
	if got := submit.exits(exitFailed, "cannot write").answer(); got.State != "done" {
		t.Errorf("got %+v", got)
	}
}
