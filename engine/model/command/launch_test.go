//go:build unix

package command

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/revision"
)

// studyFolder holds files by path. Those whose names end in .sh can be run.
type studyFolder map[string]string

func (studyFolder) Read(string) ([]byte, error) { return nil, fs.ErrNotExist }

func (f studyFolder) Tree(path string) ([]spec.File, error) {
	return []spec.File{{Path: path, Data: []byte(f[path]), Executable: strings.HasSuffix(path, ".sh")}}, nil
}

func (f studyFolder) Beside(path string) bool { return f[path] != "" }

func (f studyFolder) build(t *testing.T, keys string) (engine.Model, *spec.Scope, error) {
	t.Helper()
	node, scope := parse(t, keys, "calm")
	scope.Files = f
	m, err := build(node, scope)
	return m, scope, err
}

func (f studyFolder) kernel(t *testing.T, keys string) engine.Kernel {
	t.Helper()
	m, scope, err := f.build(t, keys)
	if err != nil || !slices.Contains(scope.Required(), revision.Programs) {
		t.Fatal(err, scope.Required())
	}
	return m.NewKernel(streams)
}

func TestTemplatesKeepEveryOtherByte(t *testing.T) {
	files := studyFolder{
		"go.sh": "#!/bin/sh\necho x = {lag}\n",
		"latin": "caf\xe9 {mood}\r\n\x00{ {replication}{size} $${x} {other}",
		"wide":  "\xff\xfe{\x00m\x00o\x00o\x00d\x00}\x00\xe9\x00",
	}
	k := files.kernel(t, "run: [./go.sh], templates: [go.sh, latin, wide], output: {format: pairs}, inputs: {lag: {dist: uniform, min: 2, max: 3}}")
	keep := &engine.Keep{Dir: filepath.Join(t.TempDir(), "kept")}
	out, err := run(keep.In(t.Context()), k, 7, 2)
	if x := out[0]; err != nil || x[0] == x[1] || !(min(x[0], x[1]) > 2 && max(x[0], x[1]) < 3) {
		t.Fatal(out, err)
	}
	for name, want := range map[string]string{"latin": "caf\xe9 calm\r\n\x00{ 70.25 ${x} {other}", "wide": "\xff\xfec\x00a\x00l\x00m\x00\xe9\x00"} {
		if got, err := os.ReadFile(filepath.Join(keep.Dir, name)); string(got) != want {
			t.Errorf("%s is %q, %v", name, got, err)
		}
	}
}

func TestAChangeToAShippedFileStaysInItsReplication(t *testing.T) {
	files := studyFolder{"small": "1\n", "d/large": "1\n" + strings.Repeat(" ", 1<<17), "go.sh": `
		: > out
		echo "x = $(head -n 1 small)$(head -n 1 d/large)$(ls | wc -l | tr -d ' ')" > out
		echo 2 > small; echo > litter
		case $1 in
		1) printf 2 1<> d/large ;;
		3) rm -r d ;;
		5) echo 2 > d/new; mv d/new d/large ;;
		7) chmod 0 d/large d ;;
		esac`}
	k := files.kernel(t, `run: [sh, go.sh, "{replication}"], files: [go.sh, small, d/large], output: {file: out, format: pairs}`)
	for i, x := range mustRun(t, k, 0, 9)[0] {
		if x != 114 {
			t.Errorf("replication %d gave %v", i, x)
		}
	}
}

func TestAReplicationsFolderGoesWhateverHappens(t *testing.T) {
	outside := filepath.Join(t.TempDir(), "outside")
	if err := os.WriteFile(outside, []byte(`{"x": 1}`), 0o600); err != nil {
		t.Fatal(err)
	}
	for script, want := range map[string]string{
		`echo '{"x": 1}' > out`:         "",
		"true":                          `wrote no file "out"`,
		"exit 3":                        "exit status 3",
		"mkfifo out":                    "not a regular file",
		"mkdir out":                     "not a regular file",
		"ln -s '" + outside + "' out":   "escapes",
		"dd of=out bs=1 seek=99999999":  "larger than 64 MiB",
		"echo x = 1 > out":              "set format to pairs or csv",
		"mkdir -p a/b; chmod 0 a/b a .": `file "out"`,
		"sleep 600":                     "canceled",
		"sleep 601":                     "timeout of 1s",
	} {
		where := filepath.Join(t.TempDir(), "where")
		files := studyFolder{"go.sh": "pwd > '" + where + "'; " + script, "out": `{"x": 5}`}
		ctx, cancel := context.WithCancel(t.Context())
		if want == "canceled" {
			go func() {
				defer cancel()
				for dir, _ := os.ReadFile(where); len(dir) == 0 && ctx.Err() == nil; dir, _ = os.ReadFile(where) {
					time.Sleep(time.Millisecond)
				}
			}()
		}
		keys := "run: [sh, go.sh], files: [go.sh, out], output: {file: out}"
		if strings.HasPrefix(want, "timeout") {
			keys += ", timeout: 1s"
		}
		out, err := run(ctx, files.kernel(t, keys), 0, 1)
		cancel()
		switch {
		case want == "" && (err != nil || out[0][0] != 1):
			t.Error(out, err)
		case want != "":
			wantError(t, err, want)
		}
		dir, _ := os.ReadFile(where)
		if _, err := os.Lstat(strings.TrimSpace(string(dir))); len(dir) == 0 || !errors.Is(err, fs.ErrNotExist) {
			t.Errorf("after %s, the folder %q gave %v", script, dir, err)
		}
	}
}

func TestMistakesWithFiles(t *testing.T) {
	files := studyFolder{"model.py": "pass", "sim": "x", "bad": "\n${sise}", "a.cfg": "{\n}\n{sized} {print}"}
	for keys, want := range map[string]string{
		`run: [python3, -u, ./model.py]`:                        `files: ["model.py"]`,
		`run: [./sim], protocol: lines`:                         `files: ["sim"]`,
		`run: [p], templates: bad`:                              `bad:2: unknown parameter "sise"`,
		`run: [p], templates: ../a.cfg`:                         "inside the study's folder",
		`run: [p], templates: a.cfg, protocol: lines`:           "one process runs many",
		`run: [p], output: {format: csv}, protocol: lines`:      "one process runs many",
		`run: [p], output: out.csv`:                             "{file: out.csv",
		`run: [p], output: {file: "{mood}/../../x"}`:            "inside the working folder",
		`run: [p], output: {file: /x}`:                          "inside the working folder",
		`run: [p], templates: a.cfg, output: {file: "./a.cfg"}`: "both a template and the output",
	} {
		_, _, err := files.build(t, keys)
		wantError(t, err, want)
	}
	for keys, want := range map[string]string{
		`run: [p, "{sze}"]`:                              "did you mean {size}?",
		`run: [p], templates: a.cfg`:                     "a.cfg:3: {sized}",
		`run: [p, --in=sim]`:                             `files: ["sim"]`,
		`run: [sh, -c, sim]`:                             `files: ["sim"]`,
		`run: [python3, model.py], files: model.py`:      "",
		`run: [p, sim], output: {file: sim}`:             "",
		`run: [awk, "{print}", '{"sze": 1}', "{other}"]`: "",
	} {
		_, scope, err := files.build(t, keys)
		if notes := scope.Notes(); err != nil || len(notes) != min(len(want), 1) || want != "" && !strings.Contains(notes[0].Message, want) {
			t.Errorf("%s gave %v, %v", keys, notes, err)
		}
	}
}
