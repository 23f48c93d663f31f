// Package command is the model kind that runs a user's own program: once for
// each replication, or as a long-lived child that answers a line for each.
//
// It uses no shell, and is no sandbox: the program has the worker's rights.
//
// It is exported for Croupier's own use, and may change in any release.
package command

import (
	"context"
	"crypto/sha256"
	_ "embed"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/model/internal/child"
	"github.com/croupier-sim/croupier/engine/model/internal/lines"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

//go:embed starter.yaml
var starter string

// Kind is the command kind.
var Kind = engine.Kind{
	Name: "command", Starter: starter, Build: build, Learns: true, Unconfined: true,
	Schema: schema, Guide: engine.Guide{Missing: lines.MissingAdvice}, Cutoffs: []string{"timeout"},
}

func build(model *spec.Node, scope *spec.Scope) (engine.Model, error) {
	f, err := model.Fields("kind", "run", "files", "timeout", "protocol")
	if err != nil {
		return nil, err
	}
	protocol, err := f.Get("protocol").Keyword(scope, "once", "lines")
	if err != nil {
		return nil, err
	}
	args, err := readArguments(f, scope, protocol == "once")
	if err != nil {
		return nil, err
	}
	timeout, err := lines.ReadTimeout(f.Get("timeout"), scope)
	if err != nil {
		return nil, err
	}
	files, err := readFolder(f.Get("files"), scope)
	if err != nil {
		return nil, err
	}
	if protocol == "once" {
		return lines.NewOnce(func(replication, seed uint64, stderr io.Writer) (lines.Child, error) {
			return files.start(args.expand(replication, seed), stderr)
		}, timeout, scope), nil
	}
	fixed := args.expand(0, 0)
	return lines.New(lines.Program{
		Key:     programKey{strings.Join(fixed, "\x00"), files.hash},
		Start:   func(_ context.Context, stderr io.Writer) (lines.Child, error) { return files.start(fixed, stderr) },
		Timeout: timeout,
	}, scope), nil
}

// A programKey is equal for points that can share a child.
type programKey struct {
	args  string
	files [sha256.Size]byte
}

// A folder is the content of a working folder.
type folder struct {
	files []spec.File
	hash  [sha256.Size]byte
}

// folderKey is the paths that a study lists, for spec.Memo.
type folderKey string

func readFolder(n *spec.Node, scope *spec.Scope) (*folder, error) {
	items, err := n.Items()
	if err != nil {
		return nil, err
	}
	paths, err := n.Texts(scope)
	if err != nil {
		return nil, err
	}
	return spec.Memo(scope, folderKey(fmt.Sprintf("%q", paths)), func() (*folder, error) {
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

func newFolder(byPath map[string]spec.File) *folder {
	var f folder
	var listing []byte
	for _, path := range slices.Sorted(maps.Keys(byPath)) {
		file := byPath[path]
		f.files = append(f.files, file)
		listing = fmt.Appendf(listing, "%q %t %x\n", path, file.Executable, sha256.Sum256(file.Data))
	}
	f.hash = sha256.Sum256(listing)
	return &f
}

// start runs a program in the folder, which stays until the program has ended.
func (f *folder) start(args []string, stderr io.Writer) (lines.Child, error) {
	dir, release, err := child.Folder(f.files)
	if err != nil {
		return lines.Child{}, err
	}
	p, err := child.Start(child.Spec{Args: args, Dir: dir, Stderr: stderr})
	if err != nil {
		release()
		return lines.Child{}, err
	}
	return lines.Child{Stdin: p.Stdin, Stdout: p.Stdout, Kill: p.Kill, Wait: func() error {
		defer release()
		return p.Wait()
	}}, nil
}
