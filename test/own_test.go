//go:build unix

package test

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// printSeed is the least that a simulator can do.
const printSeed = `echo "{\"x\": $seed}"`

// A simulator is a command study whose model is a shell script. The script has
// $seed and $replication, and $notes, a folder that it shares with the test.
type simulator struct {
	t            *testing.T
	study, notes string
}

func newSimulator(t *testing.T, replications int, script string) simulator {
	t.Helper()
	s := simulator{t: t, notes: t.TempDir()}
	s.study = writeStudy(t, fmt.Sprintf(`replications: %d
model:
  kind: command
  run: [sim/bin/start, "{seed}", "{replication}", %q]
  files: [sim]
`, replications, s.notes))
	s.ship("sim/bin/start", "#!/bin/sh\nseed=$1 replication=$2 notes=$3\necho $replication >> \"$notes/begun\"\n"+script+"\n", 0o700)
	return s
}

// ship writes a file beside the study.
func (s simulator) ship(path, text string, mode os.FileMode) {
	s.t.Helper()
	path = filepath.Join(filepath.Dir(s.study), path)
	must(s.t, os.MkdirAll(filepath.Dir(path), 0o700))
	must(s.t, os.WriteFile(path, []byte(text), mode))
}

// begun lists the replications that were started, repeats included, sorted as text.
func (s simulator) begun() []string {
	s.t.Helper()
	data, err := os.ReadFile(filepath.Join(s.notes, "begun"))
	if !os.IsNotExist(err) {
		must(s.t, err)
	}
	return slices.Sorted(strings.FieldsSeq(string(data)))
}

func (c *cluster) commandWorker(name string) *process {
	c.t.Helper()
	worker := c.start("worker", "--threads", "1", "--allow-commands", "--name", name)
	worker.logged("joined a coordinator")
	return worker
}

func TestACommandWaitsForAWorkerThatAllowsIt(t *testing.T) {
	t.Parallel()
	s := newSimulator(t, 20, printSeed)
	c := startCluster(t, 1)
	c.startWorker()
	id, following := c.submit(s.study)
	following.logged("--allow-commands")
	if status := c.start("status", id).exits(0).output(); !strings.Contains(status, "--allow-commands") {
		t.Errorf("status does not say why the study waits:\n%s", status)
	}
	if begun := s.begun(); len(begun) > 0 {
		t.Fatalf("replications %v ran with no worker that allows commands", begun)
	}
	c.commandWorker("willing")
	following.exits(0).wantDigest(localDigest(t, s.study))
}

func TestAChildDoesNotSeeItsWorkersTokens(t *testing.T) {
	t.Parallel()
	const token = "made-up-for-this-test"
	tokenFile := filepath.Join(t.TempDir(), token)
	must(t, os.WriteFile(tokenFile, []byte(token), 0o600))
	s := newSimulator(t, 2, `env > "$notes/environment"; `+printSeed)
	c := newCluster(t, 1)
	lone := c.nodes[0]
	lone.run(t, "coordinator", "--listen", "127.0.0.1:0", "--token-file", tokenFile)
	launch(t, exec.Command("env", "CROUPIER_TOKEN_FILE="+tokenFile, "SERVICE_TOKEN="+token, "MODEL_SETTING=kept",
		binary, "worker", "--threads", "1", "--allow-commands", "--coordinator", lone.address))
	c.start("submit", s.study, "--token-file", tokenFile).exits(0)

	seen := strings.Split(readFile(t, filepath.Join(s.notes, "environment")), "\n")
	if !slices.Contains(seen, "MODEL_SETTING=kept") {
		t.Error("the child did not get the worker's ordinary variables")
	}
	for _, variable := range seen {
		if strings.Contains(variable, token) {
			t.Errorf("the child saw %s", variable)
		}
	}
}

func TestAFolderShipsWithItsRunBits(t *testing.T) {
	t.Parallel()
	s := newSimulator(t, 20, `test ! -x "sim/data/an offset" && read offset < "sim/data/an offset" && exec sim/lib/deep/add $seed $offset`)
	s.ship("sim/data/an offset", "7\n", 0o600)
	s.ship("sim/lib/deep/add", "#!/bin/sh\necho \"{\\\"x\\\": $(($1 % 100 + $2))}\"\n", 0o700)
	digest := localDigest(t, s.study)
	c := startCluster(t, 1)
	id := c.detach(s.study)
	must(t, os.RemoveAll(filepath.Dir(s.study)))
	c.commandWorker("far")
	c.start("result", id, "--wait", "--format", "json").wantDigest(digest)
}

// Leases lapse after five seconds of silence.
func TestSlowALongReplicationKeepsItsLease(t *testing.T) {
	t.Parallel()
	for slow, name := range []string{"while the metrics are learnt", "afterwards"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := newSimulator(t, 3, fmt.Sprintf("if [ $replication = %d ]; then sleep 7; fi\n%s", slow, printSeed))
			c := startCluster(t, 1)
			c.commandWorker("patient")
			_, following := c.submit(s.study)
			if pooled := following.exits(0).answer().pooled(); pooled != 3 || !slices.Equal(s.begun(), []string{"0", "1", "2"}) {
				t.Errorf("%d replications were pooled and %v begun, want three, once each", pooled, s.begun())
			}
		})
	}
}

func TestOneDigestWithTheCoordinatorRestartedAfterBinding(t *testing.T) {
	t.Parallel()
	s := newSimulator(t, 20, `while [ $replication != 0 ] && [ ! -e "$notes/open" ]; do sleep 1; done; `+printSeed)
	c := startCluster(t, 1)
	id, following := c.submit(s.study)
	worker, api := c.commandWorker("first"), c.dial()
	eventually(t, "the first replication", func() bool { return c.pooled(api, id) > 0 })

	kill(c.nodes...)
	worker.kill()
	c.boot(c.nodes...)
	must(t, os.WriteFile(filepath.Join(s.notes, "open"), nil, 0o600))
	c.commandWorker("second")
	following.exits(0)
	if begun := s.begun(); begun[1] == "0" {
		t.Errorf("the metrics were learnt again: replications %v were begun", begun)
	}
	following.wantDigest(localDigest(t, s.study))
}

func TestAModelThatUsesEntropyIsNotReproducible(t *testing.T) {
	t.Parallel()
	// A study does not wait for its audits, so this one is too long to end.
	s := newSimulator(t, 10_000_000, `echo "{\"x\": $(od -An -N4 -tu4 /dev/urandom)}"`)
	c := startCluster(t, 1)
	c.commandWorker("castor")
	c.commandWorker("pollux")
	id := c.detach(s.study)
	var result struct {
		Run struct {
			Warnings []struct{ Code, Message string }
		}
	}
	eventually(t, "a warning about the run", func() bool {
		must(t, json.Unmarshal([]byte(c.start("result", id, "--format", "json").exits(0).output()), &result))
		return len(result.Run.Warnings) > 0
	})
	if w := result.Run.Warnings[0]; w.Code != "not_reproducible" || !strings.Contains(w.Message, "castor") || !strings.Contains(w.Message, "pollux") {
		t.Errorf("the warning is %+v, want not_reproducible with both workers' names", w)
	}
}
