package cli

import (
	"path/filepath"
	"reflect"
	"testing"
)

// sought has a stable point, and one that is not. Its last metric is x.
const sought = `params: {rate: 0.5}
sweep: {rate: [0.5, 2]}
model: {kind: queueing, kendall: M/M/1, arrival_rate: rate, service_rate: 1, warmup: auto}
derive: {x: response}
precision: {relative: 10%}
`

func TestASoughtWarmupGivesOneAnswerHoweverItIsRun(t *testing.T) {
	t.Parallel()
	study, samples := writeStudy(t, sought), samplesPath(t)
	whole := start(t, "run", study, "--replications", "300", "--threads", "3", "--samples", samples, "--format", "json").exits(exitNotMet)
	rows := wantSamples(t, samples, whole.answer())

	replay := start(t, "replay", study, "--replication", "7", "--format", "json").exits(exitDone)
	got := decode[struct{ Metrics map[string]float64 }](t, replay.stdout.String()).Metrics["x"]
	if row := rows[1+7]; got != decode[float64](t, row[len(row)-1]) {
		t.Errorf("replication 7 replays as %v, and was %q", got, row)
	}

	// The last shard has none of the unstable point's replications.
	merged := start(t, append([]string{"merge", "--format", "json"}, runShards(t, 3, study, "--replications", "300")...)...).exits(exitNotMet)
	if !reflect.DeepEqual(withoutRun(t, merged), withoutRun(t, whole)) {
		t.Error("the shards do not merge to the whole run")
	}

	earlier := filepath.Join(t.TempDir(), "earlier.json")
	start(t, "run", study, "--replications", "200", "--threads", "1", "-o", earlier).exits(exitNotMet)
	continued := start(t, "run", study, "--replications", "300", "--from", earlier, "--format", "json").exits(exitNotMet)
	reused := decode[struct{ Run struct{ Reused int } }](t, continued.stdout.String()).Run.Reused
	if reused != 200+128 || continued.answer().Digest != whole.answer().Digest {
		t.Errorf("--from reused %d, and gave the digest %s for %s", reused, continued.answer().Digest, whole.answer().Digest)
	}
}

func TestEarlierWorkOnAnotherWindowIsNotUsed(t *testing.T) {
	t.Parallel()
	const model = "model: {kind: queueing, kendall: M/M/1, arrival_rate: 0.2, service_rate: 1, warmup: auto}\n"
	earlier, finer := filepath.Join(t.TempDir(), "earlier.json"), writeStudy(t, model+"precision: {relative: 1%}\n")
	start(t, "run", writeStudy(t, model+"precision: {relative: 50%}\n"), "-o", earlier).exits(exitDone)
	want := start(t, "run", finer, "--format", "json").exits(exitDone).answer().Digest
	if got := start(t, "run", finer, "--from", earlier, "--format", "json").exits(exitDone).answer().Digest; got != want {
		t.Errorf("the digest is %s, and a fresh run's %s", got, want)
	}
}

func TestAPilotThatFailsIsReplayed(t *testing.T) {
	t.Parallel()
	study := writeStudy(t, "model: {kind: queueing, kendall: M/M/1, arrival_rate: 0.99, service_rate: 1, warmup: auto}\n")
	run := start(t, "run", study, "--max-events", "5000", "--format", "json").exits(exitFailed)
	wantWords(t, run.stdout.String(), "as a pilot for warmup: auto", "--max-events")
	start(t, "replay", study, "--max-events", "5000", "--replication", "0").exits(exitFailed, "as a pilot for warmup: auto", "--max-events")
}
