//go:build unix

package test

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"testing"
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
	study := writeStudy(t, slowModel+`params: {p: 0.9}
compare: {baseline: {p: 0.5}}
derive: {y: "min(x, 50)"}
estimates:
  q: quantile(x, p)
  tail: tail_mean(y, p)
  spread: sd(y) / mean(y)
replications: 1_500_001
`)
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
