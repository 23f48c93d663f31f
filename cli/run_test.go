package cli

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestRunPrintsOnlyTheResult(t *testing.T) {
	study := writeStudy(t, uniform)
	run := start(t, "run", study, "--format", "JSON").exits(exitDone)
	got := run.answer()
	if point := got.Points[0]; got.State != "done" || point.State != "met" || math.Abs(point.Metrics["x"].Mean-0.5) > 0.005 {
		t.Errorf("got %+v", got)
	}
	wantWords(t, start(t, "run", study, "--format", "csv").exits(exitDone).stdout.String(), ",mean,")
	if table := start(t, "run", study).exits(exitDone).stdout.String(); !strings.Contains(table, "±") || strings.Contains(table, "\x1b") {
		t.Errorf("the table is %q", table)
	}
}

func TestATargetNotMetExitsThree(t *testing.T) {
	study := writeStudy(t, uniform+"precision: {relative: 1e-6, max: 500}\n")
	point := start(t, "run", study, "--format", "json").exits(exitNotMet, "not met").answer().Points[0]
	if point.State != "not_met" || point.Replications != 500 {
		t.Errorf("got %+v", point)
	}
}

func TestAFailedPointBeatsATargetNotMet(t *testing.T) {
	study := writeStudy(t, "model: {kind: brittle}\nsweep: {most: [40, 60]}\nprecision: {relative: 1e-6, min: 10, max: most}\n")
	run := start(t, "run", study, "--format", "json").exits(exitFailed, "point 1 (most=60), replication 50", "it snapped")
	points := run.answer().Points
	if points[0].State != "not_met" || points[1].State != "failed" || strings.Contains(run.stderr.String(), "\x1b") {
		t.Errorf("got %+v and %q", points, &run.stderr)
	}
	replay := strings.Fields(strings.ReplaceAll(points[1].Replay, "'", ""))
	start(t, replay[1:]...).exits(exitFailed, "replication 50", "it snapped")
}

func TestOutputsAreWrittenByExtension(t *testing.T) {
	study, folder := writeStudy(t, uniform), t.TempDir()
	asJSON, asCSV := writeFile(t, filepath.Join(folder, "r.json"), "old"), filepath.Join(folder, "r.csv")
	printed := start(t, "run", study, "--format", "csv", "--output", asJSON, "--output", asCSV).exits(exitDone).stdout.String()
	if got := readFile(t, asCSV); got != printed || decode[answer](t, readFile(t, asJSON)).State != "done" {
		t.Errorf("wrote %q, printed %q", got, printed)
	}
}

func TestABadOutputIsRefusedBeforeTheRun(t *testing.T) {
	study, data := writeStudyWithData(t)
	folder, before := filepath.Dir(study), readFile(t, study)+readFile(t, data)
	link := filepath.Join(folder, "link.json")
	if err := os.Symlink(study, link); err != nil {
		t.Fatal(err)
	}
	for path, want := range map[string]string{
		data: "overwrite", link: "overwrite", "": "empty",
		filepath.Join(folder, "absent", "r.json"): "folder does not exist",
		filepath.Join(folder, "r.xls"):            ".json",
	} {
		start(t, "run", study, "--replications", "1e15", "--output", path).exits(exitRefused, want)
	}
	start(t, "replay", study, "--replication", "0", "--trace", data).exits(exitRefused, "overwrite")
	if readFile(t, study)+readFile(t, data) != before {
		t.Error("the study or its data changed")
	}
}

func TestABadStudyExitsTwoWithItsPlace(t *testing.T) {
	for name, c := range map[string]struct {
		text  string
		words []string
	}{
		"typo":             {uniform + "replicatons: 10\n", []string{"study.yaml:8", "replications"}},
		"repeated key":     {uniform + "seed: 1\nseed: 2\n", []string{"study.yaml:9", "seed"}},
		"commas in braces": {uniform + "derive: {y: max(x, 1)}\n", []string{"study.yaml:8", "quot"}},
		"tab":              {"model:\n\tkind: formula\n", []string{"study.yaml:2", "tab"}},
		"unknown kind":     {"model: {kind: fromula}\n", []string{"study.yaml:1", "formula"}},
		"unknown name":     {uniform + "derive: {y: 2 * z}\n", []string{"study.yaml:8", "z"}},
		"bad last point":   {strings.Replace(uniform, "min: 0", "min: a", 1) + "sweep: {a: [0, 0.5, 2]}\n", []string{"study.yaml:5"}},
		"empty":            {"", []string{"study.yaml"}},
	} {
		t.Run(name, func(t *testing.T) {
			study := writeStudy(t, c.text)
			start(t, "run", study).exits(exitRefused, c.words...)
			start(t, "check", study).exits(exitRefused, c.words...)
		})
	}
}

func TestAHostNamedNOIsAHost(t *testing.T) {
	study := writeStudy(t, `model:
  kind: network
  hosts: [NO, y]
  links: [{between: [NO, y], capacity: 10}]
  messages: [{from: NO, to: y, size: 20}]
  rate: 5
replications: 3
`)
	if got := start(t, "run", study, "--format", "json").exits(exitDone).answer().Points[0].Metrics["time"].Mean; got != 4 {
		t.Errorf("20 Mb at 5 Mbit/s took %v s", got)
	}
}

func TestEveryExampleRuns(t *testing.T) {
	examples, err := filepath.Glob("../examples/*.yaml")
	if err != nil || len(examples) == 0 {
		t.Fatalf("no examples: %v", err)
	}
	for _, example := range examples {
		t.Run(filepath.Base(example), func(t *testing.T) {
			start(t, "check", example).exits(exitDone)
			text, err := os.ReadFile(example)
			if err != nil {
				t.Fatal(err)
			}
			has := func(words string) bool { return strings.Contains(string(text), words) }
			switch {
			case has("within:"): // A race chooses its own counts.
				start(t, "run", example).exits(exitDone)
			case has("kind: queueing") && has("warmup: auto"):
				t.Log("only checked here: its pilots take seconds, and the test of its golden digest runs them")
			default:
				start(t, append([]string{"run", example, "--replications", "100"}, underRace...)...).exits(exitDone)
			}
		})
	}
}
