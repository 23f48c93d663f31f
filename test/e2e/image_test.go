//go:build e2e

package e2e

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"sync"
	"testing"
)

// built is the binary and the image, which the first site makes for all.
var built struct {
	once sync.Once
	// folder is the build context, and holds the binary and the notices.
	folder string
	// image is empty until the build has succeeded.
	image string
}

func TestMain(m *testing.M) {
	folder, err := os.MkdirTemp("", "croupier-e2e-")
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	built.folder = folder
	code := m.Run()
	if built.image != "" {
		if out, err := exec.Command("docker", "image", "rm", built.image).CombinedOutput(); err != nil {
			fmt.Fprintf(os.Stderr, "removing the image: %v\n%s", err, out)
			code = 1
		}
	}
	if err := os.RemoveAll(folder); err != nil {
		fmt.Fprintln(os.Stderr, err)
		code = 1
	}
	os.Exit(code)
}

const noticesFile = "THIRD_PARTY_NOTICES.txt"

// wantNotices checks that an image has a notice for each module of its binary.
func (s *site) wantNotices(image string) {
	s.t.Helper()
	container, notices := newID(), filepath.Join(s.t.TempDir(), noticesFile)
	s.docker("create", "--name", container, image)
	defer s.docker("rm", container)
	s.docker("cp", container+":/usr/share/doc/croupier/"+noticesFile, notices)
	s.host("../../.ci/notices.sh", s.binary, notices)
}

// tagImage gives the shared image the site's id as a second name.
func (s *site) tagImage() {
	s.t.Helper()
	s.binary = filepath.Join(built.folder, "croupier")
	built.once.Do(func() {
		image := newID()
		s.host("env", "CGO_ENABLED=0", "go", "build", "-trimpath", "-buildvcs=false", "-o", s.binary, "../../cmd/croupier")
		notices := s.host("go", "-C", "../..", "run", "./deploy/notices", "linux/"+runtime.GOARCH)
		must(s.t, os.WriteFile(filepath.Join(built.folder, noticesFile), []byte(notices), 0o644))
		s.docker("build", "--force-rm", "--no-cache", "--label", image, "--tag", image, "--file", "../../deploy/Dockerfile", built.folder)
		built.image = image
		s.wantNotices(image)
	})
	if built.image == "" {
		s.t.Fatal("the image did not build: see the first test that failed")
	}
	s.docker("tag", built.image, s.id)
	s.t.Cleanup(func() {
		// The site's context may have ended. The image's first name keeps it for its containers.
		if out, err := exec.Command("docker", "image", "rm", s.id).CombinedOutput(); err != nil {
			s.t.Errorf("cleaning up: %v\n%s", err, out)
		}
	})
}
