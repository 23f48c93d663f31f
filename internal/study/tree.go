package study

import (
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"sync"
	"unicode/utf8"

	"github.com/croupier-sim/croupier/internal/input/spec"
)

// mostTreeEntries bounds a walk, which links to folders can make exponentially long.
const mostTreeEntries = 50_000

// Tree implements spec.Trees.
func (s *fileSet) Tree(name string) ([]spec.File, error) {
	list, _ := s.trees.LoadOrStore(name, sync.OnceValues(func() ([]spec.File, error) { return s.listTree(name) }))
	return list.(func() ([]spec.File, error))()
}

func (s *fileSet) listTree(name string) ([]spec.File, error) {
	g, err := s.globOf(name)
	if err != nil {
		return nil, err
	}
	if s.onDisk {
		if err := s.readTree(name, g); err != nil {
			return nil, err
		}
	}
	var files []spec.File
	refs, content := s.list()
	for _, ref := range refs {
		if p := ref.GetPath(); fs.ValidPath(p) && (under(p, name) || g != nil && g.selects(p)) {
			files = append(files, spec.File{Path: p, Data: content[p], Executable: ref.GetExecutable()})
		}
	}
	switch {
	case len(files) > 0:
		return files, nil
	case s.onDisk && g != nil:
		return nil, treeError(name, "no file matches it", "write the glob from the study's folder; * stays within a folder, and **/ stands for any folders")
	case s.onDisk:
		return nil, treeError(name, "the folder holds no files", "leave it out: only files are shipped")
	}
	return nil, notSent(name)
}

// readTree takes into the set the file of that name, or all those under the folder,
// or those that g selects if it is not nil.
func (s *fileSet) readTree(name string, g glob) error {
	root, err := resolve(s.folder)
	if err != nil {
		return treeError(name, reason(err), "check the study's folder")
	}
	w := &walk{set: s, root: root}
	if g != nil {
		return w.search(g, g.start(), ".", nil)
	}
	return w.visit(name, nil)
}

// lookAt describes what has a name in the study's folder, if that is at hand.
func (s *fileSet) lookAt(name string) (fs.FileInfo, error) {
	if !s.onDisk {
		return nil, fs.ErrNotExist
	}
	return os.Stat(s.folder + filepath.FromSlash(name))
}

// Beside implements spec.Neighbours.
func (s *fileSet) Beside(name string) bool {
	info, err := s.lookAt(name)
	return err == nil && info.Mode().IsRegular()
}

// resolve gives the absolute path with no symbolic link in it.
func resolve(name string) (string, error) {
	if !filepath.IsAbs(name) {
		here, err := os.Getwd()
		if err != nil {
			return "", err
		}
		// Join would resolve ".." by the text, which is wrong under a symbolic link.
		name = here + string(filepath.Separator) + name
	}
	return filepath.EvalSymlinks(name)
}

// A walk reads a tree, following the symbolic links that stay under root.
type walk struct {
	set     *fileSet
	root    string
	entries int
}

func (w *walk) holds(target string) bool {
	inside, err := filepath.Rel(w.root, target)
	return err == nil && filepath.IsLocal(inside)
}

// visit takes in above the resolved paths of the folders that led to name.
func (w *walk) visit(name string, above []string) error {
	w.entries++
	if w.entries > mostTreeEntries {
		return treeError(name, fmt.Sprintf("the tree has more than %d entries", mostTreeEntries), "name only the files that the simulator needs")
	}
	if !utf8.ValidString(name) {
		return treeError(name, "its name is not UTF-8", "rename it")
	}
	target, err := resolve(filepath.Join(w.root, filepath.FromSlash(name)))
	if err != nil {
		return treeError(name, reason(err), "name a file or a folder, relative to the study")
	}
	if !w.holds(target) {
		return treeError(name, "a symbolic link leads outside the study's folder", "put a copy in place of the link")
	}
	if info, err := os.Stat(target); err != nil || !info.IsDir() {
		_, err := w.set.Read(name)
		return err
	}
	if slices.Contains(above, target) {
		return treeError(name, "it is a symbolic link to a folder that holds it, which makes a loop", "remove the link")
	}
	entries, err := os.ReadDir(target)
	if err != nil {
		return treeError(name, reason(err), "make the folder readable, or leave it out")
	}
	for _, entry := range entries {
		if err := w.visit(path.Join(name, entry.Name()), append(above, target)); err != nil {
			return err
		}
	}
	return nil
}

func treeError(name string, cause any, remedy string) error {
	return &spec.Error{Cause: fmt.Sprintf("cannot read %q: %v", name, cause), Remedy: remedy}
}
