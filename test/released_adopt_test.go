//go:build unix && released

package test

import (
	"slices"
	"testing"
)

func TestReleasedLeaderAdoptsNothing(t *testing.T) {
	t.Parallel()
	g, c := newGated(t), newCluster(t, 1)
	c.bootReleased(c.nodes...)
	c.start("worker", "--threads", "2", "--allow-commands")
	id := c.detach(g.study)
	g.awaitRunning(0)
	c.nodes[0].terminate("the released coordinator")
	c.bootReleased(c.nodes...)
	// The worker has only two threads, so it must have stopped the first run to begin another.
	eventually(t, "a second start", func() bool {
		return len(slices.DeleteFunc(g.begun(), func(r string) bool { return r != "1" })) == 2
	})
	g.open()
	c.start("result", id, "--wait", "--format", "json").wantDigest(localDigest(t, g.study))
}
