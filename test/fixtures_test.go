//go:build unix

package test

import (
	"archive/zip"
	"os"
	"path/filepath"
	"testing"
)

// The files in testdata/format1 were written in format 1, and every release must
// open them. They are never made again: a new format gets a folder of its own.
// The data folder and the backup hold both of its studies.
const (
	finishedID       = "8aff7cee08f5"
	finishedDigest   = "sha256:47f3027a0ae03c1a6bdd306bb54049af45ab633a07bb3c7b4cbdd942e40c5250"
	unfinishedID     = "a00b0b10a5b8"
	unfinishedPooled = 2119908
	unfinishedDigest = "sha256:920fbc32e8f97ee542cd42af195d6e023e3056401650b2607159d4342f91921b"
)

// fixture returns the path of a file in a fresh copy of the fixtures.
func fixture(t *testing.T, name string) string {
	t.Helper()
	folder := t.TempDir()
	must(t, os.CopyFS(folder, os.DirFS("testdata/format1")))
	return filepath.Join(folder, name)
}

// unpacked returns a new folder with the contents of a zipped fixture.
func unpacked(t *testing.T, name string) string {
	t.Helper()
	archive, err := zip.OpenReader(fixture(t, name))
	must(t, err)
	folder := t.TempDir()
	must(t, os.CopyFS(folder, archive))
	must(t, archive.Close())
	return folder
}

// wantFixtureStudies checks that the finished study is whole, and that the other
// keeps its progress and ends as an undisturbed run does, from its stored data file.
func (c *cluster) wantFixtureStudies() {
	c.t.Helper()
	c.roles()
	c.start("result", finishedID, "--format", "json").wantDigest(finishedDigest)
	c.wantKept(unfinishedID, unfinishedPooled)
	c.finish(unfinishedID, unfinishedDigest)
}

func TestFormat1DataFolderOpens(t *testing.T) {
	t.Parallel()
	c := newCluster(t, 1)
	n := c.nodes[0]
	n.run(t, "coordinator", "--listen", "127.0.0.1:0", "--advertise", n.address, "--data", unpacked(t, "data.zip"))
	c.wantFixtureStudies()
}

func TestFormat1BackupRestores(t *testing.T) {
	t.Parallel()
	c := startCluster(t, 1)
	c.start("restore", fixture(t, "studies.backup")).exits(0)
	c.wantFixtureStudies()
}

func TestFormat1StateResumes(t *testing.T) {
	t.Parallel()
	run := storedRun(t, fixture(t, "unfinished.yaml"), unpacked(t, "state.zip"))
	run.wantDigest(unfinishedDigest)
	run.logged("resuming from 5843476 replications")
}

func TestFormat1ResultRenders(t *testing.T) {
	t.Parallel()
	saved := fixture(t, "result.json")
	start(t, "report", saved, "--format", "json").wantDigest(finishedDigest)
	got := start(t, "report", saved, "--format", "csv").exits(0).output()
	want := start(t, "run", fixture(t, "finished.yaml"), "--format", "csv").exits(0).output()
	if got != want {
		t.Errorf("the saved result gives\n%s\nand its study gives\n%s", got, want)
	}
}

func TestFormat1ShardsMerge(t *testing.T) {
	t.Parallel()
	start(t, "merge", fixture(t, "part-0.json"), fixture(t, "part-1.json"), "--format", "json").wantDigest(finishedDigest)
}
