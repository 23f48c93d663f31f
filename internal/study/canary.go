package study

import (
	_ "embed"
	"strings"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/internal/revision"
)

var (
	//go:embed canaries/core.yaml
	coreCanary string
	//go:embed canaries/lcg.yaml
	lcgCanary string
	//go:embed canaries/data.yaml
	dataCanary string
	//go:embed canaries/warmup.yaml
	warmupCanary string
	//go:embed canaries/bootstrap.yaml
	bootstrapCanary string
	//go:embed canaries/estimates.yaml
	estimatesCanary string
	//go:embed canaries/dependence.yaml
	dependenceCanary string
	//go:embed canaries/steps.yaml
	stepsCanary string
	//go:embed canaries/families.yaml
	familiesCanary string
	//go:embed canaries/observe.yaml
	observeCanary string
	//go:embed canaries/sensitivity.yaml
	sensitivityCanary string
	//go:embed canaries/controls.yaml
	controlsCanary string
	//go:embed canaries/sobol.yaml
	sobolCanary string
	//go:embed canaries/antithetic.yaml
	antitheticCanary string
	//go:embed canaries/race.yaml
	raceCanary string
	// CanaryData is the file that a canary may read as CanaryFile.
	//
	//go:embed canaries/canary.csv
	CanaryData string
)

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
	all[revision.Core], all[revision.LCG], all[revision.Data] = coreCanary, lcgCanary, dataCanary
	all[revision.Warmup], all[revision.Bootstrap], all[revision.Estimates] = warmupCanary, bootstrapCanary, estimatesCanary
	all[revision.Dependence], all[revision.Steps] = dependenceCanary, stepsCanary
	all[revision.Families], all[revision.Observe] = familiesCanary, observeCanary
	all[revision.Controls] = controlsCanary
	all[revision.Sobol], all[revision.Antithetic] = sobolCanary, antitheticCanary
	all[revision.Sensitivity] = sensitivityCanary
	all[revision.Race] = raceCanary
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
