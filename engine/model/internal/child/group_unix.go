//go:build unix

package child

import (
	"errors"
	"io"
	"os"
	"os/exec"
	"strconv"
	"sync"
	"syscall"
)

// group is a process group, numbered after the child that leads it.
type group struct{ leader *os.Process }

func startGroup(cmd *exec.Cmd) (*group, error) {
	if err := watchdog.ready(); err != nil {
		return nil, err
	}
	cmd.SysProcAttr = groupAttributes()
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	g := &group{cmd.Process}
	if err := watchdog.add(charge{Group: g.leader.Pid}); err != nil {
		g.kill()
		_ = cmd.Wait() // it can only report the kill
		return nil, err
	}
	return g, nil
}

func (g *group) kill() {
	killGroup(g.leader.Pid)
	_ = g.leader.Kill() // in case it has moved to another group
}

// release forgets a group that has been killed and whose leader is reaped.
func (g *group) release() {
	watchdog.drop(charge{Group: g.leader.Pid})
	if os.Getpid() == 1 {
		go reapOrphans(g.leader.Pid)
	}
}

// killGroup fails only if nothing is left that this user may end.
func killGroup(id int) { _ = syscall.Kill(-id, syscall.SIGKILL) }

// reapOrphans collects the grandchildren that fall to a container's first
// process, and would otherwise fill its process table.
func reapOrphans(id int) {
	for {
		if _, err := syscall.Wait4(-id, nil, 0, nil); err != nil && !errors.Is(err, syscall.EINTR) {
			return
		}
	}
}

// detached puts the watchdog in a session of its own, out of the reach of
// signals sent to the terminal's or the worker's group.
func detached() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setsid: true} }

// sealDescriptors keeps from children the descriptors that the worker itself
// inherited. Those that Go opens are close-on-exec already.
var sealDescriptors = sync.OnceFunc(func() {
	entries, _ := os.ReadDir(descriptorDir)
	for _, entry := range entries {
		if fd, err := strconv.Atoi(entry.Name()); err == nil && fd > 2 {
			syscall.CloseOnExec(fd)
		}
	}
})

// leftover reads what a non-blocking pipe holds, without waiting for more.
type leftover struct{ file *os.File }

func (l leftover) Read(b []byte) (int, error) {
	conn, err := l.file.SyscallConn()
	if err != nil {
		return 0, err
	}
	var n int
	if err := conn.Control(func(fd uintptr) { n, _ = syscall.Read(int(fd), b) }); err != nil {
		return 0, err
	}
	if n <= 0 {
		return 0, io.EOF
	}
	return n, nil
}
