package spec

import (
	"path"
	"strings"
)

// A File is one file of a tree.
type File struct {
	// Path is clean, has forward slashes, and lies inside the study's folder.
	Path string
	// Data is shared, so callers do not change it.
	Data       []byte
	Executable bool
}

// Trees are Files that can also give whole folders.
type Trees interface {
	// Tree takes a clean path inside the study's folder. It returns that file, or
	// every file under that folder in order of path.
	Tree(path string) ([]File, error)
}

// Tree returns the file that n names, or every file under that folder in order
// of path. They are shipped with the study. Callers do not change the slice.
func (n *Node) Tree(s *Scope) ([]File, error) {
	name, err := n.Text(s)
	if err != nil {
		return nil, err
	}
	clean := path.Clean(name)
	switch {
	case name == "":
		return nil, n.Errorf("the path is empty").Hint("name a file or a folder, relative to the study")
	case path.IsAbs(clean) || clean == ".." || strings.HasPrefix(clean, "../"):
		return nil, n.Errorf("%q is not a relative path inside the study's folder", name).
			Hint("move it into the study's folder, and name it from there")
	}
	trees, ok := s.Files.(Trees)
	if !ok {
		return nil, n.Errorf("cannot read %q: no files can be read here", name).Hint("run the study from a file")
	}
	files, err := trees.Tree(clean)
	if err != nil {
		return nil, n.Wrap(err)
	}
	return files, nil
}
