//go:build unix

package test

import (
	"bytes"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// A damage is a harm that befalls the one path in a data folder that matches a pattern.
type damage struct {
	pattern string
	harm    func(t *testing.T, path string)
}

func emptied(t *testing.T, path string) { must(t, os.Truncate(path, 0)) }
func removed(t *testing.T, path string) { must(t, os.RemoveAll(path)) }

// halved keeps half of what a file holds. A database ends in room to grow, whose loss is no damage.
func halved(t *testing.T, path string) {
	must(t, os.Truncate(path, int64(len(strings.TrimRight(readFile(t, path), "\x00"))/2)))
}

// flip changes one bit in each copy of part, in the files that match a pattern.
// A database may hold stale copies beside the live one.
func flip(t *testing.T, pattern string, part []byte) {
	t.Helper()
	paths, err := filepath.Glob(pattern)
	must(t, err)
	wrong, found := bytes.Clone(part), false
	wrong[len(wrong)/2] ^= 1
	for _, path := range paths {
		if data := []byte(readFile(t, path)); bytes.Contains(data, part) {
			must(t, os.WriteFile(path, bytes.ReplaceAll(data, part, wrong), 0o600))
			found = true
		}
	}
	if !found {
		t.Fatalf("%q is not in %s", part, pattern)
	}
}

// storedSum returns the bytes in which a finished study keeps the sum behind its mean.
func (c *cluster) storedSum(id string) []byte {
	c.t.Helper()
	record, err := c.dial().Record(c.t.Context(), id)
	must(c.t, err)
	return record.GetPoints()[0].GetSummaries()[0].GetSum().GetMagnitude()
}

// finished has a worker of its own run each study to its end, and returns the ids and digests.
func (c *cluster) finished(studies ...string) (ids, digests []string) {
	c.t.Helper()
	defer c.startWorker().kill()
	for _, study := range studies {
		id, following := c.submit(study)
		ids, digests = append(ids, id), append(digests, following.exits(0).answer().Digest)
	}
	return ids, digests
}

func copied(t *testing.T, folder string) string {
	t.Helper()
	to := t.TempDir()
	must(t, os.CopyFS(to, os.DirFS(folder)))
	return to
}

// wantRefusal starts a node, which must refuse its folder, name a file, and say what to do.
func (c *cluster) wantRefusal(n *node, file string, flags ...string) {
	c.t.Helper()
	p := start(c.t, c.arguments(n, flags...)...)
	eventually(c.t, "a refusal", func() bool {
		if strings.Contains(p.log(), "msg=listening") {
			n.adopt(p)
			c.t.Fatalf("it started, and lists %v", c.through(n).listed())
		}
		return p.hasEnded()
	})
	p.wantNoPanic()
	_, said, _ := strings.Cut(p.exits(2).log(), "croupier: ")
	if !strings.Contains(said, n.data) || !strings.Contains(said, file) || !regexp.MustCompile(`restore|backup`).MatchString(said) {
		c.t.Errorf("the refusal lacks the folder, %s or the remedy: %s", file, said)
	}
}

// wantRefusals tries each damage on a copy of a node's folder.
func (c *cluster) wantRefusals(whole *node, damages map[string]damage) {
	for name, d := range damages {
		c.t.Run(name, func(t *testing.T) {
			n := &node{link: whole.link, data: copied(t, whole.data)}
			paths, err := filepath.Glob(filepath.Join(n.data, d.pattern))
			if len(paths) != 1 {
				t.Fatalf("%s matches %v: %v", d.pattern, paths, err)
			}
			d.harm(t, paths[0])
			// A refusal must leave nothing that the next start would take for a new folder.
			for range 2 {
				(&cluster{t: t, nodes: c.nodes}).wantRefusal(n, filepath.Base(d.pattern))
			}
		})
	}
}

func TestSlowAFlippedBitInTheLogIsRefused(t *testing.T) {
	t.Parallel()
	c := startCluster(t, 3)
	ids, digests := c.finished(quickStudy(t, 1))
	sum := c.storedSum(ids[0])
	leader, followers := c.roles()
	damaged := followers[0]
	kill(c.nodes...)
	flip(t, filepath.Join(damaged.data, "raft.db"), sum)
	c.wantRefusal(damaged, "raft.db", "--recover")
	c.wantRefusal(damaged, "raft.db")

	// The remedy for a member is an empty disk.
	damaged.wipe()
	c.probed().boot(leader, followers[1], damaged)
	awaitReady(damaged)
	kill(c.nodes...)
	c.alone(damaged).start("result", ids[0], "--format", "json").wantDigest(digests[0])
}

func TestSlowADamagedFolderIsRefused(t *testing.T) {
	t.Parallel()
	c := startCluster(t, 1)
	lone := c.nodes[0]
	ids := append(c.detachQuick(3), c.detach(heavyStudy(t, 17)))
	lone.awaitSnapshot()
	ids = append(ids, c.detach(quickStudy(t, 9)))
	kill(lone)

	c.wantRefusals(lone, map[string]damage{
		"an emptied log": {"raft.db", emptied},
		"a halved log":   {"raft.db", halved},
		"no log":         {"raft.db", removed},
		"no content":     {"content", removed},
	})
	c.boot(lone)
	c.wantStudies(ids...)
}

// heavyRow is a line of heavyStudy's data file.
var heavyRow = []byte("\n700,1.000")

func TestSlowDamagedContentIsRepairedFromAnotherMember(t *testing.T) {
	t.Parallel()
	c := startCluster(t, 3)
	ids, digests := c.finished(quickStudy(t, 1))
	study := heavyStudy(t, 1)
	waiting := c.detach(study)
	sum := c.storedSum(ids[0])
	leader, _ := c.roles()
	for _, part := range [][]byte{sum, heavyRow} {
		flip(t, filepath.Join(leader.data, "content", "*"), part)
	}
	wantBoth := func(c *cluster) {
		t.Helper()
		c.start("result", ids[0], "--format", "json").wantDigest(digests[0])
		c.finish(waiting, localDigest(t, study))
	}

	backup, fresh := filepath.Join(t.TempDir(), "backup"), startCluster(t, 1)
	c.start("backup", backup).exits(0)
	fresh.start("restore", backup).exits(0)
	wantBoth(fresh)
	wantBoth(c)
}

func TestSlowDamagedContentCostsALoneCoordinatorOneStudy(t *testing.T) {
	t.Parallel()
	c := startCluster(t, 1)
	lone := c.nodes[0]
	ids, digests := c.finished(quickStudy(t, 1), quickStudy(t, 2), quickStudy(t, 3))
	sum := c.storedSum(ids[0])
	// After a snapshot the log no longer holds a second copy.
	c.start("delete", ids[2]).exits(0)
	lone.awaitSnapshot()
	kill(lone)
	flip(t, filepath.Join(lone.data, "content", "*"), sum)

	c.boot(lone)
	c.wantStudies(ids[:2]...)
	c.start("result", ids[0], "--format", "json").exits(1).logged("damaged")
	c.start("result", ids[1], "--format", "json").wantDigest(digests[1])
	c.start("delete", ids[0]).exits(0)
	c.start("backup", filepath.Join(t.TempDir(), "backup")).exits(0)
}
