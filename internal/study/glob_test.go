//go:build unix

package study

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/internal/input/limit"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/revision"
)

func TestAGlobSelectsTheSameFilesOnDiskAndShipped(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "study") + "/"
	all := strings.Fields("a.sh b.sh .c.sh x1 x2 x[1] lib/d.sh lib/.e lib/deep/f.sh .git/g.sh")
	var errs []error
	for _, name := range append(all, "../outside.sh") {
		errs = append(errs, os.MkdirAll(filepath.Dir(dir+name), 0o755), os.WriteFile(dir+name, nil, 0o644))
	}
	if err := errors.Join(append(errs, os.Symlink("..", dir+"up"), os.Symlink(".", dir+"again"), os.Symlink("nowhere", dir+"broken"))...); err != nil {
		t.Fatal(err)
	}
	limits := limit.Default()
	tree := func(set *fileSet, name string) (paths string, required bool, err error) {
		scope := spec.NewScope(set, limits)
		files, err := spec.Argument("s.yaml", "files", name).Tree(scope)
		for _, f := range files {
			paths += " " + f.Path
		}
		return strings.TrimSpace(paths), slices.Contains(scope.Required(), revision.Programs), err
	}
	// The worker has every file, as if the study had named the others elsewhere.
	shipped := diskFiles(dir, limits)
	for _, name := range all {
		if _, err := shipped.Read(name); err != nil {
			t.Fatal(err)
		}
	}
	shipped.onDisk = false
	for name, want := range map[string]string{
		"*.sh": "a.sh b.sh", "./.*.sh": ".c.sh", "x?": "x1 x2", "x[!1]": "x2", "x[1]": "x[1]", "[a-b].sh": "a.sh b.sh",
		"**/*.sh": "a.sh b.sh lib/d.sh lib/deep/f.sh", "lib/**": "lib/d.sh lib/deep/f.sh", "l*": "lib/.e lib/d.sh lib/deep/f.sh",
		"*/*.sh": "lib/d.sh", "**/**/f.sh": "lib/deep/f.sh",
	} {
		for _, set := range []*fileSet{diskFiles(dir, limits), shipped} {
			if got, required, err := tree(set, name); got != want || required == (name == "x[1]") {
				t.Errorf("%s, on disk %t: got %q, %t, %v", name, set.onDisk, got, required, err)
			}
		}
	}
	for name, cause := range map[string]string{"*.py": "no file matches", "x[": "not a valid glob", "../*": "inside the study's folder", "u*": "leads outside", "up/*.sh": "no file matches"} {
		_, _, err := tree(diskFiles(dir, limits), name)
		wantError(t, err, cause)
	}
}
