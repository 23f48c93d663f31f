package spec

import (
	"path"
	"strings"

	"github.com/croupier-sim/croupier/internal/revision"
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
	// every file under that folder or that the glob selects, in order of path.
	Tree(path string) ([]File, error)
}

// Neighbours are Files that can see what a study does not name.
type Neighbours interface {
	// Beside reports whether the study's folder is at hand, and has a file at a
	// clean path. It ships nothing, so a worker's answer is always false.
	Beside(path string) bool
}

// Tree returns the file that n names, or every file under that folder or that the
// glob selects, in order of path. They are shipped with the study. Callers do not change the slice.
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
	if len(files) > 0 && clean != "." && !strings.HasPrefix(files[0].Path+"/", clean+"/") {
		// Only a glob gives files that do not lie under its own name.
		s.Require(revision.Programs)
	}
	return files, nil
}

// Unshipped is the code of a note that only Neighbours can give. A coordinator's
// plan lacks it, so a client shows it.
const Unshipped = "unshipped_file"
