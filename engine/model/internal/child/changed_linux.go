package child

import (
	"io/fs"
	"syscall"
)

// sameChangeTime compares the date that a program cannot set back.
func sameChangeTime(a, b fs.FileInfo) bool {
	return a.Sys().(*syscall.Stat_t).Ctim == b.Sys().(*syscall.Stat_t).Ctim
}
