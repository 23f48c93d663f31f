//go:build unix

package test

import (
	"encoding/json"
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"
)

// weighted is y = a + 2b + noise, where the noise comes from the seed. All three are
// uniform on [0, 1], so the indices of a and b are 1/6 and 4/6.
const weighted = `sampling: sobol
sensitivity: {metrics: [y]}
model:
  kind: command
  protocol: lines
  run:
    - sh
    - -c
    - |
      while IFS=':,}' read -r _ _ _ seed _ _ _ _ a _ b _; do
        echo "{\"a\": $a, \"b\": $b, \"noise\": $((seed % 1001))}"
      done
  inputs: {a: {dist: uniform, min: 0, max: 1}, b: {dist: uniform, min: 0, max: 1}}
derive: {y: a + 2*b + noise/1000}
replications: 1024
`

type sobolIndex struct{ First, Total struct{ Value float64 } }

// indices returns those of the first point's metric y, by input.
func (p *process) indices() map[string]sobolIndex {
	p.t.Helper()
	var res struct {
		Points []struct {
			Sensitivity map[string]map[string]sobolIndex
		}
	}
	must(p.t, json.Unmarshal([]byte(p.output()), &res))
	return res.Points[0].Sensitivity["y"]
}

// Only the first shard and a fresh run pool the replication that the metrics were learnt from.
func TestSlowAProgramsInputsHaveOneAnswerHoweverItIsRun(t *testing.T) {
	t.Parallel()
	study := writeStudy(t, weighted)
	want := start(t, "run", study, "--threads", "1", "--format", "json").exits(0)
	for input, share := range map[string]float64{"a": 1.0 / 6, "b": 4.0 / 6} {
		if got := want.indices()[input]; math.Abs(got.First.Value-share) > 0.04 || math.Abs(got.Total.Value-share) > 0.04 {
			t.Errorf("the indices of %s are %v, want %.3f", input, got, share)
		}
	}
	same := func(how string, got *process) {
		t.Helper()
		got.wantDigest(want.answer().Digest)
		if fmt.Sprint(got.indices()) != fmt.Sprint(want.indices()) {
			t.Errorf("%s the indices are %v, want %v", how, got.indices(), want.indices())
		}
	}

	merge := []string{"merge", "--format", "json"}
	for _, shard := range []string{"1/2", "0/2"} {
		part := filepath.Join(t.TempDir(), "part.json")
		start(t, "run", study, "--shard", shard, "--output", part).exits(0)
		merge = append(merge, part)
	}
	same("from shards", start(t, merge...))

	earlier := filepath.Join(t.TempDir(), "earlier.json")
	start(t, "run", study, "--replications", "256", "--output", earlier).exits(0)
	same("from earlier work", start(t, "run", study, "--from", earlier, "--format", "json"))

	c := startCluster(t, 1)
	c.commandWorker("castor")
	c.commandWorker("pollux")
	same("on a cluster", c.start("result", c.detach(study), "--wait", "--format", "json"))
}

// A formula has the same streams, and learns nothing by running.
func TestSlowAProgramHasTheIndicesOfTheSameFormula(t *testing.T) {
	t.Parallel()
	const rest = "inputs: {a: {dist: normal, mean: 0, sd: 1}, b: {dist: exponential, rate: 1}}}\nderive: {y: p + 2*q}\nsensitivity: {metrics: [y]}\nreplications: 40\n"
	program := writeStudy(t, `model: {kind: command, run: [echo, '{"p": {a}, "q": {b}}'], `+rest)
	formula := writeStudy(t, "model: {kind: formula, outputs: {p: a, q: b}, "+rest)
	got, want := start(t, "run", program, "--format", "json").exits(0), start(t, "run", formula, "--format", "json").exits(0)
	if len(want.indices()) != 2 || fmt.Sprint(got.indices()) != fmt.Sprint(want.indices()) {
		t.Errorf("the indices are %v, want %v", got.indices(), want.indices())
	}
}

func TestReplayShowsAProgramsInputs(t *testing.T) {
	t.Parallel()
	const inputs = ", inputs: {lag: {dist: exponential, rate: 1}}}\n"
	var got struct{ Inputs, Metrics map[string]float64 }
	study := writeStudy(t, `model: {kind: command, run: [echo, '{"x": {lag}}']`+inputs)
	must(t, json.Unmarshal([]byte(start(t, "replay", study, "--replication", "7", "--format", "json").exits(0).output()), &got))
	if got.Inputs["lag"] <= 0 || got.Inputs["lag"] != got.Metrics["x"] {
		t.Errorf("got %v", got)
	}
	failing := writeStudy(t, `model: {kind: command, run: ["false", "{lag}"]`+inputs)
	if log := start(t, "replay", failing, "--replication", "7").exits(1).log(); !strings.Contains(log, fmt.Sprint(got.Inputs["lag"])) {
		t.Errorf("a failed replication does not show its input %v:\n%s", got.Inputs["lag"], log)
	}
}
