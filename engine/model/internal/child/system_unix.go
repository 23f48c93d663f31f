//go:build unix && !linux

package child

import (
	"os"
	"syscall"
)

const descriptorDir = "/dev/fd"

func groupAttributes() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setpgid: true} }

func executable() (string, error) { return os.Executable() }
