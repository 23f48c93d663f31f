package study

import (
	"fmt"
	"io/fs"
	"path/filepath"

	"github.com/croupier-sim/croupier/internal/input/spec"
)

// Supply makes the file at from stand for the study's file of that name, which
// need not exist. It is for a study on disk, before it is planned.
func (s *Study) Supply(name, from string) error {
	if !fs.ValidPath(name) || name == "." {
		return fmt.Errorf("%q is not a path inside the study's folder; give one such as data/rates.csv", name)
	}
	outside := &fileSet{onDisk: true, limit: s.files.limit, files: map[string]file{}}
	if _, err := outside.Read(filepath.ToSlash(from)); err != nil {
		return err
	}
	refs, content := outside.list()
	ref, data := refs[0], content[refs[0].GetPath()]
	ref.Path = name

	set := s.files
	set.mu.Lock()
	defer set.mu.Unlock()
	if _, held := set.files[name]; held {
		return fmt.Errorf("%q has been read already; supply a file once, and keep a file of points beside the study", name)
	}
	set.bytes += int64(len(data))
	if set.bytes > set.limit {
		return set.tooLarge(name)
	}
	set.files[name] = file{ref, data}
	set.trees.Store(name, func() ([]spec.File, error) {
		return []spec.File{{Path: name, Data: data, Executable: ref.GetExecutable()}}, nil
	})
	return nil
}
