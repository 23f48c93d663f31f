package expr

import (
	"math"
	"slices"
)

// Reach reports, for each output so far, whether it depends on any of these inputs.
// A branch that a constant rules out does not count, nor does a product with 0.
func (b *Builder) Reach(inputs ...int) []bool {
	reached := make([]bool, len(b.nodes))
	for _, i := range inputs {
		reached[b.inputs[i]] = true
	}
	for r, n := range b.nodes {
		if n.op != opMulScalar || math.Float64frombits(n.bits) != 0 {
			reached[r] = reached[r] || slices.ContainsFunc(n.args[:n.op.arity()], func(arg ref) bool { return reached[arg] })
		}
	}
	outputs := make([]bool, len(b.outputs))
	for i, r := range b.outputs {
		outputs[i] = reached[r]
	}
	return outputs
}

// Thresholds returns the constants that an input itself is compared with by <, <=, > or >=.
func (b *Builder) Thresholds(input int) (thresholds []float64) {
	for _, n := range b.nodes {
		if n.op != opLess && n.op != opLessEqual && n.op != opGreater && n.op != opGreaterEqual {
			continue
		}
		for side := range 2 {
			if x, fixed := b.constant(n.args[1-side]); fixed && n.args[side] == b.inputs[input] {
				thresholds = append(thresholds, x)
			}
		}
	}
	return thresholds
}
