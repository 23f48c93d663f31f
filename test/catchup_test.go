//go:build unix

package test

import (
	"errors"
	"io/fs"
	"net/http"
	"path/filepath"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/internal/cluster/blob"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const (
	// entriesPerMiB is how many log entries carry a MiB of a file.
	entriesPerMiB = 1 << 20 / blob.PieceSize
	// uploadWindow is how many entries an upload runs ahead of the majority.
	uploadWindow = 16
	// pastTrailing quick studies are more entries than stay in the log behind a snapshot.
	pastTrailing = 14
)

// strand kills a probed cluster in an upload over slow links, once its leader's
// log has a tail of that many entries that no other member holds.
func (c *cluster) strand(tail uint64) (old *node) {
	c.t.Helper()
	awaitReady(c.nodes...)
	study := heavyStudy(c.t, int(tail/entriesPerMiB)+1)
	// On a busy machine an election may come first, and then it starts again.
	eventually(c.t, "an upload that no election breaks off", func() (stranded bool) {
		leader, followers := c.roles()
		defer c.starve(crawl, followers...)()
		base := leader.standing().GetLastIndex()
		defer c.through(leader).start("submit", study, "--detach").kill()
		eventually(c.t, "a long tail", func() bool {
			standing := leader.standing()
			stranded = standing.GetLastIndex() >= base+tail
			return stranded || standing.GetLeader() != leader.address
		})
		if stranded {
			old = leader
			kill(c.nodes...)
		}
		return stranded
	})
	return old
}

// compact has a cluster store a study so large that each member takes a snapshot.
func (c *cluster) compact() (id, study string) {
	c.t.Helper()
	study = heavyStudy(c.t, 17)
	id = c.detach(study)
	for _, n := range c.nodes {
		n.awaitSnapshot()
	}
	return id, study
}

// The old leader's log runs past the snapshot that it is sent. Only a member that
// was itself filled from that snapshot lacks the entries just before it, so the
// test has five, and makes such a one lead.
func TestSlowAConflictingTailGivesWayToASnapshot(t *testing.T) {
	t.Parallel()
	c := newCluster(t, 5).probed()
	c.boot(c.nodes...)
	awaitReady(c.nodes...)
	heir := c.nodes[0]
	kill(heir)
	ids := c.without(heir).detachQuick(pastTrailing)
	old := c.without(heir).strand(uploadWindow)

	rest := c.without(heir).without(old)
	c.boot(rest.nodes...)
	rest.start("delete", ids[0]).exits(0)
	for _, n := range rest.nodes {
		n.awaitSnapshot()
	}
	c.boot(heir)
	awaitReady(heir)
	third := rest.nodes[0]
	kill(third)
	study := quickStudy(t, pastTrailing)
	id := c.without(old).without(third).detach(study)
	kill(rest.nodes[1:]...)
	eventually(t, "the heir to have no leader", func() bool { return heir.standing().GetLeader() == "" })

	// Two are no majority. The one to recover from has the later term, and the shorter log.
	c.boot(old)
	eventually(t, "the survivor to be named", func() bool {
		return strings.Contains(c.through(old).start("cluster").exits(1).log(), "recover from is "+heir.address)
	})
	t.Logf("the old leader's log ends at %d, and the heir's at %d", old.standing().GetLastIndex(), heir.standing().GetLastIndex())

	// Three are one, but commit nothing until the old leader has caught up.
	c.boot(third)
	old.logged("Installed remote snapshot")
	awaitReady(old, heir, third)
	digest := localDigest(t, study)
	c.through(old, heir, third).finish(id, digest)
	kill(old, heir, third)
	c.alone(old).wantStudies(append(ids[1:], id)...)
	c.through(old).start("result", id, "--format", "json").wantDigest(digest)
}

func TestSlowAFollowerCatchesUpOverASlowLink(t *testing.T) {
	t.Parallel()
	for name, compacted := range map[string]bool{"from the log": false, "from a snapshot": true} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			c := newCluster(t, 3).probed()
			c.boot(c.nodes...)
			awaitReady(c.nodes...)
			_, followers := c.roles()
			far := followers[0]
			near := c.without(far)
			kill(far)
			study := heavyStudy(t, 2)
			id := near.detach(study)
			if compacted {
				near.start("delete", near.detachQuick(pastTrailing)[0]).exits(0)
				for _, n := range near.nodes {
					n.awaitSnapshot()
				}
			}

			leader, _ := near.roles()
			stored := leader.standing().GetLastIndex()
			relieve := c.starve(200_000, far)
			c.boot(far)
			eventually(t, "word from the leader", func() bool { return far.standing().GetLeader() != "" })
			if code, text := far.readyz(); code != http.StatusServiceUnavailable && far.standing().GetLastIndex() < stored {
				t.Errorf("with its file still to come, /readyz says %d:\n%s", code, text)
			}
			eventually(t, "it to catch up", func() bool { return far.standing().GetLastIndex() >= stored })
			awaitReady(far)
			if installed := strings.Contains(far.log(), "Installed remote snapshot"); installed != compacted {
				t.Errorf("installed a snapshot: %v, want %v", installed, compacted)
			}

			// Ready means that its own disk has it all.
			kill(c.nodes...)
			relieve()
			c.alone(far).finish(id, localDigest(t, study))
		})
	}
}

// weight is the size of all the files under a folder.
func weight(t *testing.T, folder string) (bytes int64) {
	t.Helper()
	must(t, filepath.Walk(folder, func(_ string, info fs.FileInfo, err error) error {
		if errors.Is(err, fs.ErrNotExist) {
			return nil // It has just been collected.
		}
		if err == nil && !info.IsDir() {
			bytes += info.Size()
		}
		return err
	}))
	return bytes
}

func TestSlowAFollowerWithNoRoomForASnapshotExitsAndCleansUp(t *testing.T) {
	t.Parallel()
	c := newCluster(t, 2).probed()
	leader, cramped := c.nodes[0], c.nodes[1]
	lone := c.through(leader)
	lone.boot(leader)
	id, _ := lone.compact()

	makeRoom := c.cramp(cramped, blob.PieceSize*3/4)
	adding := lone.start("cluster", "add", cramped.address)
	cramped.exits(1).logged(`cannot write to \S+: .*(no space left|file too large).*make room`)
	cramped.wantNoPanic()
	adding.kill()

	// What it had received is of no use once the study is deleted.
	kept := lone.detachQuick(pastTrailing)
	lone.start("delete", id).exits(0)
	leader.logged("(?s)snapshot complete.*snapshot complete")
	makeRoom()
	c.boot(cramped)
	awaitReady(cramped)
	eventually(t, "the rubbish to go", func() bool { return weight(t, filepath.Join(cramped.data, "content")) < blob.PieceSize/2 })
	kill(c.nodes...)
	c.alone(cramped).wantStudies(kept...)
}

func TestSlowReadyMeansCaughtUpWithALeader(t *testing.T) {
	t.Parallel()
	c := newCluster(t, 3).probed()
	c.boot(c.nodes[0])
	c.nodes[0].awaitUnready("no leader")
	c.boot(c.nodes[1:]...)
	awaitReady(c.nodes...)

	_, followers := c.roles()
	late := followers[0]
	kill(late)
	c.detach(heavyStudy(t, 3))
	relieve := c.starve(crawl, late)
	c.boot(late)
	eventually(t, "word from the leader", func() bool { return late.standing().GetLeader() != "" })
	late.awaitUnready("behind the leader")
	c.awaitMember(late, "shown as unready", func(m *pb.Member) bool { return m.GetUnready() != "" })
	relieve()
	awaitReady(late)

	// A cold start waits for a majority, and for nothing else.
	kill(c.nodes...)
	c.boot(late)
	late.awaitUnready("no leader")
	c.boot(followers[1])
	awaitReady(followers...)
}

func TestSlowGrowingToTwoOutlastsARestartOfTheLeader(t *testing.T) {
	t.Parallel()
	c := newCluster(t, 2).probed()
	first, second := c.nodes[0], c.nodes[1]
	lone := c.through(first)
	lone.boot(first)
	study := heavyStudy(t, 3)
	id := lone.detach(study)
	c.boot(second)
	second.inward.Store(&throttle{bytesPerSecond: crawl})
	adding := lone.start("cluster", "add", second.address)
	lone.awaitMember(second, "a member", func(*pb.Member) bool { return true })

	kill(first)
	lone.boot(first)
	later := lone.detach(quickStudy(t, 1))
	lone.awaitMember(second, "without a vote", (*pb.Member).GetJoining)
	second.awaitUnready("not been filled|no vote|behind")
	if adding.hasEnded() {
		t.Errorf("the command ended before the member had caught up:\n%s", adding.log())
	}

	second.inward.Store(nil)
	adding.exits(0)
	lone.awaitMember(second, "a voter", func(m *pb.Member) bool { return m.GetReachable() && !m.GetJoining() })
	awaitReady(c.nodes...)
	c.start("cluster", "remove", first.address).exits(0)
	c.through(second).roles()
	kill(first)
	c.through(second).wantStudies(id, later)
	c.through(second).finish(id, localDigest(t, study))
}
