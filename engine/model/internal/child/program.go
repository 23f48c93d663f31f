package child

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"syscall"
)

// command finds the program and gives it its folder and environment.
func command(s Spec) (*exec.Cmd, error) {
	dir, err := filepath.Abs(s.Dir)
	if err != nil {
		return nil, startError(s.Args[0], err)
	}
	cmd := &exec.Cmd{Path: s.Args[0], Args: slices.Clone(s.Args), Dir: dir}
	cmd.Env = slices.Concat(s.Defaults, environment(os.Environ()), []string{"PWD=" + dir}) // The last entry of a name counts.
	name := s.Args[0]
	if filepath.Base(name) != name {
		return cmd, nil
	}
	if cmd.Path, err = exec.LookPath(name); err == nil {
		return cmd, nil
	}
	if _, err := exec.LookPath(filepath.Join(dir, name)); err != nil && !errors.Is(err, fs.ErrPermission) {
		return nil, fmt.Errorf("cannot start %q: not found in PATH or the working folder; install it, or list it under files", name)
	}
	// A relative path keeps the folder's name out of the program's messages.
	cmd.Path = "." + string(filepath.Separator) + name
	cmd.Args[0] = cmd.Path
	return cmd, nil
}

// remedy is advice to append to the system's reason for not running a program.
func remedy(err error) string {
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return "; list it under files, and check that any interpreter it names is installed"
	case errors.Is(err, fs.ErrPermission):
		return "; make it executable (chmod +x), and check that the temporary directory allows programs to run"
	case errors.Is(err, syscall.ENOEXEC):
		return "; a script needs a #! line, and a binary must be built for the worker's system"
	}
	return ""
}
