package study

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"google.golang.org/protobuf/proto"

	"github.com/croupier-sim/croupier/internal/input/limit"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const fromFile = "sweep: {f: [./a.csv, ../b.csv, a.csv]}\n" +
	"model: {kind: formula, inputs: {v: {dist: empirical, file: '${f}'}}, outputs: {v: v}}"

// writeStudy returns the path of a study that has 4 bytes of data.
func writeStudy(t *testing.T) string {
	t.Helper()
	root := t.TempDir()
	if err := os.Mkdir(filepath.Join(root, "in"), 0o700); err != nil {
		t.Fatal(err)
	}
	for name, text := range map[string]string{"in/s.yaml": fromFile, "in/a.csv": "1\n", "b.csv": "2\n"} {
		if err := os.WriteFile(filepath.Join(root, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return filepath.Join(root, "in", "s.yaml")
}

func open(t *testing.T, path string, limits limit.Limits, set ...string) (*Study, error) {
	t.Helper()
	s, err := Open(path, &pb.Overrides{Set: set}, limits)
	if err == nil {
		_, err = s.Plan(t.Context())
	}
	return s, err
}

func TestABundleCarriesEveryFile(t *testing.T) {
	opened, err := open(t, writeStudy(t), limit.Default())
	if err != nil {
		t.Fatal(err)
	}
	bundle, byHash := opened.Bundle(), map[string][]byte{}
	for _, ref := range bundle.Source.GetFiles() {
		byHash[ref.GetSha256()] = bundle.Files[ref.GetPath()]
	}
	content := func(hash string) ([]byte, error) { return byHash[hash], nil }
	loaded, err := Load(bundle.Source, content, limit.Default())
	if err != nil || len(bundle.Source.GetFiles()) != 2 {
		t.Fatalf("got %v and %v", bundle.Source.GetFiles(), err)
	}
	for point, want := range []float64{1, 2, 1} {
		if got := replay(t, loaded, point)[0]; got != want {
			t.Errorf("point %d gave %v, want %v", point, got, want)
		}
	}
	if !proto.Equal(loaded.Bundle().Source, bundle.Source) {
		t.Error("the source changed on the way")
	}
	small := limit.Default()
	small.DataBytes = 3
	_, err = Load(bundle.Source, content, small)
	wantError(t, err, "--max-data-bytes")
	if _, err := Load(bundle.Source, func(string) ([]byte, error) { return nil, os.ErrClosed }, small); !errors.Is(err, os.ErrClosed) {
		t.Errorf("a failed fetch gave %v", err)
	}
}

func TestLoadNeverReadsTheDisk(t *testing.T) {
	data := filepath.Join(filepath.Dir(writeStudy(t)), "a.csv")
	_, _, err := load(fromFile, &pb.Overrides{Set: []string{"f=" + data}}, limit.Default())
	wantError(t, err, "not sent")
}

func TestFileErrors(t *testing.T) {
	path, limits := writeStudy(t), limit.Default()
	_, err := open(t, path, limits, "f=none.csv")
	wantError(t, err, "s.yaml:2:", "none.csv")
	_, err = open(t, path, limits, "f=..")
	wantError(t, err, "folder")
	_, err = open(t, path+".absent", limits)
	wantError(t, err, "cannot read the study")
	limits.DataBytes = 4
	if _, err = open(t, path, limits); err != nil {
		t.Errorf("data at the limit gave %v", err)
	}
	limits.DataBytes = 3
	_, err = open(t, path, limits)
	wantError(t, err, "b.csv", "--max-data-bytes")
	limits.StudyBytes = 10
	_, err = open(t, path, limits)
	wantError(t, err, "--max-study-bytes")
}
