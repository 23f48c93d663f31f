package atomicfile

import (
	"errors"
	"os"
	"runtime"
)

// SyncFolder returns once the names in a folder would survive a power failure.
func SyncFolder(dir string) error {
	if runtime.GOOS == "windows" {
		return nil // It cannot open a folder to sync it, and journals names itself.
	}
	folder, err := os.Open(dir)
	if err != nil {
		return err
	}
	return errors.Join(folder.Sync(), folder.Close())
}
