//go:build unix && released

package test

import (
	"strings"
	"testing"
)

func TestAReleasedLeaderGivesAUserNoRights(t *testing.T) {
	t.Parallel()
	g := newGroup(t, 3)
	withUsers := g.nodes[0].flags
	for _, n := range g.nodes {
		n.flags = []string{"--token-file", g.tokenFile("")}
	}
	g.bootReleased(g.nodes...)
	_, ours := g.leaderAndFollower()
	ours.terminate("a released follower")
	ours.flags = withUsers
	g.boot(ours)
	id := g.detachAs("", ours)
	wantMatch(t, g.as("bob", ours, "delete", id).exits(1).log(), "the leader does not know the user bob; upgrade")
	wantMatch(t, g.as("", ours, "status", id).exits(0).output(), "running")
}

func TestAReleasedClientWorksWithAUsersToken(t *testing.T) {
	t.Parallel()
	g := newGroup(t, 1)
	g.boot(g.nodes...)
	id := strings.TrimSpace(g.startReleased("submit", writeStudy(t, groupStudy), "--detach", "--token-file", g.tokenFile("alice")).exits(0).output())
	wantMatch(t, g.startReleased("cancel", id, "--token-file", g.tokenFile("bob")).exits(1).log(), "belongs to alice")
	g.startReleased("cancel", id, "--token-file", g.tokenFile("alice")).exits(0)
	g.wantPeople(g.nodes[0], id, "alice", "alice")
}
