//go:build !linux

package child

import "io/fs"

// sameChangeTime leaves the verdict to the date of the last write.
func sameChangeTime(_, _ fs.FileInfo) bool { return true }
