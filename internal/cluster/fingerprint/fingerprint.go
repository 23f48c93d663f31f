// Package fingerprint tells whether two builds give the same numbers, by having
// each run the same small studies. A version string could not: it says nothing
// of a miscompiled kernel or a faulty CPU, and would part releases that agree.
package fingerprint

import (
	"context"
	_ "embed"
	"fmt"
	"math"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/internal/cluster/blob"
	"github.com/croupier-sim/croupier/internal/input/limit"
	"github.com/croupier-sim/croupier/internal/study"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

//go:embed lcg.yaml
var lcgCanary string

// canaries gives the studies by name: each kind's own, and one for the second
// generator. They are frozen, since changing one would turn away every worker of
// an earlier release.
func canaries() map[string]string {
	all := map[string]string{"lcg": lcgCanary}
	for _, kind := range engine.Kinds() {
		if kind.Canary != "" {
			all[kind.Name] = kind.Canary
		}
	}
	return all
}

// Take returns the hash of each canary's sums, by the canary's name. The
// built-in kinds must be registered.
func Take(ctx context.Context) (map[string]string, error) {
	prints := map[string]string{}
	for name, text := range canaries() {
		hash, err := run(ctx, name+".yaml", text)
		if err != nil {
			return nil, fmt.Errorf("checking this build's arithmetic: %w", err)
		}
		prints[name] = hash
	}
	return prints, nil
}

func run(ctx context.Context, name, text string) (string, error) {
	canary, err := study.Load(&pb.Source{FileName: name, Text: text}, nil, limit.Default())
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
