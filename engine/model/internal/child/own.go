package child

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"

	"github.com/croupier-sim/croupier/internal/input/spec"
)

// An OwnFolder is a working folder that one child has to itself.
type OwnFolder struct {
	Dir string
	// root is opened before the child runs, which may put something else at Dir.
	root *os.Root
	kept bool
	lent []spare
}

// NewOwnFolder returns a folder of files that are the same for many children, and
// of others that are for this one. If keep is not "", the folder is made at that
// path, where there must be no files, and outlasts Close.
func NewOwnFolder(common, particular []spec.File, keep string) (*OwnFolder, error) {
	f := &OwnFolder{Dir: keep, kept: keep != ""}
	var err error
	if f.kept {
		err = os.MkdirAll(keep, 0o700)
	} else {
		f.Dir, err = makeFolder(nil)
	}
	if err != nil {
		return nil, err
	}
	if err := f.fill(common, particular); err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

func (f *OwnFolder) fill(common, particular []spec.File) (err error) {
	f.root, err = os.OpenRoot(f.Dir)
	if err != nil {
		return err
	}
	var small []spec.File
	for _, file := range common {
		if f.kept || len(file.Data) < leastSpareBytes {
			small = append(small, file)
			continue
		}
		lent, err := spares.lend(f.root, file)
		if err != nil {
			return fmt.Errorf("cannot put %q in the working folder: %w", file.Path, err)
		}
		f.lent = append(f.lent, lent)
	}
	return fill(f.Dir, append(small, particular...))
}

// MakeRoom makes the folders that lead to a file which the child is to write.
func (f *OwnFolder) MakeRoom(name string) error {
	return f.root.MkdirAll(filepath.Dir(filepath.FromSlash(name)), 0o700)
}

// Read returns up to most bytes of a regular file inside the folder. It looks
// before it opens, because opening a pipe or a device can block or have effects.
func (f *OwnFolder) Read(name string, most int64) ([]byte, error) {
	data, err := f.read(filepath.FromSlash(name), most)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return data, err
}

func (f *OwnFolder) read(name string, most int64) ([]byte, error) {
	info, err := f.root.Stat(name)
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() {
		return nil, errors.New("it is not a regular file")
	}
	file, err := f.root.OpenFile(name, os.O_RDONLY|syscall.O_NONBLOCK, 0)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	b := bytes.NewBuffer(make([]byte, 0, min(info.Size(), most)+bytes.MinRead))
	_, err = b.ReadFrom(io.LimitReader(file, most))
	return b.Bytes(), err
}

// Close removes the folder, unless it is kept. The child must have ended.
func (f *OwnFolder) Close() {
	for _, lent := range f.lent {
		spares.takeBack(lent)
	}
	if f.root != nil {
		_ = f.root.Close() // A folder has nothing to flush.
	}
	if !f.kept {
		discardFolder(f.Dir)
	}
}
