//go:build unix

package test

import (
	"archive/zip"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// The files in testdata/formatN were written in format N, and every release must
// open them. They are never made again: a new format gets a folder of its own.
// Each data folder and backup holds both of the studies in testdata/format1.
const (
	finishedDigest   = "sha256:47f3027a0ae03c1a6bdd306bb54049af45ab633a07bb3c7b4cbdd942e40c5250"
	unfinishedDigest = "sha256:920fbc32e8f97ee542cd42af195d6e023e3056401650b2607159d4342f91921b"
)

// fixtureStudies is what one format's data folder knows the two studies by, and how far the unfinished one had got.
type fixtureStudies struct {
	finishedID, unfinishedID string
	pooled                   uint64
}

var (
	format1Studies = fixtureStudies{"8aff7cee08f5", "a00b0b10a5b8", 2119908}
	// This folder has a snapshot, with the finished study in pieces, and progress in the log behind it.
	format2Studies = fixtureStudies{"ab4a64a27414", "fd559219fef9", 774722}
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
	archive, err := zip.OpenReader(filepath.Join("testdata", name))
	must(t, err)
	folder := t.TempDir()
	must(t, os.CopyFS(folder, archive))
	must(t, archive.Close())
	return folder
}

// wantFixtureStudies checks that the finished study is whole, and that the other
// keeps its progress and ends as an undisturbed run does, from its stored data file.
func (c *cluster) wantFixtureStudies(held fixtureStudies) {
	c.t.Helper()
	c.roles()
	c.start("result", held.finishedID, "--format", "json").wantDigest(finishedDigest)
	c.wantKept(held.unfinishedID, held.pooled)
	c.finish(held.unfinishedID, unfinishedDigest)
}

func TestFormat1DataFolderOpens(t *testing.T) {
	t.Parallel()
	c := newCluster(t, 1)
	n := c.nodes[0]
	n.run(t, "coordinator", "--listen", "127.0.0.1:0", "--advertise", n.address, "--data", unpacked(t, "format1/data.zip"))
	c.wantFixtureStudies(format1Studies)
}

func TestFormat1BackupRestores(t *testing.T) {
	t.Parallel()
	c := startCluster(t, 1)
	c.start("restore", fixture(t, "studies.backup")).exits(0)
	c.wantFixtureStudies(format1Studies)
}

func TestFormat1StateResumes(t *testing.T) {
	t.Parallel()
	run := storedRun(t, fixture(t, "unfinished.yaml"), unpacked(t, "format1/state.zip"))
	run.wantDigest(unfinishedDigest)
	run.logged("resuming from 5843476 replications")
}

func TestFormat1ResultRenders(t *testing.T) {
	t.Parallel()
	saved := fixture(t, "result.json")
	start(t, "report", saved, "--format", "json").wantDigest(finishedDigest)
	got := start(t, "report", saved, "--format", "csv").exits(0).output()
	want := start(t, "run", fixture(t, "finished.yaml"), "--format", "csv").exits(0).output()
	// The study's few data now bring a warning that the first release did not have.
	if got != strings.ReplaceAll(want, "fitted_inputs", "") {
		t.Errorf("the saved result gives\n%s\nand its study gives\n%s", got, want)
	}
}

func TestFormat1ShardsMerge(t *testing.T) {
	t.Parallel()
	start(t, "merge", fixture(t, "part-0.json"), fixture(t, "part-1.json"), "--format", "json").wantDigest(finishedDigest)
}

func TestFormat2DataFolderOpens(t *testing.T) {
	t.Parallel()
	c := newCluster(t, 1)
	c.nodes[0].data = unpacked(t, "format2/data.zip")
	c.boot(c.nodes...)
	c.wantFixtureStudies(format2Studies)
}

func TestFormat2StateResumes(t *testing.T) {
	t.Parallel()
	run := storedRun(t, fixture(t, "unfinished.yaml"), unpacked(t, "format2/state.zip"))
	run.wantDigest(unfinishedDigest)
	run.logged("resuming from 3673289 replications")
}
