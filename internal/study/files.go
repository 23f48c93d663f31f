package study

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"sync"
	"syscall"

	"github.com/croupier-sim/croupier/internal/input/limit"
	"github.com/croupier-sim/croupier/internal/input/spec"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

var (
	errTooLarge   = errors.New("it is too large")
	errFolder     = errors.New("it is a folder")
	errNotRegular = errors.New("it is a pipe or a device, not a regular file")
)

// A fileSet holds the files that a study names. Each is read once, so every
// point and every worker sees the same content.
type fileSet struct {
	// onDisk lets a file that is not yet held be read, relative to folder.
	onDisk bool
	folder string
	limit  int64

	mu    sync.Mutex
	files map[string]file // by cleaned path
	bytes int64

	// trees holds, by path, the function that lists each tree once.
	trees sync.Map
}

type file struct {
	ref  *pb.FileRef
	data []byte
}

func diskFiles(folder string, limits limit.Limits) *fileSet {
	return &fileSet{onDisk: true, folder: folder, limit: limits.DataBytes, files: map[string]file{}}
}

func shippedFiles(source *pb.Source, content func(string) ([]byte, error), limits limit.Limits) (*fileSet, error) {
	set := &fileSet{limit: limits.DataBytes, files: map[string]file{}}
	for _, ref := range source.GetFiles() {
		data, err := content(ref.GetSha256())
		if err != nil {
			return nil, fmt.Errorf("fetching %q: %w", ref.GetPath(), err)
		}
		set.bytes += int64(len(data))
		if set.bytes > set.limit {
			e := set.tooLarge(ref.GetPath())
			e.File = source.GetFileName()
			return nil, e
		}
		set.files[path.Clean(ref.GetPath())] = file{ref, data}
	}
	return set, nil
}

// Read implements spec.Files.
func (s *fileSet) Read(name string) ([]byte, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	key := path.Clean(name)
	if f, ok := s.files[key]; ok {
		return f.data, nil
	}
	if !s.onDisk {
		return nil, notSent(name)
	}
	full := filepath.FromSlash(name)
	if !filepath.IsAbs(full) {
		// Join would resolve ".." by the text, which is wrong under a symbolic link.
		full = s.folder + full
	}
	data, executable, err := readRegular(full, s.limit-s.bytes)
	if errors.Is(err, errTooLarge) {
		return nil, s.tooLarge(name)
	}
	if err != nil {
		return nil, &spec.Error{
			Cause:  fmt.Sprintf("cannot read %q: %v", name, reason(err)),
			Remedy: fmt.Sprintf("name a regular file, relative to the study; this path is %q", full),
		}
	}
	sum := sha256.Sum256(data)
	s.files[key] = file{&pb.FileRef{Path: key, Sha256: hex.EncodeToString(sum[:]), Executable: executable}, data}
	s.bytes += int64(len(data))
	return data, nil
}

func notSent(name string) error {
	return &spec.Error{
		Cause:  fmt.Sprintf("the file %q was not sent with the study", name),
		Remedy: "send each file that the study names, under the path that it uses",
	}
}

func (s *fileSet) tooLarge(name string) *spec.Error {
	return &spec.Error{
		Cause:  fmt.Sprintf("with %q, the study's data is larger than the limit of %s", name, limit.Bytes(s.limit)),
		Remedy: "use less data, or raise the limit with --max-data-bytes",
	}
}

// list returns the files in order of path, and their content by path.
func (s *fileSet) list() ([]*pb.FileRef, map[string][]byte) {
	s.mu.Lock()
	defer s.mu.Unlock()
	var refs []*pb.FileRef
	content := map[string][]byte{}
	for _, key := range slices.Sorted(maps.Keys(s.files)) {
		f := s.files[key]
		refs = append(refs, f.ref)
		content[f.ref.GetPath()] = f.data
	}
	return refs, content
}

// readRegular reads a regular file of at most the given size. It looks before it
// opens, because opening a pipe or a device can block or have effects.
func readRegular(name string, most int64) (data []byte, executable bool, err error) {
	info, err := os.Stat(name)
	switch {
	case err != nil:
		return nil, false, err
	case info.IsDir():
		return nil, false, errFolder
	case !info.Mode().IsRegular():
		return nil, false, errNotRegular
	case info.Size() > most:
		return nil, false, errTooLarge
	}
	f, err := os.OpenFile(name, os.O_RDONLY|syscall.O_NONBLOCK, 0)
	if err != nil {
		return nil, false, err
	}
	defer func() { _ = f.Close() }()
	// The file may have grown since, or may not know its size.
	b := bytes.NewBuffer(make([]byte, 0, info.Size()+bytes.MinRead))
	if _, err := b.ReadFrom(io.LimitReader(f, max(most+1, most))); err != nil {
		return nil, false, err
	}
	if int64(b.Len()) > most {
		return nil, false, errTooLarge
	}
	return b.Bytes(), info.Mode()&0o111 != 0, nil
}

// reason drops the operation and path that the os package puts before a cause.
func reason(err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return e.Err
	}
	return err
}

func unreadableStudy(name string, err error, limits limit.Limits) error {
	if errors.Is(err, errTooLarge) {
		return spec.TooLarge(name, limits)
	}
	return &spec.Error{
		File:   name,
		Cause:  fmt.Sprintf("cannot read the study: %v", reason(err)),
		Remedy: "give the path of a YAML or JSON file; croupier init formula prints one to start from",
	}
}
