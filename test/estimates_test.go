//go:build unix

package test

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"syscall"
	"testing"
	"time"
)

// estimates returns the text of every point's estimates, whose sketches the digest does not cover.
func (p *process) estimates() string {
	p.t.Helper()
	var res struct {
		Points []struct{ Estimates json.RawMessage }
	}
	must(p.t, json.Unmarshal([]byte(p.output()), &res))
	if len(res.Points) == 0 || len(res.Points[0].Estimates) == 0 {
		p.t.Fatal("the result has no estimates")
	}
	return fmt.Sprintf("%s", res.Points)
}

func TestSlowEstimatesHaveOneAnswerOnThreadsShardsAndAKilledLeader(t *testing.T) {
	t.Parallel()
	wantOneAnswer(t, slowModel+`params: {p: 0.9}
compare: {baseline: {p: 0.5}}
derive: {y: "min(x, 50)"}
estimates:
  q: quantile(x, p)
  tail: tail_mean(y, p)
  spread: sd(y) / mean(y)
replications: 1_500_001
`)
}

func TestSlowADesignHasOneAnswerOnThreadsShardsAndAKilledLeader(t *testing.T) {
	t.Parallel()
	for _, design := range []string{"sobol", "antithetic"} {
		t.Run(design, func(t *testing.T) {
			t.Parallel()
			wantOneAnswer(t, slowModel+"derive: {y: \"min(x, 50)\"}\nestimates: {m: mean(y)}\nreplications: 1_000_001\nsampling: "+design+"\n")
		})
	}
}

// wantOneAnswer runs a study that has estimates on threads, as shards, and on a cluster that loses its leader.
func wantOneAnswer(t *testing.T, text string) {
	t.Helper()
	study := writeStudy(t, text)
	want := start(t, "run", study, "--threads", "1", "--format", "json").exits(0)
	same := func(how string, got *process) {
		t.Helper()
		got.wantDigest(want.answer().Digest)
		if got.estimates() != want.estimates() {
			t.Errorf("%s the estimates are %s, want %s", how, got.estimates(), want.estimates())
		}
	}
	same("on five threads", start(t, "run", study, "--threads", "5", "--format", "json"))

	merge := []string{"merge", "--format", "json"}
	for _, shard := range []string{"2/3", "0/3", "1/3"} {
		part := filepath.Join(t.TempDir(), "part.json")
		start(t, "run", study, "--shard", shard, "--output", part).exits(0)
		merge = append(merge, part)
	}
	same("from shards", start(t, merge...))

	c := startCluster(t, 3)
	id, worker := c.detach(study), c.heldWorker()
	c.advance(id, worker)
	leader, _ := c.roles()
	kill(leader)
	c.advance(id, worker)
	worker.kill()
	c.startWorker()
	same("after a killed leader", c.start("result", id, "--wait", "--format", "json"))
}

func TestSlowASearchForTheWarmupOutlivesItsLeader(t *testing.T) {
	t.Parallel()
	study := writeStudy(t, `model:
  kind: queueing
  warmup: auto
  percentiles: [99]
  sources: [{interarrival: {dist: exponential, rate: 0.9}, to: till}]
  stations: {till: {service: {dist: empirical, file: service.txt}}}
data_uncertainty: true
precision: {metrics: [response], relative: 3%}
`)
	writeFile(t, filepath.Join(filepath.Dir(study), "service.txt"), "0.2\n0.4\n0.5\n0.7\n0.8\n0.9\n1.1\n1.2\n1.4\n1.6\n")
	want := start(t, "run", study, "--threads", "1", "--format", "json").exits(0)

	c := startCluster(t, 3)
	id, worker, api := c.detach(study), c.heldWorker(), c.dial()
	// Short turns let some pilots be pooled, and leave others in hand.
	for range 4 {
		worker.signal(syscall.SIGCONT)
		time.Sleep(2 * time.Millisecond)
		worker.signal(syscall.SIGSTOP)
		c.pooled(api, id)
	}
	eventually(t, "the search to be committed", func() bool {
		status, err := api.Status(t.Context(), id)
		return err == nil && status.GetPointsSeeking() == 1
	})
	leader, _ := c.roles()
	kill(leader)
	worker.signal(syscall.SIGCONT)
	got := c.start("result", id, "--wait", "--format", "json").exits(0)
	got.wantDigest(want.answer().Digest)
	if got.estimates() != want.estimates() {
		t.Errorf("the estimates are %s, want %s", got.estimates(), want.estimates())
	}
}
