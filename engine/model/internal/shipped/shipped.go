// Package shipped reads the files that travel with a program, and starts the
// program among them.
package shipped

import (
	"crypto/sha256"
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/croupier-sim/croupier/engine/model/internal/child"
	"github.com/croupier-sim/croupier/engine/model/internal/lines"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// A Folder is the content of a working folder.
type Folder struct {
	// Files are in the order of their paths.
	Files []spec.File
	// Hash is equal for folders with the same files.
	Hash [sha256.Size]byte
}

// folderKey is the paths that a study lists, for spec.Memo.
type folderKey string

// Read reads the key files, which may be absent.
func Read(n *spec.Node, scope *spec.Scope) (*Folder, error) {
	items, err := n.Items()
	if err != nil {
		return nil, err
	}
	paths, err := n.Texts(scope)
	if err != nil {
		return nil, err
	}
	return spec.Memo(scope, folderKey(fmt.Sprintf("%q", paths)), func() (*Folder, error) {
		byPath := map[string]spec.File{}
		for _, item := range items {
			tree, err := item.Tree(scope)
			if err != nil {
				return nil, err
			}
			for _, file := range tree {
				byPath[file.Path] = file
			}
		}
		return newFolder(byPath), nil
	})
}

func newFolder(byPath map[string]spec.File) *Folder {
	var f Folder
	var listing []byte
	for _, path := range slices.Sorted(maps.Keys(byPath)) {
		file := byPath[path]
		f.Files = append(f.Files, file)
		listing = fmt.Appendf(listing, "%q %t %x\n", path, file.Executable, sha256.Sum256(file.Data))
	}
	f.Hash = sha256.Sum256(listing)
	return &f
}

// Start runs a program in the folder, which stays until the program has ended.
// The defaults are those of child.Spec.
func (f *Folder) Start(args []string, stderr io.Writer, defaults ...string) (lines.Child, error) {
	dir, release, err := child.Folder(f.Files)
	if err != nil {
		return lines.Child{}, err
	}
	p, err := child.Start(child.Spec{Args: args, Dir: dir, Defaults: defaults, Stderr: stderr})
	if err != nil {
		release()
		return lines.Child{}, err
	}
	return lines.Child{Stdin: p.Stdin, Stdout: p.Stdout, Kill: p.Kill, Wait: func() error {
		defer release()
		return p.Wait()
	}}, nil
}

// With returns a folder that also holds files, in place of any at the same paths.
// It hashes every file, so call it inside spec.Memo.
func (f *Folder) With(files ...spec.File) *Folder {
	byPath := map[string]spec.File{}
	for _, file := range slices.Concat(f.Files, files) {
		byPath[file.Path] = file
	}
	return newFolder(byPath)
}
