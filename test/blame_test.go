//go:build unix

package test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// workerWith starts a worker that allows commands, with one more variable in its environment.
func (c *cluster) workerWith(name, variable string) *process {
	c.t.Helper()
	worker := launch(c.t, exec.Command("env", variable, binary, "worker", "--threads", "1", "--allow-commands",
		"--name", name, "--coordinator", strings.Join(c.addresses(), ",")))
	worker.logged("joined a coordinator")
	return worker
}

func (s simulator) add(keys string) {
	s.t.Helper()
	writeFile(s.t, s.study, keys+"\n"+readFile(s.t, s.study))
}

func wantIn(t *testing.T, what, text string, words ...string) {
	t.Helper()
	for _, word := range words {
		if !strings.Contains(text, word) {
			t.Errorf("%s lacks %q:\n%s", what, word, text)
		}
	}
}

func TestSlowTwoBadWorkersOfThreeAreSetAside(t *testing.T) {
	t.Parallel()
	for _, onError := range []string{"fail", "skip"} {
		t.Run(onError, func(t *testing.T) {
			t.Parallel()
			script := `[ -z "$UNLICENSED" ] || { echo no licence here >&2; exit 1; }
while [ $replication = 11 ] && [ ! -e "$notes/open" ]; do sleep 0.1; done
`
			if onError == "skip" {
				script += "[ $((replication % 4)) != 1 ] || exit 3\n"
			}
			s := newSimulator(t, 12, script+printSeed)
			s.add("on_error: " + onError)
			c := startCluster(t, 1)
			c.workerWith("unlicensed", "UNLICENSED=1")
			c.workerWith("homeless", "TMPDIR="+filepath.Join(t.TempDir(), "absent"))
			c.commandWorker("sound")
			id, following := c.submit(s.study)

			var roster string
			eventually(t, "both to be set aside", func() bool {
				roster = c.start("cluster").exits(0).output()
				return strings.Count(roster, "for study "+id) == 2
			})
			wantIn(t, "cluster", roster, "unlicensed, for study", "no licence here", "homeless, for study", "absent")
			writeFile(t, filepath.Join(s.notes, "open"), "")
			following.wantDigest(localDigest(t, s.study))
			wantIn(t, "status", c.start("status", id).exits(0).output(), "worker unlicensed was set aside", "no licence here", "worker homeless was set aside")
			c.nodes[0].logged("worker unlicensed was set aside")
		})
	}
}

func TestSlowASweepThatKillsItsWorkersIsStopped(t *testing.T) {
	t.Parallel()
	s := newSimulator(t, 5, `[ $replication = 0 ] || kill -9 "$(cat "$notes/$NAME")"; `+printSeed)
	s.add("params: {n: 0}\nsweep: {n: {from: 1, to: 200, step: 1}}")
	writeFile(t, s.study, strings.Replace(readFile(t, s.study), `"]`, `", "{n}"]`, 1))
	c := startCluster(t, 1)
	id, following := c.submit(s.study)
	innocent := newSimulator(t, 30, printSeed)
	_, other := c.submit(innocent.study)

	workers, deaths := map[string]*process{"castor": nil, "pollux": nil}, 0
	eventually(t, "both studies to end", func() bool {
		for name, worker := range workers {
			if worker != nil && !worker.hasEnded() {
				continue
			}
			if worker != nil {
				deaths++
			}
			// The shell leaves its process id, which the worker takes over, for the simulator to kill.
			workers[name] = launch(t, exec.Command("sh", "-c", `echo $$ > "$1"; shift; exec env "$@"`, "sh", filepath.Join(s.notes, name),
				"NAME="+name, binary, "worker", "--threads", "1", "--allow-commands", "--coordinator", c.nodes[0].address))
		}
		return following.hasEnded() && other.hasEnded()
	})
	t.Logf("%d workers died", deaths)
	if deaths >= 30 {
		t.Errorf("%d workers died", deaths)
	}
	following.exits(1)
	wantIn(t, "status", c.start("status", id).exits(0).output(), "kills_workers", "the study was stopped")
	other.wantDigest(localDigest(t, innocent.study))
}

func TestSlowUnrelatedKillsFailNoPoint(t *testing.T) {
	t.Parallel()
	for name, slow := range map[string]string{"while the metrics are learnt": "0", "afterwards": "1"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := newSimulator(t, 2, `while [ $replication = `+slow+` ] && [ ! -e "$notes/open" ]; do sleep 0.1; done; `+printSeed)
			c := startCluster(t, 1)
			id, following := c.submit(s.study)
			for kills := range 7 {
				worker := c.commandWorker("unlucky")
				eventually(t, "the replication to begin", func() bool { return strings.Count(strings.Join(s.begun(), ""), slow) > kills })
				worker.kill()
			}
			eventually(t, "status to tell of the deaths", func() bool {
				return strings.Contains(c.start("status", id).exits(0).output(), "7 workers died")
			})
			must(t, os.WriteFile(filepath.Join(s.notes, "open"), nil, 0o600))
			c.commandWorker("lucky")
			following.wantDigest(localDigest(t, s.study))
		})
	}
}
