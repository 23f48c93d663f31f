//go:build unix && clients

package test

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// The reader's python3 is $PYTHON, which has SimPy and pandas, and finds the package in this checkout.
func TestClientSimPyLesson(t *testing.T) {
	python, err := exec.LookPath(cmp.Or(os.Getenv("PYTHON"), "python3"))
	must(t, err)
	source, err := filepath.Abs("../python")
	must(t, err)
	folder := t.TempDir()
	// A link would take a virtual environment's Python out of its environment.
	must(t, os.WriteFile(filepath.Join(folder, "python3"), fmt.Appendf(nil, "#!/bin/sh\nexec %q \"$@\"\n", python), 0o700))
	followLesson(t, simpyLesson, fmt.Sprintf("export PATH=%q:$PATH PYTHONPATH=%q CROUPIER_BIN=%q PYTHONDONTWRITEBYTECODE=1", folder, source, binary))
}
