package random

import (
	"math"
	"slices"
	"testing"
)

func TestFallingKeepsItsOrderAndItsBound(t *testing.T) {
	block := NewStreams(1, "").Named("x").Across(0, 0)
	for _, shape := range []float64{1.0 / maxFallingShape, 0.3, 4.5, maxFallingShape} {
		for _, scale := range []float64{1e-300, 24, 1e300} {
			d, err := Weibull(shape, scale)
			f, ok := AsFalling(d)
			if err != nil || !ok {
				t.Fatalf("shape %v: %v, %v", shape, err, ok)
			}
			want, got := make([]float64, 4096), make([]float64, 4096)
			d.Fill(want, block)
			f.Uniforms(got, block)
			next, bounded := slices.Clone(got), slices.Clone(got)
			for i := range next {
				next[i] += FallingGap
				bounded[i] = min(f.UniformFor(want[i]), 1)
			}
			for _, x := range [][]float64{got, next, bounded} {
				f.FromUniforms(x)
			}
			for i, x := range want {
				if got[i] != x || !(next[i] <= x) || !(bounded[i] <= x) {
					t.Fatalf("shape %v, scale %v: %v is made as %v, followed by %v and bounds %v", shape, scale, x, got[i], next[i], bounded[i])
				}
			}
			zero := []float64{0}
			f.FromUniforms(zero)
			if !math.IsInf(zero[0], 1) {
				t.Errorf("shape %v, scale %v: zero gives %v", shape, scale, zero[0])
			}
		}
	}
}
