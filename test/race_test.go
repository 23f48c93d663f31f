//go:build unix

package test

import (
	"syscall"
	"testing"
)

func TestSlowARaceHasOneDigestOnAnyThreadsAndOutlivesItsLeader(t *testing.T) {
	t.Parallel()
	study := writeStudy(t, `streams: independent
sweep: {x: {from: 0, to: 39, step: 1}}
model:
  kind: formula
  inputs:
    z: {dist: normal, mean: 0, sd: 1}
    u: {dist: uniform, min: 0, max: 1}
  outputs:
    cost: 0.002*x*x + 10*z
    served: u < 0.795 + 0.002*x
best: {minimize: cost, subject_to: [served >= 0.8], within: 0.03}
`)
	want := start(t, "run", study, "--threads", "1", "--format", "json").exits(0).answer().Digest
	start(t, "run", study, "--threads", "5", "--format", "json").exits(0).wantDigest(want)

	c := startCluster(t, 3)
	id, worker, api := c.detach(study), c.heldWorker(), c.dial()
	eventually(t, "a point to drop out", func() bool {
		c.advance(id, worker)
		status, err := api.Status(t.Context(), id)
		return err == nil && status.GetPointsEliminated() > 0 && status.GetPointsRacing() > 0
	})
	leader, _ := c.roles()
	kill(leader)
	worker.signal(syscall.SIGCONT)
	c.startWorker()
	c.start("result", id, "--wait", "--format", "json").exits(0).wantDigest(want)
}
