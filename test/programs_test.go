//go:build unix

package test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

const plantDigest = "sha256:8ace345d009334e34467a82416028d13cc1b73cce44ab2b7cfb0ed656ea79598"

func TestSlowAnOldProgramHasOneDigestOnACluster(t *testing.T) {
	t.Parallel()
	study := absolute(t, "../examples/plant/study.yaml")
	start(t, "run", study, "--format", "json").wantDigest(plantDigest)
	c := startCluster(t, 1)
	c.commandWorker("castor")
	c.commandWorker("pollux")
	c.start("result", c.detach(study), "--wait", "--format", "json").wantDigest(plantDigest)
}

func wantTimes(t *testing.T, text, part string, count int) {
	t.Helper()
	if strings.Count(text, part) != count {
		t.Errorf("want %q %d times in:\n%s", part, count, text)
	}
}

func TestReplayKeepsTheFolderOfTheReplicationAskedFor(t *testing.T) {
	t.Parallel()
	study := writeStudy(t, `model: {kind: command, run: [sh, -c, "echo x = {replication} > out; test {replication} != 4"], output: {file: out, format: pairs}}`)
	for replication, code := range map[string]int{"3": 0, "4": 1} {
		dir := filepath.Join(t.TempDir(), "kept")
		start(t, "replay", study, "--replication", replication, "--keep", dir).exits(code)
		wantTimes(t, start(t, "replay", study, "--replication", "5", "--keep", dir).exits(2).log(), "not empty", 1)
		wantTimes(t, readFile(t, filepath.Join(dir, "out")), "x = "+replication, 1)
	}
	formula := absolute(t, "../examples/european-call.yaml")
	wantTimes(t, start(t, "replay", formula, "--replication", "0", "--keep", t.TempDir()).exits(2).log(), "no folder to leave", 1)
}

func TestAForgottenScriptGetsOneHint(t *testing.T) {
	t.Parallel()
	study := writeStudy(t, "sweep: {n: [1, 2, 3]}\nmodel: {kind: command, run: [sh, model.sh]}")
	writeFile(t, filepath.Join(filepath.Dir(study), "model.sh"), "true")
	wantTimes(t, start(t, "run", study).exits(2).log(), `files: ["model.sh"]`, 1)
}

func TestEarlierWorkIsRefusedWhenAGlobGainsAFile(t *testing.T) {
	t.Parallel()
	study := writeStudy(t, `{model: {kind: command, run: [cat, a.txt], files: "*.txt", output: {format: pairs}}, replications: 2}`)
	dir := filepath.Dir(study)
	writeFile(t, filepath.Join(dir, "a.txt"), "x = 1")
	earlier := filepath.Join(dir, "earlier.json")
	start(t, "run", study, "--output", earlier).exits(0)
	start(t, "run", study, "--from", earlier, "--replications", "3").exits(0)
	writeFile(t, filepath.Join(dir, "b.txt"), "")
	wantTimes(t, start(t, "run", study, "--from", earlier).exits(2).log(), "b.txt is new", 1)
}

func TestAKilledRunLeavesNoReplicationsFolder(t *testing.T) {
	t.Parallel()
	temp := t.TempDir()
	study := writeStudy(t, `model: {kind: command, run: [sh, -c, "mkdir a; : > a/begun; chmod 500 a; sleep 600"], output: {file: out}}`)
	cmd := exec.CommandContext(t.Context(), binary, "run", study)
	cmd.Env = append(os.Environ(), "TMPDIR="+temp)
	p := launch(t, cmd)
	count := func(pattern string) int {
		found, err := filepath.Glob(filepath.Join(temp, pattern))
		must(t, err)
		return len(found)
	}
	eventually(t, "the program to begin", func() bool { return count("*/a/begun") > 0 })
	p.kill()
	eventually(t, "the folder to go", func() bool { return count("*") == 0 })
}

func TestCheckNamesAMisspeltNameThatMakesTheProgramFail(t *testing.T) {
	t.Parallel()
	study := writeStudy(t, `{params: {rate: 2}, model: {kind: command, run: [test, "{rte}", "=", "2"]}}`)
	wantTimes(t, start(t, "check", study).exits(1).log(), "did you mean {rate}?", 1)
}
