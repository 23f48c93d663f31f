package expr

import "math"

// cancelled is the share of its terms' size below which a sum is only their rounding.
const cancelled = 0x1p-50

// Means gives the mean of each output that follows from the inputs' means alone:
// a constant, or a weighted sum of inputs whose means are given. It gives nil for
// any other output, and for one that is not finite.
func (p *Program) Means(inputs []*float64) []*float64 {
	// A mean is NaN where it does not follow. A size is the same sum with no signs.
	means, sizes := make([]float64, len(p.nodes)), make([]float64, len(p.nodes))
	for i, n := range p.nodes {
		a, b, c := n.args[0], n.args[1], math.Float64frombits(n.bits)
		mean, size := math.NaN(), 0.0
		switch n.op {
		case opNumber:
			mean = c
		case opName:
			if known := inputs[n.bits]; known != nil {
				mean, size = *known, math.Abs(*known)
			}
		case opAdd:
			mean, size = means[a]+means[b], sizes[a]+sizes[b]
		case opSub:
			mean, size = means[a]-means[b], sizes[a]+sizes[b]
		case opAddScalar:
			mean, size = means[a]+c, sizes[a]+math.Abs(c)
		case opScalarSub:
			mean, size = c-means[a], sizes[a]+math.Abs(c)
		case opMulScalar:
			mean, size = float64(means[a]*c), float64(sizes[a]*math.Abs(c))
		case opDivScalar:
			mean, size = means[a]/c, sizes[a]/math.Abs(c)
		default:
		}
		means[i], sizes[i] = mean, size
	}
	values := make([]*float64, len(p.results))
	for i, r := range p.results {
		switch mean := math.Abs(means[r]); {
		case !(max(mean, sizes[r]) <= math.MaxFloat64):
		case mean < cancelled*sizes[r]:
			values[i] = new(0.0)
		default:
			values[i] = new(means[r])
		}
	}
	return values
}
