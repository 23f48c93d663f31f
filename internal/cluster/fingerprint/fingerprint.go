// Package fingerprint tells whether two builds give the same numbers, by having
// each run the same small studies. A version string could not: it says nothing
// of a miscompiled kernel or a faulty CPU, and would part releases that agree.
package fingerprint

import (
	"context"
	"embed"
	"fmt"
	"math"
	"path"
	"strings"

	"github.com/croupier-sim/croupier/internal/cluster/blob"
	"github.com/croupier-sim/croupier/internal/input/limit"
	"github.com/croupier-sim/croupier/internal/study"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// The canaries are frozen, since changing one would turn away every worker of
// an earlier release. To cover more, add another.
//
//go:embed canaries/*.yaml
var canaries embed.FS

// Take returns the hash of each canary's sums, by the canary's name. The
// built-in kinds must be registered.
func Take(ctx context.Context) (map[string]string, error) {
	entries, err := canaries.ReadDir("canaries")
	if err != nil {
		return nil, err
	}
	prints := map[string]string{}
	for _, entry := range entries {
		if prints[strings.TrimSuffix(entry.Name(), ".yaml")], err = run(ctx, entry.Name()); err != nil {
			return nil, fmt.Errorf("checking this build's arithmetic: %w", err)
		}
	}
	return prints, nil
}

func run(ctx context.Context, name string) (string, error) {
	text, err := canaries.ReadFile(path.Join("canaries", name))
	if err != nil {
		return "", err
	}
	canary, err := study.Load(&pb.Source{FileName: name, Text: string(text)}, nil, limit.Default())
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
	}
	return blob.Hash(sums)[:16], ctx.Err()
}
