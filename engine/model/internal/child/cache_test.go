//go:build unix

package child

import (
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"testing"

	"github.com/croupier-sim/croupier/internal/input/spec"
)

// hold keeps a folder in use until the test ends.
func hold(t *testing.T, c *cache, files ...spec.File) string {
	t.Helper()
	dir, release, err := c.acquire(files)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(release)
	return dir
}

func text(data string) spec.File { return spec.File{Path: "f", Data: []byte(data)} }

// use leaves a folder idle.
func use(c *cache, data string) string {
	dir, release, err := c.acquire([]spec.File{text(data)})
	must(0, err)
	release()
	release() // must not count twice
	return dir
}

func TestFolderIsPrivateAndSharedByContent(t *testing.T) {
	c := &cache{}
	dir := hold(t, c, text("a"), script("x/y/run", "b"))
	for path, want := range map[string]os.FileMode{".": 0o700, "f": 0o600, "x/y/run": 0o700} {
		if got := must(os.Stat(filepath.Join(dir, path))).Mode().Perm(); got != want {
			t.Errorf("%s has mode %v, want %v", path, got, want)
		}
	}
	if hold(t, c, text("a"), script("x/y/run", "b")) != dir {
		t.Error("equal files got two folders")
	}
	plain := script("x/y/run", "b")
	plain.Executable = false
	if hold(t, c, text("a"), plain) == dir || hold(t, c, text("b"), script("x/y/run", "b")) == dir {
		t.Error("different files share a folder")
	}
}

func TestPathsStayInside(t *testing.T) {
	temp := t.TempDir()
	t.Setenv("TMPDIR", temp)
	for _, path := range []string{"../out", "a/../../out", filepath.Join(temp, "out"), "", ".", "f/under", "a\x00"} {
		if _, _, err := Folder([]spec.File{text("a"), {Path: path}}); err == nil {
			t.Errorf("%q was accepted", path)
		}
		if left := must(os.ReadDir(temp)); len(left) > 0 {
			t.Fatalf("%q left %v", path, left)
		}
	}
}

func TestEvictionTakesTheOldestIdleFolder(t *testing.T) {
	for name, c := range map[string]*cache{"count": {maxCount: 3, maxBytes: 99}, "bytes": {maxCount: 99, maxBytes: 3}} {
		busy := hold(t, c, text("a"))
		use(c, "a")
		recent, old := use(c, "b"), use(c, "c")
		use(c, "b")
		last := use(c, "d")
		if !exists(busy) || !exists(recent) || exists(old) || !exists(last) {
			t.Errorf("%s: busy %t, recent %t, old %t, last %t", name, exists(busy), exists(recent), exists(old), exists(last))
		}
	}
}

func TestDamagedFolderIsWrittenAgain(t *testing.T) {
	c := &cache{maxCount: 9, maxBytes: 99}
	dir := use(c, "a")
	if use(c, "a") != dir {
		t.Error("a sound folder was not reused")
	}
	for _, damage := range []func(string) error{
		os.Remove,
		func(path string) error { return os.WriteFile(path, []byte("changed"), 0o600) },
	} {
		must(0, damage(filepath.Join(dir, "f")))
		dir = use(c, "a")
		if got, err := os.ReadFile(filepath.Join(dir, "f")); string(got) != "a" {
			t.Errorf("got %q, %v", got, err)
		}
	}
}

func TestFreshExecutablesRunWhileOthersFork(t *testing.T) {
	c := &cache{}
	var threads sync.WaitGroup
	for thread := range 8 {
		threads.Go(func() {
			for i := range 20 {
				dir, release, err := c.acquire([]spec.File{script("run", fmt.Sprint(thread, i))})
				must(0, err)
				p, err := Start(Spec{Args: []string{"./run"}, Dir: dir})
				if err == nil {
					err = p.Wait()
				}
				release()
				if err != nil {
					t.Error(err)
				}
			}
		})
	}
	threads.Wait()
}

func BenchmarkFolderAgain(b *testing.B) {
	files := []spec.File{{Path: "f", Data: make([]byte, 8<<20)}}
	for b.Loop() {
		_, release, err := Folder(files)
		must(0, err)
		release()
	}
}
