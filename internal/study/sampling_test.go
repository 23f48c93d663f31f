package study

import (
	"testing"

	"github.com/croupier-sim/croupier/internal/input/limit"
	"github.com/croupier-sim/croupier/internal/result/shard"
	"github.com/croupier-sim/croupier/internal/revision"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const oneInput = "model: {kind: formula, inputs: {u: {dist: uniform, min: 0, max: 1}}, outputs: {y: u}}\n"

func TestADesignRoundsEveryCountUp(t *testing.T) {
	_, plan := mustLoad(t, oneInput+"sampling: sobol\nprecision: {max: 1000}")
	if goal := layoutAt(plan, 0).GetGoal(); goal.GetMin() != 128 || goal.GetMax() != 1024 {
		t.Errorf("the goal is %v", goal)
	}
	_, plan, err := load(oneInput+"sampling: antithetic", &pb.Overrides{Replications: new(uint64(130))}, limit.Default())
	if err != nil {
		t.Fatal(err)
	}
	var reached uint64
	for i := range uint32(5) {
		first, end := shard.Share(&pb.Shard{Index: i, Count: 5}, 0, layoutAt(plan, 0).GetGoal())
		if first != reached || end%64 != 0 {
			t.Errorf("shard %d runs from %d to %d", i, first, end)
		}
		reached = end
	}
	if reached != 192 {
		t.Errorf("the shards end at %d, want 192", reached)
	}
}

func TestMistakesAboutSamplingAreExplained(t *testing.T) {
	for text, want := range map[string]string{
		oneInput + "sampling: QMC":   "write sampling: sobol",
		oneInput + "sampling: lhs":   "Latin hypercube",
		oneInput + "sampling: sobel": "sobol",
		oneInput + "sampling: sobol\nprecision: {rule: bernstein, bounds: [0, 1]}": "bernstein under precision holds only for independent",
		oneInput + "sampling: antithetic\nprecision: {sd: 1, absolute: 0.1}":       `"sd" under precision holds only for independent`,
		"model: {kind: formula, sampling: sobol, outputs: {y: 1}}":                 "belongs to the study",
		"sampling: sobol\nmodel: {kind: formula, outputs: {y: 1}}":                 "nothing to sample",
	} {
		_, _, err := load(text, nil, limit.Default())
		wantError(t, err, want)
	}
}

func TestSobolIsSuggestedOnlyWhereItWouldBeTaken(t *testing.T) {
	for text, want := range map[string]bool{
		oneInput:                      true,
		oneInput + "sampling: random": false,
		oneInput + "precision: {sd: 1, absolute: 0.1}": false,
		"model: {kind: formula, outputs: {y: 1}}":      false,
	} {
		if _, plan := mustLoad(t, text); plan.GetSobolApplies() != want {
			t.Errorf("%q gives %v", text, !want)
		}
	}
}

func TestOnlyAStudyWithADesignNeedsAWorkerThatHasIt(t *testing.T) {
	lacking := Declared()
	delete(lacking, revision.Sobol)
	delete(lacking, revision.Antithetic)
	for name, needs := range map[string]bool{"random": false, "sobol": true, "antithetic": true} {
		s, plan := mustLoad(t, oneInput+"sampling: "+name)
		if how := revision.Of(plan, s.source).Differs(lacking); (how != "") != needs {
			t.Errorf("%s differs by %q", name, how)
		}
	}
}
