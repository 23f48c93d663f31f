//go:build unix

package child

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/croupier-sim/croupier/internal/input/spec"
)

// TestMain lets the test binary play a child or a worker: "play ROLE ARG...".
func TestMain(m *testing.M) {
	if len(os.Args) > 2 && os.Args[1] == "play" {
		play(os.Args[2], os.Args[3:])
		return
	}
	os.Exit(m.Run())
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func role(args ...string) []string {
	return append([]string{must(os.Executable()), "play"}, args...)
}

func roleCommand(args ...string) *exec.Cmd {
	args = role(args...)
	return exec.Command(args[0], args[1:]...)
}

func play(name string, args []string) {
	switch name {
	case "sleep":
		time.Sleep(time.Minute)
	case "cat":
		must(io.Copy(os.Stdout, os.Stdin))
	case "fail":
		fmt.Print(strings.Repeat("x", 10000))
		fmt.Fprint(os.Stderr, "last words")
		os.Exit(3)
	case "env":
		fmt.Println(strings.Join(os.Environ(), "\n"))
	case "parent": // leaves a grandchild holding all three pipes
		cmd := roleCommand("sleep")
		cmd.Stdin, cmd.Stdout, cmd.Stderr = os.Stdin, os.Stdout, os.Stderr
		cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: args[0] == "detach"}
		must(0, cmd.Start())
		fmt.Println(os.Getpid(), cmd.Process.Pid)
		if args[0] == "stay" {
			play("sleep", nil)
		}
	case "scribble": // on the descriptor that its worker inherited
		_, _ = syscall.Write(3, []byte("leaked"))
	case "heir":
		must(0, must(Start(Spec{Args: role("scribble")})).Wait())
	case "worker":
		playWorker(args[0] == "replace")
	}
}

func playWorker(replaceWatchdog bool) {
	dir, _, err := Folder([]spec.File{{Path: "a/b", Data: []byte("c")}})
	must(0, err)
	p := must(Start(Spec{Args: role("parent", "stay"), Dir: dir}))
	pids := must(bufio.NewReader(p.Stdout).ReadString('\n'))
	current := func() *os.Process {
		watchdog.mu.Lock()
		defer watchdog.mu.Unlock()
		return watchdog.process
	}
	if first := current(); replaceWatchdog {
		must(0, first.Kill())
		for current() == first || current() == nil {
			time.Sleep(time.Millisecond)
		}
	}
	fmt.Printf("%q %d %s", dir, current().Pid, pids)
	play("sleep", nil)
}

func start(t *testing.T, s Spec) *Process {
	t.Helper()
	p, err := Start(s)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(p.Kill)
	return p
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for end := time.Now().Add(30 * time.Second); !holds(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(end) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

// awaitEnd counts a zombie as ended, as a container may have nobody to reap it.
func awaitEnd(t *testing.T, what string, pid int) {
	t.Helper()
	eventually(t, what+" has ended", func() bool {
		stat, _ := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
		return syscall.Kill(pid, 0) != nil || strings.Contains(string(stat), ") Z ")
	})
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}
