package ode

import (
	"errors"
	"math"
	"testing"

	"github.com/croupier-sim/croupier/engine"
)

func TestInputsThatAreTied(t *testing.T) {
	got := metrics(t, `
horizon: 1,
inputs: {top: {dist: uniform, min: a + 5, max: a + 6}, a: {dist: uniform, min: 0, max: 1}, b: {dist: uniform, min: 0, max: 1}},
correlation: [{between: [a, b], rank: -1}],
stocks: {sum: {initial: a, rate: b}, gap: {initial: top - a, rate: 0}}
`)
	if math.Abs(got["sum.final"]-1) > 1e-9 || got["gap.final"] < 5 || got["gap.final"] > 6 {
		t.Errorf("got %v", got)
	}
}

func TestAnInvalidParameterFailsItsReplication(t *testing.T) {
	k := newKernel(t, `
horizon: 1,
inputs: {spread: {dist: uniform, min: -1, max: 9}, a: {dist: normal, mean: 0, sd: spread}},
stocks: {x: {initial: spread, rate: 1}}
`)
	for first := range uint64(20) {
		out := newColumns(4, k.Width())
		failure, ok := errors.AsType[*engine.ReplicationError](k.Run(t.Context(), first, out))
		if !ok {
			t.Fatal("no replication failed")
		}
		for row, final := range out[0][:failure.Replication-first] {
			if final < 1 {
				t.Errorf("replication %d ended at %v, before the failure of %d", first+uint64(row), final, failure.Replication)
			}
		}
		if k.Run(t.Context(), failure.Replication, newColumns(4, 1)) == nil {
			t.Errorf("replication %d does not fail alone", failure.Replication)
		}
	}
}
