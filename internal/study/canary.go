package study

import (
	"embed"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/internal/revision"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// canaries holds PART.yaml for each part that is not a model kind.
//
//go:embed canaries/*.yaml
var canaries embed.FS

// CanaryData is the file that a canary may read as CanaryFile.
//
//go:embed canaries/canary.csv
var CanaryData string

// CanaryFile is the path by which a canary names CanaryData.
const CanaryFile = "canary.csv"

// Canaries returns, by part of the engine, the small study whose sums stand for
// that part's numbers.
func Canaries() map[string]string {
	all := map[string]string{}
	for _, kind := range engine.Kinds() {
		if kind.Canary != "" {
			all[strings.ToLower(kind.Name)] = kind.Canary
		}
	}
	files, _ := canaries.ReadDir("canaries") // What is embedded can be read.
	for _, file := range files {
		text, _ := canaries.ReadFile("canaries/" + file.Name())
		all[strings.TrimSuffix(file.Name(), ".yaml")] = string(text)
	}
	return all
}

// Hashes returns what a canary's opening lines say that its sums hash to, at
// each revision from 0.
func Hashes(canary string) (hashes []string) {
	for line := range strings.Lines(canary) {
		words := strings.Fields(line)
		if len(words) < 3 || words[0] != "#" || words[1] != "fingerprint:" {
			break
		}
		hashes = append(hashes, words[2])
	}
	return hashes
}

// Declared returns this build's marks as its canaries state them. It runs nothing.
func Declared() revision.Marks {
	marks := revision.Marks{}
	for part, canary := range Canaries() {
		for i, hash := range Hashes(canary) {
			marks[part] = revision.Mark{Revision: i, Hash: hash}
		}
	}
	return marks
}

// Bearing returns those of a build's marks that bear on the study.
func (s *Study) Bearing(build revision.Marks) revision.Marks {
	return build.For(s.kind.Name, generators[s.generator], s.source)
}

// laterParts lists the parts that the first release lacks and that bear on a plan.
func (s *Study) laterParts(plan *pb.Plan) []string {
	parts := slices.Clone(s.params.defaults.Required())
	if s.root.Has("estimates") || slices.ContainsFunc(plan.GetLayouts(), namesEstimate) {
		parts = append(parts, revision.Estimates)
	}
	if s.root.Has(dataKey) {
		parts = append(parts, revision.Bootstrap)
	}
	if slices.ContainsFunc(plan.GetPoints(), func(p *pb.PlannedPoint) bool { return p.GetSearch() != nil }) {
		parts = append(parts, revision.Warmup)
	}
	return parts
}
