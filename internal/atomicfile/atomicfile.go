// Package atomicfile writes a file so that a reader, or a crash, finds either
// the old content or the whole of the new.
//
// It follows symbolic links and keeps a replaced file's permissions. A device
// or a pipe cannot be replaced, so it is written to in place.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Check reports why Write could not replace path, and leaves nothing behind.
func Check(path string) error {
	if IsStream(path) {
		return nil
	}
	draft, _, err := openDraft(path, private)
	if err != nil {
		return explain(path, err)
	}
	return explain(path, errors.Join(draft.Close(), os.Remove(draft.Name())))
}

// Write replaces path with what fill writes. If fill fails, the file stays as
// it was.
func Write(path string, fill func(io.Writer) error) error { return write(path, public, fill) }

// WritePrivate is Write for a file that at no moment can be read by anyone but
// its owner.
func WritePrivate(path string, fill func(io.Writer) error) error { return write(path, private, fill) }

// The permissions of a new file, before the umask.
const public, private fs.FileMode = 0o666, 0o600

func write(path string, mode fs.FileMode, fill func(io.Writer) error) error {
	if IsStream(path) {
		return explain(path, writeStream(path, fill))
	}
	return explain(path, replace(path, mode, fill))
}

func replace(path string, mode fs.FileMode, fill func(io.Writer) error) error {
	draft, target, err := openDraft(path, mode)
	if err != nil {
		return err
	}
	err = fillBuffered(draft, fill)
	if err == nil {
		err = draft.Sync()
	}
	if err = errors.Join(err, draft.Close()); err == nil {
		err = os.Rename(draft.Name(), target)
	}
	if err != nil {
		_ = os.Remove(draft.Name()) // The first error is the one that matters.
	}
	return err
}

func writeStream(path string, fill func(io.Writer) error) error {
	stream, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	return errors.Join(fillBuffered(stream, fill), stream.Close())
}

func fillBuffered(file *os.File, fill func(io.Writer) error) error {
	buffered := bufio.NewWriter(file)
	if err := fill(buffered); err != nil {
		return err
	}
	return buffered.Flush()
}

// IsStream reports whether path is written to in place, so that a failed write
// cannot be taken back.
func IsStream(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode()&(fs.ModeDevice|fs.ModeNamedPipe) != 0
}

// openDraft creates an empty file beside target, the file that path leads to.
// A rename is atomic only within one file system.
func openDraft(path string, mode fs.FileMode) (draft *os.File, target string, err error) {
	target = path
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		target = resolved
	}
	old, err := statWritable(target)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, "", err
	}
	folder, _ := filepath.Split(target)
	draft, err = os.OpenFile(folder+".croupier-"+rand.Text(), os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, "", errors.New("its folder does not exist; create it first")
	}
	if err == nil && old != nil && mode == public {
		_ = draft.Chmod(old.Mode().Perm()) // Some file systems have no permissions.
	}
	return draft, target, err
}

// statWritable fails for a folder, and for a read-only file, which a rename
// would replace all the same.
func statWritable(path string) (fs.FileInfo, error) {
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return nil, err
	}
	info, err := file.Stat()
	return info, errors.Join(err, file.Close())
}

// explain names the caller's path in place of the draft's.
func explain(path string, err error) error {
	if err == nil {
		return nil
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
