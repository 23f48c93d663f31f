//go:build unix && released

package test

import (
	"crypto/sha256"
	"fmt"
	"io/fs"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

// bulkyStudy returns a study as long as that many long ones, with a file that
// makes the release take a snapshot, and the digest that the release gives it.
func bulkyStudy(t *testing.T, length int) (path, digest string) {
	t.Helper()
	slow, _ := longStudy(t)
	var count int
	_, err := fmt.Sscanf(strings.TrimPrefix(readFile(t, slow), slowModel), "replications: %d", &count)
	must(t, err)
	model := strings.NewReplacer("inputs:\n", "inputs:\n    z: {dist: empirical, file: data.csv, column: z}\n", "x: ", "x: z + ").Replace(slowModel)
	path = heavyStudy(t, 17)
	writeFile(t, path, fmt.Sprintf("%sreplications: %d\n", model, length*count))
	return path, releasedDigest(t, path)
}

// hashes returns the hash of each file under a folder, by its path there. The
// database is left out, since the release commits to it in opening it.
func hashes(t *testing.T, folder string) map[string][sha256.Size]byte {
	t.Helper()
	found := map[string][sha256.Size]byte{}
	must(t, fs.WalkDir(os.DirFS(folder), ".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && path != "raft.db" {
			found[path] = sha256.Sum256([]byte(readFile(t, filepath.Join(folder, path))))
		}
		return err
	}))
	return found
}

// A migration is a format 1 folder, and the ways to open a copy of it.
type migration struct {
	original string
	// open starts our build on a folder, and opened is in its log once that is migrated.
	open   func(folder string) *process
	opened string
	// wantWhole opens a folder with our build, and checks all that it held.
	wantWhole func(folder string)
	// rollBack starts the release on a folder.
	rollBack func(folder string) *process
}

// begin starts our build, and returns once it has put something new in the folder, or has opened it.
func (m migration) begin(t *testing.T, folder string) *process {
	t.Helper()
	names := func() string {
		entries, err := os.ReadDir(folder)
		must(t, err)
		return fmt.Sprint(entries)
	}
	before, p := names(), m.open(folder)
	m.poll(t, p, func() bool { return names() != before })
	return p
}

// poll is eventually for a moment that lasts a millisecond. The opening of the folder ends it too.
func (m migration) poll(t *testing.T, p *process, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !holds() && !strings.Contains(p.log(), m.opened); time.Sleep(200 * time.Microsecond) {
		if p.hasEnded() && !strings.Contains(p.log(), m.opened) || time.Now().After(deadline) {
			t.Fatal("the folder did not open")
		}
	}
}

// survivesKills kills the first start of a copy at a seeded point in each of
// several equal parts of its length, and the second start at any point.
func (m migration) survivesKills(t *testing.T, seed uint64) {
	const rounds = 8
	random := rand.New(rand.NewPCG(seed, 1))
	pilot := m.begin(t, copied(t, m.original))
	began := time.Now()
	m.poll(t, pilot, func() bool { return false })
	length := time.Since(began)
	pilot.kill()

	interrupted := 0
	for round := range rounds {
		folder := copied(t, m.original)
		for _, point := range []float64{(float64(round) + random.Float64()) / rounds, random.Float64()} {
			p := m.begin(t, folder)
			due := time.Now().Add(time.Duration(point * float64(length)))
			m.poll(t, p, func() bool { return time.Now().After(due) })
			p.kill()
			if !strings.Contains(p.log(), m.opened) {
				interrupted++
			}
		}
		if round%2 == 1 {
			m.wantNoRollBack(t, folder)
		}
		m.wantWhole(folder)
		must(t, os.RemoveAll(folder))
	}
	t.Logf("%d of %d kills fell before the folder was open, which takes %v", interrupted, 2*rounds, length.Round(time.Millisecond))
	if interrupted == 0 {
		t.Error("no kill interrupted a migration")
	}
}

// wantNoRollBack completes a migration, and wants the release to refuse the folder and leave its files alone.
func (m migration) wantNoRollBack(t *testing.T, folder string) {
	t.Helper()
	p := m.open(folder)
	m.poll(t, p, func() bool { return false })
	p.kill()
	before := hashes(t, folder)
	refusal := m.rollBack(folder).wait()
	refusal.wantNoPanic()
	if code := refusal.cmd.ProcessState.ExitCode(); code != 1 && code != 2 || !strings.Contains(refusal.log(), folder) {
		t.Errorf("the release ended with %v, and did not refuse the folder", refusal.cmd.ProcessState)
	}
	if !maps.Equal(before, hashes(t, folder)) {
		t.Error("the release changed the folder that it refused")
	}
}

func TestReleasedDataFolderMigratesThroughKills(t *testing.T) {
	t.Parallel()
	bulky, bulkyDigest := bulkyStudy(t, 1)
	swept, _ := sweptStudy(t)
	c := newCluster(t, 1)
	lone := c.nodes[0]
	c.bootReleased(lone)
	// One finished study is in the snapshot, and one in the log behind it.
	worker := c.startReleased("worker", "--threads", "1")
	digests := map[string]string{}
	finish := func(study string) {
		id, following := c.submit(study)
		digests[id] = following.exits(0).answer().Digest
	}
	finish(swept)
	worker.signal(syscall.SIGSTOP)
	running := c.detach(bulky)
	lone.awaitSnapshot()
	c.advance(running, worker)
	worker.signal(syscall.SIGCONT)
	finish(quickStudy(t, 1))
	worker.kill()
	told := c.pooled(c.dial(), running)
	ids := c.listed()
	kill(lone)

	original := lone.data
	arguments := func(folder string) []string {
		lone.data = folder
		return c.arguments(lone)
	}
	migration{
		original: original,
		open:     func(folder string) *process { return start(t, arguments(folder)...) },
		opened:   "msg=listening",
		rollBack: func(folder string) *process { return startReleased(t, arguments(folder)...) },
		wantWhole: func(folder string) {
			lone.run(t, arguments(folder)...)
			defer lone.kill()
			c.wantStudies(ids...)
			for id, digest := range digests {
				c.start("result", id, "--format", "json").wantDigest(digest)
			}
			c.wantKept(running, told)
			defer c.startWorker().kill()
			c.start("result", running, "--wait", "--format", "json").wantDigest(bulkyDigest)
		},
	}.survivesKills(t, 1)
}

func TestReleasedStateMigratesThroughKills(t *testing.T) {
	t.Parallel()
	// It must outlast the writing of its snapshot.
	study, digest := bulkyStudy(t, 2)
	running := t.TempDir()
	arguments := func(folder string) []string {
		return []string{"run", study, "--state", folder, "--threads", "1", "--format", "json"}
	}
	run := startReleased(t, arguments(running)...)
	eventually(t, "a snapshot", func() bool {
		found, err := filepath.Glob(filepath.Join(running, "snapshots", "*[0-9]", "state.bin"))
		must(t, err)
		return len(found) > 0
	})
	// It is given short turns until it has some progress to lose.
	told := run.signal(syscall.SIGINT).exits(130).answer().pooled()
	for turn := 50 * time.Millisecond; told == 0; turn *= 2 {
		run = startReleased(t, arguments(running)...)
		run.logged("resuming from")
		time.Sleep(turn)
		told = run.signal(syscall.SIGINT).exits(130).answer().pooled()
	}
	finished := copied(t, running)
	startReleased(t, arguments(finished)...).wantDigest(digest)

	for state, opened := range map[string]string{running: "resuming from", finished: "has already ended"} {
		migration{
			original: state,
			open:     func(folder string) *process { return start(t, arguments(folder)...) },
			opened:   opened,
			rollBack: func(folder string) *process { return startReleased(t, arguments(folder)...) },
			wantWhole: func(folder string) {
				p := start(t, arguments(folder)...)
				p.wantDigest(digest)
				if state == finished {
					p.logged(opened)
				} else if kept, _ := strconv.ParseUint(p.logged(`resuming from (\d+)`), 10, 64); kept < told {
					t.Errorf("of %d replications, %d were kept", told, kept)
				}
			},
		}.survivesKills(t, 2)
	}
}

func TestReleasedFolderThatIsDamagedIsRefused(t *testing.T) {
	t.Parallel()
	c := newCluster(t, 1)
	lone := c.nodes[0]
	c.bootReleased(lone)
	c.detachQuick(3)
	c.detach(heavyStudy(t, 17))
	lone.awaitSnapshot()
	c.detach(quickStudy(t, 9))
	kill(lone)
	c.wantRefusals(lone, map[string]damage{
		"an emptied log":    {"raft.db", emptied},
		"a halved log":      {"raft.db", halved},
		"no log":            {"raft.db", removed},
		"a halved record":   {"snapshots/*/meta.json", halved},
		"a halved snapshot": {"snapshots/*/state.bin", halved},
		"no snapshots":      {"snapshots", removed},
	})
}
