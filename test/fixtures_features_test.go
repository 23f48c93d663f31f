//go:build unix

package test

import (
	"encoding/json"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/internal/cluster/auth"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// The files in testdata/features hold what the stored formats gained after the
// first release. Like those in testdata/formatN, they are never made again.

// A featureStudy is one of the studies in that folder's data folder and backup.
type featureStudy struct {
	id, digest string
	// pooled and running are its progress as stored.
	pooled  uint64
	running bool
}

// featureStudies are named after their study files.
var featureStudies = map[string]featureStudy{
	"estimates":  {"ecf729ef96e5", "sha256:c10fbcd5d37493b2fbf6f86f96fe51c03f9faf4f16709008d93d8f536e07812c", 1260, false},
	"events":     {"e0c7fe4d6be3", "sha256:0cbbb7d255de0b074c28da899a2d4465eefabc3ae4d53af94962f7a586f9c998", 100, false},
	"operations": {"79ce24e4a01b", "sha256:22539c167a1690dbf4ec6f227934c30455e778b69df88e67a6835aea5e404593", 100, false},
	// One of its points is out, and the others are still racing.
	"race": {"68ea279fa206", "sha256:cee2853f3e18e6995bc6d82b8a965f632e92cd5b75627eae4c753f61eea1138f", 204416, true},
	// It is part of the way through its rounds of pilots.
	"warmup": {"5a23935bf1b7", "sha256:1288bfcb16b948d8ae4624ea9186c39262bceed6cdfb7ab5af6f3e841c818681", 0, true},
}

// continuedStudy is estimates.yaml with 1,000 replications, submitted --from the study above and not yet dealt.
var continuedStudy = featureStudy{"d7a9470bfec6", "sha256:af9d0daa87b5cd6c4f5fd0a8f719da3fc700c7572108a6011b35d38e8ae95a24", 1260, true}

func featureFile(t *testing.T, name string) string {
	t.Helper()
	path := absolute(t, filepath.Join("testdata/features", name))
	readFile(t, path) // A change to the fixture must void go test's cache.
	return path
}

// wantFeatureStudies checks that each study is as it was stored, and ends as an undisturbed run does.
func (c *cluster) wantFeatureStudies() {
	c.t.Helper()
	studies := []featureStudy{continuedStudy}
	for _, study := range featureStudies {
		studies = append(studies, study)
	}
	api := c.dial()
	for _, want := range studies {
		status, err := api.Status(c.t.Context(), want.id)
		must(c.t, err)
		study := status.GetStudy()
		running := study.GetState() == pb.StudyState_STUDY_STATE_RUNNING
		if status.GetReplications() != want.pooled || running != want.running || study.GetOwner() != "alice" || study.GetPriority() != 2 {
			c.t.Errorf("got %v, want %+v, of alice's at priority 2", status, want)
		}
	}
	var pilots struct {
		Points []struct{ Window struct{ Rounds []any } }
	}
	must(c.t, json.Unmarshal([]byte(c.start("result", featureStudies["warmup"].id, "--format", "json").wait().output()), &pilots))
	if len(pilots.Points) != 1 || len(pilots.Points[0].Window.Rounds) != 4 {
		c.t.Errorf("the search for a warm-up is at %v, want 4 rounds", pilots)
	}
	c.startWorker()
	for _, study := range studies {
		c.start("result", study.id, "--wait", "--format", "json").wantDigest(study.digest)
	}
}

func TestFeaturesDataFolderOpens(t *testing.T) {
	t.Parallel()
	c := newCluster(t, 1)
	c.nodes[0].data = unpacked(t, "features/data.zip")
	c.boot(c.nodes...)
	c.roles()
	c.wantFeatureStudies()
}

func TestFeaturesBackupRestores(t *testing.T) {
	t.Parallel()
	c := startCluster(t, 1)
	c.start("restore", filepath.Join(unpacked(t, "features/backup.zip"), "studies.backup")).exits(0)
	c.wantFeatureStudies()
}

func TestFeaturesStateResumes(t *testing.T) {
	t.Parallel()
	run := storedRun(t, featureFile(t, "race.yaml"), unpacked(t, "features/state.zip"))
	run.wantDigest(featureStudies["race"].digest)
	run.logged("resuming from 209536 replications")
}

func TestFeaturesResultsRenderAndAreReused(t *testing.T) {
	t.Parallel()
	folder := unpacked(t, "features/results.zip")
	for name, study := range featureStudies {
		saved := filepath.Join(folder, name+".json")
		start(t, "report", saved, "--format", "json").wantDigest(study.digest)
		again := start(t, "run", featureFile(t, name+".yaml"), "--from", saved, "--format", "json")
		again.wantDigest(study.digest)
		if reused, all := again.reused(), again.answer().pooled(); uint64(reused) != all {
			t.Errorf("%s reused %d of its %d replications", name, reused, all)
		}
	}
}

func TestFeaturesShardsMerge(t *testing.T) {
	t.Parallel()
	folder := unpacked(t, "features/results.zip")
	start(t, "merge", filepath.Join(folder, "part-0.json"), filepath.Join(folder, "part-1.json"), "--format", "json").wantDigest(continuedStudy.digest)
}

func TestFeaturesUsersFileIsRead(t *testing.T) {
	t.Parallel()
	accounts, err := auth.ParseUsers([]byte(readFile(t, featureFile(t, "users"))))
	must(t, err)
	want := []auth.Account{
		{Name: "alice", Token: "ALICESFIXTURETOKEN" + strings.Repeat("X", 34), Line: 1},
		{Name: "bob", Token: "BOBSFIXTURETOKEN" + strings.Repeat("X", 36), Line: 2},
	}
	if !slices.Equal(accounts, want) {
		t.Errorf("got %v, want %v", accounts, want)
	}
}
