package cli

import (
	"fmt"
	"path/filepath"
	"testing"
)

func TestReplayGivesThePooledBits(t *testing.T) {
	study := writeStudy(t, uniform+"sweep: {b: [1, 2]}\nderive: {y: b * x, gap: log(-x)}\nreplications: 2\n")
	pooled := start(t, "run", study, "--seed", "9", "--set", "a=3", "--format", "json").exits(exitDone).answer().Points[1].Metrics["y"]
	var values []float64
	for _, replication := range []string{"0", "1"} {
		args := []string{"replay", study, "--seed", "9", "--set", "a=3", "--point", "1", "--replication", replication}
		table := start(t, args...).exits(exitDone).stdout.String()
		got := decode[struct{ Metrics map[string]*float64 }](t, start(t, append(args, "--format", "json")...).exits(exitDone).stdout.String())
		if gap, ok := got.Metrics["gap"]; !ok || gap != nil {
			t.Errorf("the missing metric is not null in %+v", got)
		}
		values = append(values, *got.Metrics["y"])
		wantWords(t, table, fmt.Sprint(*got.Metrics["y"]), "NaN (missing)")
	}
	if min(values[0], values[1]) != pooled.Min || max(values[0], values[1]) != pooled.Max {
		t.Errorf("replayed %v, pooled %+v", values, pooled)
	}
}

func TestATraceIsDefusedAndOutlivesAFailure(t *testing.T) {
	study, trace := writeStudy(t, "model: {kind: brittle}\n"), filepath.Join(t.TempDir(), "trace.csv")
	for replication, code := range map[string]int{"7": exitDone, "50": exitFailed} {
		start(t, "replay", study, "--replication", replication, "--trace", trace).exits(code)
		if got, want := readFile(t, trace), "index,name,change\n"+replication+",'=1+1,-2.5\n"; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
