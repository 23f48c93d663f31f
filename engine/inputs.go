package engine

// An Analyst is a Model that can tell what becomes of its inputs, the entries of
// its key "inputs", which are numbered in the study's order. Of any other model,
// every metric is taken to depend on every distribution.
type Analyst interface {
	// Reach reports, for each metric, whether it depends on any of these inputs.
	Reach(inputs ...int) []bool
	// Thresholds returns the constants that an input is compared with.
	Thresholds(input int) []float64
}
