// Package revision compares fingerprints, which say whose numbers a build, a
// worker or a study's progress has.
//
// A fingerprint maps each part of the engine to the hash of its canary's sums.
// A part whose numbers have been corrected N times has the key PART@N. So two
// hashes under one key must agree, and an earlier release, which compares only
// the keys that it knows, takes no correction for a fault. A part that is not
// stated is at revision 0, since the first release stored no fingerprint.
package revision

import (
	"cmp"
	"fmt"
	"maps"
	"strconv"
	"strings"

	"github.com/croupier-sim/croupier/internal/text/lazy"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// The parts that are not model kinds.
const (
	// Core bears on every study.
	Core = "core"
	// LCG bears on a study that uses the generator of that name.
	LCG = "lcg"
	// Data bears on a study that reads a data file, unless that is a plain table
	// of numbers, which every release reads alike, and is not fitted.
	Data = "data"
)

// The parts that the first release lacks, which start at revision 1. Each bears
// on a study only if its plan says so.
const (
	// Warmup bears on a study with warmup: auto.
	Warmup = "warmup"
	// Bootstrap bears on a study with the key data_uncertainty.
	Bootstrap = "bootstrap"
	// Estimates bears on a study that defines or names an estimate.
	Estimates = "estimates"
	// Dependence bears on a study with correlated draws, a distribution whose parameters vary, or
	// inputs for a user's simulator.
	Dependence = "dependence"
	// Families bears on a study with a shift, or a family that the first release lacks.
	Families = "families"
	// Steps bears on a study whose model has the key steps.
	Steps = "steps"
	// Observe bears on a study whose model has the key observe.
	Observe = "observe"
	// Jumps bears on an ode with an event that has the key draw or from.
	Jumps = "jumps"
	// Programs bears on a study whose program has templates, the key output, or a glob among its files.
	Programs = "programs"
	// Race bears on a study whose best has within, constraints, or an objective of parameters.
	Race = "race"
	// Sensitivity bears on a study with the key of that name.
	Sensitivity = "sensitivity"
	// Sobol and Antithetic bear on a study with the sampling of that name.
	Sobol      = "sobol"
	Antithetic = "antithetic"
	// Controls bears on a study with a controlled mean.
	Controls = "controls"
	// Operations bears on a queueing study with a key that the first release lacks, such as a schedule.
	Operations = "operations"
)

// Restarted is the code of the warning on a study that was started again for its fingerprint.
const Restarted = "restarted"

// NotReused is the code of the warning on a study that could not use earlier work that it was given.
const NotReused = "not_reused"

// Key returns the key of a part's revision in a fingerprint.
func Key(part string, revision int) string {
	if revision == 0 {
		return part
	}
	return part + "@" + strconv.Itoa(revision)
}

// A Mark identifies one part's numbers. The zero value is the first release's.
type Mark struct {
	Revision int
	// Hash is empty when it was not stated.
	Hash string
}

func (m Mark) agrees(other Mark) bool {
	return m.Revision == other.Revision && (m.Hash == other.Hash || m.Hash == "" || other.Hash == "")
}

// Marks is a fingerprint by part.
type Marks map[string]Mark

// Parse reads a fingerprint.
func Parse(fingerprint map[string]string) Marks {
	marks := Marks{}
	for key, hash := range fingerprint {
		part, number, _ := strings.Cut(key, "@")
		revision, _ := strconv.Atoi(number) // No number means 0.
		if revision >= marks[part].Revision {
			marks[part] = Mark{revision, hash}
		}
	}
	return marks
}

// Fingerprint is the reverse of Parse.
func (m Marks) Fingerprint() map[string]string {
	fingerprint := map[string]string{}
	for part, mark := range m {
		if mark.Hash != "" {
			fingerprint[Key(part, mark.Revision)] = mark.Hash
		}
	}
	return fingerprint
}

// fileKey finds the one key that names a data file. It can be sought where a plan
// cannot say, as in a study of the first release or one not yet bound.
var fileKey = lazy.Regexp(`\bfile["']?\s*:`)

// For returns an entry for each part of the first release that bears on a study, stated in m or not.
func (m Marks) For(kind, generator string, source *pb.Source) Marks {
	kind = strings.ToLower(kind)
	marks := Marks{Core: m[Core], kind: m[kind]}
	if generator == LCG {
		marks[LCG] = m[LCG]
	}
	if fileKey().MatchString(source.GetText()) {
		marks[Data] = m[Data]
	}
	return marks
}

// Of returns the marks that all the progress has of a study with this plan and source.
func Of(plan *pb.Plan, source *pb.Source) Marks {
	stated := Parse(plan.GetFingerprint())
	marks := stated.For(plan.GetKind(), plan.GetGenerator(), source)
	// A plan that has a fingerprint leaves Data out of it if its files are plain.
	if _, bears := stated[Data]; len(stated) > 0 && !bears {
		delete(marks, Data)
	}
	// Only the plan can tell of some parts.
	maps.Copy(marks, stated)
	return marks
}

// Differs says how other departs from m in m's parts, or returns "". Of several
// parts it names the first in byte order.
func (m Marks) Differs(other Marks) string {
	var first string
	for part, mark := range m {
		if !mark.agrees(other[part]) {
			first = min(part, cmp.Or(first, part))
		}
	}
	switch got, want := other[first], m[first]; {
	case first == "":
		return ""
	case got.Revision != want.Revision:
		return fmt.Sprintf("revision %d of the numbers for %s, not %d", got.Revision, first, want.Revision)
	default:
		return fmt.Sprintf("the fingerprint %s for %s, not %s", got.Hash, first, want.Hash)
	}
}

// Outdates says how a build with the marks m departs from a plan's, or returns
// "". It passes over the parts that the build lacks, such as a worker's own kind.
func (m Marks) Outdates(plan *pb.Plan, source *pb.Source) string {
	shared := Marks{}
	for part, mark := range Of(plan, source) {
		if _, has := m[part]; has {
			shared[part] = mark
		}
	}
	return shared.Differs(m)
}

// Corrected says how m departs from the first release, or returns "".
func (m Marks) Corrected() string {
	first := Marks{}
	for part := range m {
		first[part] = Mark{}
	}
	return first.Differs(m)
}
