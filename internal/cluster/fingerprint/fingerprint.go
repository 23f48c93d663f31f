// Package fingerprint tells whether two builds give the same numbers, by having
// each run the same small studies. A version string could not: it says nothing
// of a miscompiled kernel or a faulty CPU, and would part releases that agree.
package fingerprint

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/croupier-sim/croupier/internal/cluster/blob"
	"github.com/croupier-sim/croupier/internal/input/limit"
	"github.com/croupier-sim/croupier/internal/numeric/stats"
	"github.com/croupier-sim/croupier/internal/revision"
	"github.com/croupier-sim/croupier/internal/study"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// Take runs the canaries, and returns this build's fingerprint. It fails if a
// canary's sums are not those that it states, since plans carry the stated ones.
// The built-in kinds must be registered.
func Take(ctx context.Context) (map[string]string, error) {
	return take(ctx, study.Canaries())
}

func take(ctx context.Context, canaries map[string]string) (map[string]string, error) {
	prints := map[string]string{}
	var faults []error
	for _, part := range slices.Sorted(maps.Keys(canaries)) {
		hash, err := run(ctx, part+".yaml", canaries[part])
		if err != nil {
			return nil, fmt.Errorf("checking this build's arithmetic: %w", err)
		}
		stated := study.Hashes(canaries[part])
		latest := max(len(stated)-1, 0)
		if len(stated) > 0 && stated[latest] != hash {
			faults = append(faults, fmt.Errorf("this build gives other numbers for the %s canary than it should: %s, not %s; suspect the machine or the compiler, or if the engine was changed, see docs/contributing/adding-a-kind.md",
				part, hash, stated[latest]))
		}
		prints[revision.Key(part, latest)] = hash
	}
	return prints, errors.Join(faults...)
}

func run(ctx context.Context, name, text string) (string, error) {
	data := []byte(study.CanaryData)
	source := &pb.Source{FileName: name, Text: text, Files: []*pb.FileRef{{Path: study.CanaryFile, Sha256: blob.Hash(data)}}}
	canary, err := study.Load(source, func(string) ([]byte, error) { return data, nil }, limit.Default())
	if err != nil {
		return "", err
	}
	plan, err := canary.Plan(ctx)
	if err != nil {
		return "", err
	}
	runner, err := canary.NewRunner(0)
	if err != nil {
		return "", err
	}
	defer runner.Close()
	// The range crosses 2³², so the whole of the generator's counter counts.
	count := plan.GetLayouts()[0].GetGoal().GetReplications()
	outcome := runner.Run(ctx, math.MaxUint32-count/2, count, nil)
	if outcome.Failure != nil {
		return "", outcome.Failure
	}
	var sums []byte
	for _, summary := range outcome.Summaries {
		sums = summary.AppendDigest(sums)
		for i := range stats.Sections {
			if section := summary.Section(i); section != nil && len(plan.GetLayouts()[0].GetEstimates()) > 0 {
				sums = section.AppendDigest(sums)
			}
		}
		if resampled := summary.Companion(stats.Resampled); resampled != nil {
			sums = resampled.AppendDigest(sums)
		}
	}
	for _, e := range plan.GetLayouts()[0].GetEstimates() {
		for _, s := range e.GetStatistics() {
			sums = stats.Behind(s, outcome.Summaries).Cross(stats.ControlColumns(s)...).AppendDigest(sums)
		}
	}
	asked := plan.GetLayouts()[0].GetGoal().GetSensitivity()
	for _, m := range asked.GetMetrics() {
		for _, name := range stats.Differences(asked.GetInputs()) {
			sums = outcome.Summaries[m].Cross(name).AppendDigest(sums)
		}
	}
	return blob.Hash(sums)[:16], ctx.Err()
}
