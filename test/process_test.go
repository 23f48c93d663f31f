//go:build unix

package test

import (
	"encoding/json"
	"flag"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	_ "github.com/croupier-sim/croupier/cli" // A change to the binary must void go test's cache.
)

// patience bounds every wait, so that a hang fails with the processes' logs.
const patience = 90 * time.Second

// binary is the path of the croupier under test.
var binary string

func TestMain(m *testing.M) {
	// These tests mostly wait, so more run at once than there may be cores.
	if err := flag.Set("test.parallel", "8"); err != nil {
		log.Fatal(err)
	}
	folder, err := os.MkdirTemp("", "croupier-test")
	if err != nil {
		log.Fatal(err)
	}
	binary = filepath.Join(folder, "croupier")
	if err := findPython(); err != nil {
		log.Fatal(err)
	}
	code := 1
	if out, err := goCommand("build", "-o", binary, "../cmd/croupier").CombinedOutput(); err != nil {
		log.Printf("building croupier: %v\n%s", err, out)
	} else {
		code = m.Run()
	}
	if err := os.RemoveAll(folder); err != nil {
		log.Print(err)
	}
	os.Exit(code)
}

// findPython puts the interpreter's own folder first in PATH, if python3 is a version
// manager's wrapper. That can cost many times what Python takes to start.
func findPython() error {
	printed, _ := exec.Command("python3", "-c", "import sys; print(sys.executable)").Output() // There may be no Python.
	found, _ := exec.LookPath("python3")
	folder := filepath.Dir(strings.TrimSpace(string(printed)))
	if !filepath.IsAbs(folder) || folder == filepath.Dir(found) {
		return nil
	}
	return os.Setenv("PATH", folder+string(os.PathListSeparator)+os.Getenv("PATH"))
}

// goCommand has the flags of `make build`, so that the two share Go's cache.
func goCommand(verb string, args ...string) *exec.Cmd {
	cmd := exec.Command("go", append([]string{verb, "-trimpath", "-buildvcs=false"}, args...)...)
	cmd.Env = append(os.Environ(), "CGO_ENABLED=0")
	return cmd
}

// A process is one croupier command.
type process struct {
	t   *testing.T
	cmd *exec.Cmd
	// stdout and stderr are the paths of the files that take its output.
	stdout, stderr string
	ended          chan struct{}
}

// start runs croupier in an empty folder of its own, with none of the caller's
// CROUPIER_ flags. If the test fails, the process's log is shown.
func start(t *testing.T, args ...string) *process {
	t.Helper()
	return launch(t, exec.Command(binary, args...))
}

// launch is start for any command, which may name its folder.
func launch(t *testing.T, cmd *exec.Cmd) *process {
	t.Helper()
	stdout, stderr := create(t), create(t)
	cmd.Stdout, cmd.Stderr = stdout, stderr
	if cmd.Dir == "" {
		cmd.Dir = t.TempDir()
	}
	cmd.Env = slices.DeleteFunc(cmd.Environ(), func(v string) bool {
		return strings.HasPrefix(v, "CROUPIER_") && !strings.HasPrefix(v, "CROUPIER_CPU=")
	})
	must(t, cmd.Start())
	must(t, stdout.Close())
	must(t, stderr.Close())
	p := &process{t, cmd, stdout.Name(), stderr.Name(), make(chan struct{})}
	go func() {
		_ = cmd.Wait() // exits reads the outcome from ProcessState.
		close(p.ended)
	}()
	t.Cleanup(func() {
		p.kill()
		if t.Failed() && p.log() != "" {
			t.Logf("%q logged:\n%s", cmd.Args, p.log())
		}
	})
	return p
}

func (p *process) output() string { return readFile(p.t, p.stdout) }
func (p *process) log() string    { return readFile(p.t, p.stderr) }

func (p *process) signal(signal syscall.Signal) *process {
	p.t.Helper()
	must(p.t, p.cmd.Process.Signal(signal))
	return p
}

// kill sends SIGKILL, and waits until the process is gone.
func (p *process) kill() {
	_ = p.cmd.Process.Kill() // It may have ended already.
	<-p.ended
}

// wait waits for the process to end.
func (p *process) wait() *process {
	p.t.Helper()
	select {
	case <-p.ended:
	case <-time.After(patience):
		p.t.Fatalf("%q did not end", p.cmd.Args)
	}
	return p
}

// exits waits for the process to end, and checks its code.
func (p *process) exits(code int) *process {
	p.t.Helper()
	p.wait()
	if p.cmd.ProcessState.ExitCode() != code {
		p.t.Fatalf("%q ended with %v, want exit status %d", p.cmd.Args, p.cmd.ProcessState, code)
	}
	return p
}

// terminate sends SIGTERM, wants a clean exit, and logs how long that took.
func (p *process) terminate(what string) *process {
	p.t.Helper()
	began := time.Now()
	p.signal(syscall.SIGCONT).signal(syscall.SIGTERM).exits(0)
	p.t.Logf("%s ended %v after SIGTERM", what, time.Since(began).Round(time.Millisecond))
	return p
}

// logged waits for pattern in the log, and returns its last group.
func (p *process) logged(pattern string) string {
	p.t.Helper()
	var match []string
	eventually(p.t, pattern, func() bool {
		match = regexp.MustCompile(pattern).FindStringSubmatch(p.log())
		return match != nil
	})
	return match[len(match)-1]
}

// An answer is a result as a user's script reads it.
type answer struct {
	State, Digest string
	Points        []struct{ Replications uint64 }
}

func (p *process) answer() (a answer) {
	p.t.Helper()
	must(p.t, json.Unmarshal([]byte(p.output()), &a))
	return a
}

// pooled is the count of replications over all points.
func (a answer) pooled() (n uint64) {
	for _, point := range a.Points {
		n += point.Replications
	}
	return n
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func create(t *testing.T) *os.File {
	t.Helper()
	file, err := os.Create(filepath.Join(t.TempDir(), "output"))
	must(t, err)
	return file
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	must(t, err)
	return string(data)
}

func writeFile(t *testing.T, path, text string) {
	t.Helper()
	must(t, os.WriteFile(path, []byte(text), 0o600))
}

func writeStudy(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "study.yaml")
	writeFile(t, path, text)
	return path
}
