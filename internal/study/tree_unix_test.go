//go:build unix

package study

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/croupier-sim/croupier/internal/input/limit"
	"github.com/croupier-sim/croupier/internal/input/spec"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

func TestTree(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "study") + "/"
	var errs []error
	for _, folder := range []string{"lib/deep", "out", "loop", "pipe", "empty"} {
		errs = append(errs, os.MkdirAll(dir+folder, 0o755))
	}
	if err := errors.Join(append(errs,
		os.WriteFile(dir+"lib/run", []byte("ab"), 0o755), os.WriteFile(dir+"lib/deep/x", []byte("c"), 0o644),
		os.WriteFile(dir+"library", nil, 0o644), os.WriteFile(dir+"../beside", nil, 0o644),
		os.Symlink("deep", dir+"lib/link"), os.Symlink("../../beside", dir+"out/link"), os.Symlink(".", dir+"loop/again"),
		syscall.Mkfifo(dir+"pipe/p", 0o600))...); err != nil {
		t.Fatal(err)
	}
	limits := limit.Default()
	tree := func(set *fileSet, name string) (string, error) {
		files, err := spec.Argument("s.yaml", "files", name).Tree(spec.NewScope(set, limits))
		return fmt.Sprint(files), err
	}
	const want = "[{lib/deep/x [99] false} {lib/link/x [99] false} {lib/run [97 98] true}]"
	disk := diskFiles(dir, limits)
	for _, name := range []string{"lib/run", "library"} {
		if _, err := tree(disk, name); err != nil {
			t.Fatal(err)
		}
	}
	if got, err := tree(disk, "./lib/"); got != want {
		t.Fatalf("got %s, %v", got, err)
	}
	refs, content := disk.list()
	byHash := map[string][]byte{}
	for _, ref := range refs {
		byHash[ref.GetSha256()] = content[ref.GetPath()]
	}
	shipped, err := shippedFiles(&pb.Source{Files: refs}, func(hash string) ([]byte, error) { return byHash[hash], nil }, limits)
	if err != nil {
		t.Fatal(err)
	}
	if got, err := tree(shipped, "lib"); got != want {
		t.Errorf("shipped, got %s, %v", got, err)
	}
	_, err = tree(shipped, "out")
	wantError(t, err, "was not sent")
	for name, cause := range map[string]string{
		dir + "lib": "inside the study's folder", "lib/../../beside": "inside the study's folder", "out": "leads outside",
		"loop": "makes a loop", "pipe": "not a regular file", "empty": "no files", "absent": "no such file",
	} {
		_, err := tree(disk, name)
		wantError(t, err, cause)
	}
	limits.DataBytes = 3
	_, err = tree(diskFiles(dir, limits), "lib")
	wantError(t, err, "--max-data-bytes")
}
