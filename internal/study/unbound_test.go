package study

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/croupier-sim/croupier/internal/input/limit"
)

const elsewhere = "model: {kind: Elsewhere, size: 3}\nsweep: {a: [1, 2]}\n"

func TestAKindThatThisBinaryLacksIsUnbound(t *testing.T) {
	s, plan := mustLoad(t, elsewhere+"derive: {y: a*x, z: y+w}\ncompare: {baseline: {a: 1}}\nbest: {minimize: q}\nprecision: {metrics: [z, x.delta], max: 100*a}")
	if !plan.GetUnbound() || plan.GetKind() != "elsewhere" || len(plan.GetPoints()) != 2 || len(plan.GetLayouts()) != 1 || len(plan.GetLayouts()[0].GetMetrics()) != 0 {
		t.Errorf("got %v", plan)
	}
	if _, err := s.NewRunner(0); err == nil || s.Bind(t.Context()).GetError() == "" {
		t.Error("it ran a kind that it lacks")
	}
}

func TestAnUnboundStudyIsValidatedAsFarAsItCanBe(t *testing.T) {
	for text, cause := range map[string]string{
		"replications: 2 - a":          "a=2",
		"derive: {y: z, z: x}":         "before it is defined",
		"derive: {a: x}":               "already a parameter's",
		"precision: {rule: bernstein}": "bounds",
		"precision: {metrics: [x, x]}": "repeated",
	} {
		_, _, err := load(elsewhere+text, nil, limit.Default())
		wantError(t, err, cause)
	}
}

func TestOpenRefusesAnUnknownKind(t *testing.T) {
	path := filepath.Join(t.TempDir(), "s.yaml")
	if err := os.WriteFile(path, []byte("model: {kind: formla}"), 0o600); err != nil {
		t.Fatal(err)
	}
	_, err := Open(path, nil, limit.Default())
	wantError(t, err, `"formula"`)
}
