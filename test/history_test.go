//go:build unix

package test

import (
	"path/filepath"
	"strings"
	"testing"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// The two histories share their terms and indexes, so only the cluster's id tells them apart.
func TestSlowAWipedFounderDoesNotForkItsCluster(t *testing.T) {
	t.Parallel()
	c := newCluster(t, 3)
	founder, others := c.nodes[0], c.nodes[1:]
	lone := c.through(founder)
	lone.boot(founder)
	old := lone.detach(quickStudy(t, 1))
	for _, n := range others {
		c.boot(n)
		lone.start("cluster", "add", n.address).exits(0)
	}
	c.roles()
	kill(c.nodes...)

	founder.wipe()
	lone.boot(founder)
	study := quickStudy(t, 2)
	rival := lone.detach(study)
	c.boot(others...)
	eventually(t, "the founder to stand aside", founder.hasEnded)
	founder.exits(1).logged(`(?s)another cluster.*backup`)
	c.through(others...).roles()
	c.through(others...).wantStudies(old)

	// Its study is saved under another name, and it rejoins with an empty disk.
	aside := newCluster(t, 1)
	aside.nodes[0].data = founder.data
	aside.boot(aside.nodes...)
	backup := filepath.Join(t.TempDir(), "backup")
	aside.start("backup", backup).exits(0)
	founder.wipe()
	c.boot(founder)
	c.start("restore", backup).exits(0)
	c.roles()
	kill(c.nodes...)
	c.alone(founder).wantStudies(old, rival)
	lone.finish(rival, localDigest(t, study))
}

func TestSlowAMemberWithAnotherClustersFolderIsKeptOut(t *testing.T) {
	t.Parallel()
	c := startCluster(t, 3)
	theirs := c.detachQuick(3)
	c.roles()
	kill(c.nodes...)
	stray, rest := c.nodes[0], c.through(c.nodes[1:]...)
	foreign := stray.data

	// The same names found a new cluster, whose log is the shorter.
	for _, n := range c.nodes {
		n.wipe()
	}
	c.probed().boot(c.nodes...)
	ours := c.detach(quickStudy(t, 9))
	awaitReady(c.nodes...)
	kill(c.nodes...)
	stray.data = foreign
	c.boot(c.nodes...)
	rest.roles()
	rest.wantStudies(ours)
	rest.awaitMember(stray, "shown as foreign", (*pb.Member).GetForeign)
	if table := rest.start("cluster").wait().output(); !strings.Contains(table, "another cluster") {
		t.Errorf("the table does not show the foreign folder:\n%s", table)
	}
	stray.awaitUnready("no leader")
	kill(c.nodes...)
	c.alone(stray).wantStudies(theirs...)
}

func TestSlowMembersThatWereGivenUpDoNotOverwriteARecovery(t *testing.T) {
	t.Parallel()
	c := startCluster(t, 3)
	shared := c.detach(quickStudy(t, 1))
	c.roles()
	kill(c.nodes...)
	survivor, returned := c.nodes[0], c.through(c.nodes[1:]...)
	recovered := c.alone(survivor)
	after := recovered.detach(quickStudy(t, 2))

	c.boot(returned.nodes...)
	returned.roles()
	theirs := returned.detach(quickStudy(t, 3))
	returned.awaitMember(survivor, "shown as foreign", (*pb.Member).GetForeign)
	returned.wantStudies(shared, theirs)
	recovered.wantStudies(shared, after)
}

// A study is on the leader and on one follower, which then loses its disk. The
// other follower never had the study, and must not be elected with that one's vote.
func TestSlowAWipedMemberDoesNotVoteAStudyAway(t *testing.T) {
	t.Parallel()
	for name, staleIsUp := range map[string]bool{"with the stale member down": false, "with the stale member up": true} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			c := newCluster(t, 3).probed()
			c.boot(c.nodes...)
			// These come first in the log, and pass a slow link.
			ids := c.detachQuick(6)
			awaitReady(c.nodes...)
			leader, followers := c.roles()
			stale, wiped := followers[0], followers[1]
			kill(stale)
			study := heavyStudy(t, 3)
			id := c.through(leader, wiped).detach(study)

			// Either of the two may lead by now, and the other is wiped.
			leader, followers = c.through(leader, wiped).roles()
			wiped = followers[0]
			wiped.wipe()
			relieve := c.starve(crawl, stale, wiped)
			c.boot(wiped)
			if staleIsUp {
				c.boot(stale)
			}
			eventually(t, "the wiped member to be part filled, or to wait for the stale one", func() bool {
				_, why := wiped.readyz()
				return wiped.standing().GetLastIndex() > 0 || !staleIsUp && strings.Contains(why, stale.address)
			})

			// The wiped member must remember, across a restart, that it is not full.
			for _, n := range []*node{leader, wiped, stale} {
				n.kill()
			}
			relieve()
			c.boot(stale, wiped)
			eventually(t, "two elections to fail", func() bool {
				if elected := stale.standing().GetLeader(); elected != "" {
					t.Fatalf("%s was elected, and of %v it lists %v", elected, append(ids, id), c.through(stale).listed())
				}
				return strings.Count(stale.log(), "entering candidate state") > 2
			})
			wiped.awaitUnready("its disk was empty")

			c.boot(leader)
			awaitReady(c.nodes...)
			c.wantStudies(append(ids, id)...)
			// Now that it is full, it votes.
			c.roles()
			kill(leader)
			c.through(stale, wiped).finish(id, localDigest(t, study))
		})
	}
}
