//go:build unix

package test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

// A countedStudy's simulator notes each replication that it runs, and fails
// replication 7 while the file broken exists.
type countedStudy struct {
	t                 *testing.T
	path, log, broken string
}

func newCountedStudy(t *testing.T) countedStudy {
	t.Helper()
	dir := t.TempDir()
	s := countedStudy{t, filepath.Join(dir, "study.yaml"), filepath.Join(dir, "log"), filepath.Join(dir, "broken")}
	must(t, os.Mkdir(filepath.Join(dir, "sim"), 0o700))
	writeFile(t, filepath.Join(dir, "sim", "sim.sh"), fmt.Sprintf(`[ "$1" = 7 ] && [ -e %q ] && exit 1
echo "$1" >> %q
echo "{\"x\": $(($1 * $2))}"
`, s.broken, s.log))
	s.sweep("1")
	return s
}

func (s countedStudy) sweep(values string) {
	writeFile(s.t, s.path, "sweep: {a: ["+values+`]}
model: {kind: command, run: [sh, sim/sim.sh, "{replication}", "{a}"], files: [sim]}
replications: 20
`)
}

func (s countedStudy) run(flags ...string) *process {
	writeFile(s.t, s.log, "")
	return start(s.t, append([]string{"run", s.path, "--threads", "1", "--format", "json"}, flags...)...)
}

func (p *process) reused() int {
	p.t.Helper()
	var res struct{ Run struct{ Reused int } }
	must(p.t, json.Unmarshal([]byte(p.output()), &res))
	return res.Run.Reused
}

// want checks what a process ran and reused, and that a fresh run has its digest.
func (s countedStudy) want(p *process, ran, reused int, flags ...string) {
	s.t.Helper()
	p.exits(0)
	if got := strings.Count(readFile(s.t, s.log), "\n"); got != ran || p.reused() != reused {
		s.t.Errorf("it ran %d replications and reused %d, want %d and %d", got, p.reused(), ran, reused)
	}
	p.wantDigest(s.run(flags...).exits(0).answer().Digest)
}

func TestSlowFromRunsOnlyWhatIsMissing(t *testing.T) {
	t.Parallel()
	s, result, state := newCountedStudy(t), filepath.Join(t.TempDir(), "result.json"), t.TempDir()
	writeFile(t, s.broken, "")
	s.run("-o", result).exits(1)
	must(t, os.Remove(s.broken))
	s.want(s.run("--from", result, "-o", result, "--state", state), 13, 7)
	s.run("--state", state, "--replications", "22").exits(2).logged("--from")
	s.want(s.run("--from", state, "--replications", "22"), 2, 20, "--replications", "22")
	s.sweep("2, 1")
	writeFile(t, s.path, strings.Replace(readFile(t, s.path), "files:", "timeout: 1h, files:", 1))
	s.want(s.run("--from", result), 20, 20)

	writeFile(t, filepath.Join(filepath.Dir(s.path), "sim", "more.txt"), "")
	s.run("--from", result).exits(2).logged("the file sim/more.txt is new")
}

func TestSlowFromTakesUpAnInterruptedRun(t *testing.T) {
	t.Parallel()
	study, digest := longStudy(t)
	state, result := t.TempDir(), filepath.Join(t.TempDir(), "result.json")
	first := storedRun(t, study, state, "-o", result)
	awaitCheckpoint(t, state)
	pooled := first.signal(syscall.SIGINT).exits(130).answer().pooled()
	for _, from := range []string{state, result} {
		second := start(t, "run", study, "--from", from, "--format", "json")
		second.wantDigest(digest)
		if uint64(second.reused()) < pooled {
			t.Errorf("from %s it reused %d of %d", from, second.reused(), pooled)
		}
	}
}

func TestSlowFromSurvivesAChangeOfLeader(t *testing.T) {
	t.Parallel()
	s, c := newCountedStudy(t), startCluster(t, 3)
	worker := c.start("worker", "--allow-commands", "--threads", "1")
	first := c.detach(s.path)
	c.start("result", first, "--wait").exits(0)
	worker.kill()
	c.start("submit", s.path, "--from", "0123456789ab").exits(2).logged("no such study")
	second := strings.TrimSpace(c.start("submit", s.path, "--from", first, "--replications", "22", "--detach").exits(0).output())
	c.start("delete", first).exits(0)
	leader, _ := c.roles()
	kill(leader)
	writeFile(t, s.log, "")
	c.start("worker", "--allow-commands", "--threads", "1")
	s.want(c.start("result", second, "--wait", "--format", "json"), 2, 20, "--replications", "22")
}

func TestFormat1SumsAreReused(t *testing.T) {
	t.Parallel()
	args := []string{"run", fixture(t, "finished.yaml"), "--replications", "22", "--format", "json"}
	p := start(t, append(args, "--from", fixture(t, "sums.json"))...)
	p.wantDigest(start(t, args...).exits(0).answer().Digest)
	if got, want := p.reused(), 20*len(p.answer().Points); got != want {
		t.Errorf("it reused %d replications, want %d", got, want)
	}
}

func TestSlowFormat1StateIsReused(t *testing.T) {
	t.Parallel()
	args := []string{"run", fixture(t, "unfinished.yaml"), "--format", "json"}
	p := start(t, append(args, "--from", unpacked(t, "format1/state.zip"))...)
	p.wantDigest(start(t, args...).exits(0).answer().Digest)
	if p.reused() == 0 {
		t.Error("it reused nothing")
	}
}

func TestFromSaysThatAFormat1ResultHasNoSums(t *testing.T) {
	t.Parallel()
	start(t, "run", fixture(t, "finished.yaml"), "--from", fixture(t, "result.json")).exits(2).logged("no exact sums")
}
