package study

import (
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// anyFolders is the part of a glob that stands for any number of folders.
const anyFolders = "**"

// mostGlobParts bounds the work of matching a path.
const mostGlobParts = 64

// A glob is a path with wildcards, cut at its slashes. It selects the files that
// it matches, and all that are under a folder that it matches.
type glob []string

func hasWildcard(name string) bool { return strings.ContainsAny(name, "*?[") }

func parseGlob(name string) (glob, error) {
	g := glob(strings.Split(strings.ReplaceAll(name, "[!", "[^"), "/"))
	if len(g) > mostGlobParts {
		return nil, treeError(name, fmt.Sprintf("the glob has more than %d parts", mostGlobParts), "use ** for any number of folders")
	}
	for _, part := range g {
		if _, err := path.Match(part, ""); err != nil {
			return nil, treeError(name, "no file has that name, and it is not a valid glob", "close each [ with ], as in run[0-9].cfg")
		}
	}
	if g[len(g)-1] == anyFolders {
		g = append(g, "*")
	}
	return g, nil
}

// start returns the parts that a path's first name may match. Part len(g) is the end.
func (g glob) start() []int { return g.reach(nil, 0) }

// reach adds a part to parts, and those that follow when ** stands for no folder.
func (g glob) reach(parts []int, part int) []int {
	for ; !slices.Contains(parts, part); part++ {
		parts = append(parts, part)
		if part == len(g) || g[part] != anyFolders {
			break
		}
	}
	return parts
}

// step returns the parts that may match after a name. As in a shell, only a dot
// matches the dot that begins a name.
func (g glob) step(parts []int, name string) (next []int) {
	for _, i := range parts {
		if i == len(g) || strings.HasPrefix(name, ".") && !strings.HasPrefix(g[i], ".") {
			continue
		}
		if g[i] == anyFolders {
			next = g.reach(next, i)
		} else if matches, _ := path.Match(g[i], name); matches { // parseGlob has checked the syntax.
			next = g.reach(next, i+1)
		}
	}
	return next
}

func (g glob) selects(file string) bool {
	parts := g.start()
	for name := range strings.SplitSeq(file, "/") {
		parts = g.step(parts, name)
		if slices.Contains(parts, len(g)) {
			return true
		}
	}
	return false
}

// search reads what g selects under a folder. It passes over links that lead
// outside or make a loop, unless they are selected themselves.
func (w *walk) search(g glob, parts []int, folder string, above []string) error {
	target, err := resolve(filepath.Join(w.root, filepath.FromSlash(folder)))
	if err != nil || !w.holds(target) || slices.Contains(above, target) {
		return nil //nolint:nilerr // A broken link holds nothing to select.
	}
	if info, err := os.Stat(target); err != nil || !info.IsDir() {
		return nil //nolint:nilerr // Nor does anything but a folder.
	}
	entries, err := os.ReadDir(target)
	if err != nil {
		return treeError(folder, reason(err), "make the folder readable, or narrow the glob")
	}
	w.entries += len(entries)
	if w.entries > mostTreeEntries {
		return treeError(strings.Join(g, "/"), fmt.Sprintf("the glob searches more than %d entries", mostTreeEntries), "begin it with the folder that holds the files")
	}
	for _, entry := range entries {
		name, next := path.Join(folder, entry.Name()), g.step(parts, entry.Name())
		switch {
		case slices.Contains(next, len(g)):
			err = w.visit(name, append(above, target))
		case len(next) > 0 && !entry.Type().IsRegular():
			err = w.search(g, next, name, append(above, target))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// globOf returns the glob that a name stands for, or nil if it is a plain path.
// A file or folder of that very name comes first, whatever characters it has.
func (s *fileSet) globOf(name string) (glob, error) {
	if !hasWildcard(name) {
		return nil, nil
	}
	if _, err := s.lookAt(name); err == nil {
		return nil, nil
	}
	refs, _ := s.list()
	for _, ref := range refs {
		if under(ref.GetPath(), name) {
			return nil, nil
		}
	}
	return parseGlob(name)
}

func under(name, tree string) bool {
	return tree == "." || name == tree || strings.HasPrefix(name, tree+"/")
}

// inTree reports whether a path or a glob may select a file.
func inTree(name, tree string) bool {
	if under(name, tree) || !hasWildcard(tree) {
		return under(name, tree)
	}
	g, err := parseGlob(tree)
	return err == nil && g.selects(name)
}
