//go:build unix

package child

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/croupier-sim/croupier/internal/input/spec"
)

func TestStreamsCarryMoreThanAPipeHolds(t *testing.T) {
	p := start(t, Spec{Args: role("cat")})
	sent := strings.Repeat("0123456789", 100000)
	go func() {
		must(io.WriteString(p.Stdin, sent))
		must(0, p.Stdin.Close())
	}()
	if got := must(io.ReadAll(p.Stdout)); string(got) != sent {
		t.Errorf("got %d bytes back of %d", len(got), len(sent))
	}
	if err := p.Wait(); err != nil {
		t.Error(err)
	}
}

func TestOutputSurvivesExit(t *testing.T) {
	var stderr strings.Builder
	p := start(t, Spec{Args: role("fail"), Stderr: &stderr})
	if err := p.Wait(); fmt.Sprint(err) != "exit status 3" {
		t.Errorf("Wait: %v", err)
	}
	if out := must(io.ReadAll(p.Stdout)); len(out) != 10000 || stderr.String() != "last words" {
		t.Errorf("got %d bytes of output, and %q", len(out), &stderr)
	}
	if _, err := p.Stdin.Write([]byte("x")); err == nil {
		t.Error("wrote to a child that has exited")
	}
	if err := p.Stdin.Close(); err != nil {
		t.Error(err)
	}
}

func TestGrandchildHoldsNothingUp(t *testing.T) {
	for mode, want := range map[string]string{"stay": "signal: killed", "exit": "<nil>", "detach": "<nil>"} {
		t.Run(mode, func(t *testing.T) {
			p := start(t, Spec{Args: role("parent", mode)})
			written := make(chan error, 1)
			go func() {
				_, err := p.Stdin.Write(make([]byte, 2*maxPipeBytes))
				written <- err
			}()
			out := bufio.NewReader(p.Stdout)
			var child, grandchild int
			must(fmt.Fscanln(out, &child, &grandchild))
			if mode == "stay" {
				p.Kill()
			}
			must(io.ReadAll(out))
			if err := p.Wait(); fmt.Sprint(err) != want {
				t.Errorf("Wait: %v, want %s", err, want)
			}
			if <-written == nil {
				t.Error("a write that nobody read succeeded")
			}
			if mode == "detach" {
				if err := syscall.Kill(grandchild, syscall.SIGKILL); err != nil {
					t.Errorf("the pipes ended only when the grandchild did: %v", err)
				}
			}
			awaitEnd(t, "the grandchild", grandchild)
		})
	}
}

func TestNothingOutlivesTheWorker(t *testing.T) {
	for _, c := range []struct {
		name, mode string
		signal     syscall.Signal
	}{
		{"killed", "keep", syscall.SIGKILL},
		{"terminated", "keep", syscall.SIGTERM},
		{"killed after its watchdog", "replace", syscall.SIGKILL},
	} {
		t.Run(c.name, func(t *testing.T) {
			worker := roleCommand("worker", c.mode)
			worker.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
			out := must(worker.StdoutPipe())
			must(0, worker.Start())
			var dir string
			var dog, child, grandchild int
			must(fmt.Fscanf(out, "%q %d %d %d", &dir, &dog, &child, &grandchild))
			if !exists(filepath.Join(dir, "a/b")) {
				t.Error("the folder lacks its file")
			}
			// The whole group is signalled, as by a terminal.
			must(0, syscall.Kill(-worker.Process.Pid, c.signal))
			if worker.Wait() == nil {
				t.Error("the worker ended of its own accord")
			}
			awaitEnd(t, "the child", child)
			awaitEnd(t, "the grandchild", grandchild)
			awaitEnd(t, "the watchdog", dog)
			if exists(dir) {
				t.Errorf("%s is left behind", dir)
			}
		})
	}
}

func TestEnvironment(t *testing.T) {
	hidden := []string{"CROUPIER_LISTEN=x", "GITHUB_TOKEN=x", "AWS_SECRET_ACCESS_KEY=x", "PGPASSWORD=x", "apikey=x",
		"APP_CREDENTIALS=x", "SSH_AUTH_SOCK=x", "DB_PASS=x", "MYSQL_PWD=x", "DB=postgres://u:p@localhost/d"}
	passed := []string{"PATH=/bin", "HOME=/h", "LC_ALL=C", "PYTHONPATH=/p", "LD_LIBRARY_PATH=/l",
		"AUTHOR=a@b", "COMPASS=n", "MIRROR=http://localhost:80/a@b"}
	for _, entry := range slices.Concat(hidden, passed) {
		name, value, _ := strings.Cut(entry, "=")
		t.Setenv(name, value)
	}
	dir := t.TempDir()
	seen := strings.Split(string(must(io.ReadAll(start(t, Spec{Args: role("env"), Dir: dir}).Stdout))), "\n")
	for _, entry := range slices.Concat(hidden, passed, []string{"PWD=" + dir}) {
		if got := slices.Contains(seen, entry); got == slices.Contains(hidden, entry) {
			t.Errorf("%s: seen is %t", entry, got)
		}
	}
}

func TestInheritedDescriptorIsWithheld(t *testing.T) {
	file := must(os.Create(filepath.Join(t.TempDir(), "private")))
	defer file.Close()
	worker := roleCommand("heir")
	worker.ExtraFiles = []*os.File{file}
	must(0, worker.Run())
	if got := must(os.ReadFile(file.Name())); len(got) > 0 {
		t.Errorf("the child wrote %q through its worker's descriptor", got)
	}
}

func script(path, says string) spec.File {
	return spec.File{Path: path, Data: []byte("#!/bin/sh\nprintf %s " + says + ` "$@"`), Executable: true}
}

func TestFindingTheProgram(t *testing.T) {
	dir := hold(t, &folders, script("both", "local"), script("only", "only"), script("bin/both", "path"),
		spec.File{Path: "plain"}, spec.File{Path: "text", Data: []byte("words"), Executable: true})
	t.Setenv("PATH", filepath.Join(dir, "bin"))
	for program, want := range map[string]string{
		"both": "path$x; y", "./both": "local$x; y", "only": "only$x; y", "bin/both": "path$x; y",
		"absent": "not found in PATH", "./absent": "list it under files", "": "no program",
		"plain": "chmod +x", "./plain": "chmod +x", "./text": "#! line",
	} {
		p, err := Start(Spec{Args: []string{program, "$x; y"}, Dir: dir})
		got := fmt.Sprint(err)
		if err == nil {
			got = string(must(io.ReadAll(p.Stdout)))
		}
		if !strings.Contains(got, want) || strings.Contains(got, dir) {
			t.Errorf("%q: got %q, want %q", program, got, want)
		}
	}
}
