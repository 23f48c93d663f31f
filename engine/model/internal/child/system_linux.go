package child

import (
	"os"
	"syscall"
)

const descriptorDir = "/proc/self/fd"

// groupAttributes adds the parent-death signal, which covers the moment before
// the watchdog hears of a child, and the watchdog's dying with the worker.
func groupAttributes() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGKILL}
}

// executable names this binary, even if its file has been replaced or removed.
func executable() (string, error) {
	const self = "/proc/self/exe"
	_, err := os.Stat(self)
	return self, err
}
