//go:build unix

package study

import (
	"path/filepath"
	"syscall"
	"testing"

	"github.com/croupier-sim/croupier/internal/input/limit"
)

func TestAPipeIsRefused(t *testing.T) {
	path := writeStudy(t)
	pipe := filepath.Join(filepath.Dir(path), "pipe")
	if err := syscall.Mkfifo(pipe, 0o600); err != nil {
		t.Fatal(err)
	}
	_, err := open(t, path, limit.Default(), "f=pipe")
	wantError(t, err, "not a regular file")
	_, err = open(t, pipe, limit.Default())
	wantError(t, err, "not a regular file")
}
