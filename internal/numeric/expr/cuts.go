package expr

import (
	"math"
	"slices"
)

// Cuts shows the outputs to be step functions of one input. It returns, in ascending order,
// values between which no output changes with that input, but for rounding.
//
// It succeeds when the input is only compared or tested for truth, after any scaling or
// shifting by constants.
func (p *Program) Cuts(input int) (cuts []float64, ok bool) {
	lines := make([]line, len(p.nodes))
	for r, n := range p.nodes {
		switch {
		case n.op == opNumber:
			lines[r].offset = math.Float64frombits(n.bits)
		case n.op == opName && int(n.bits) == input:
			lines[r].slope = 1
		default:
			var args [3]line
			for i, arg := range n.args[:n.op.arity()] {
				args[i] = lines[arg]
			}
			var tested []line
			lines[r], tested = n.onLines(args[0], args[1], args[2])
			if math.IsNaN(lines[r].slope) || math.IsInf(lines[r].slope, 0) {
				return nil, false
			}
			for _, l := range tested {
				if root := -l.offset / l.slope; !math.IsNaN(root) && !math.IsInf(root, 0) {
					cuts = append(cuts, root)
				}
			}
		}
	}
	if slices.ContainsFunc(p.results, func(r ref) bool { return lines[r].slope != 0 }) {
		return nil, false
	}
	slices.Sort(cuts)
	return slices.Compact(cuts), true
}

// A line is slope·x + offset, or else some step function of x, which has neither.
type line struct {
	slope, offset float64
	steps         bool
}

// onLines applies n, whose missing operands are 0. The result can jump where a tested
// line crosses 0. Its slope is NaN if it is neither a line nor a step function.
func (n node) onLines(x, y, z line) (result line, tested []line) {
	c, difference := math.Float64frombits(n.bits), line{slope: x.slope - y.slope, offset: x.offset - y.offset}
	switch o := n.op; {
	case x.slope == 0 && y.slope == 0 && z.slope == 0:
		return line{steps: true}, nil
	case o == opNot, o == opAnd, o == opOr, o == opWhere && y.slope == 0 && z.slope == 0:
		return line{steps: true}, []line{x, y}
	case x.steps || y.steps:
	case o >= opLess && o <= opNotEqual:
		return line{steps: true}, []line{difference}
	case o == opAdd:
		return line{slope: x.slope + y.slope, offset: x.offset + y.offset}, nil
	case o == opSub:
		return difference, nil
	case o == opAddScalar:
		return line{slope: x.slope, offset: x.offset + c}, nil
	case o == opScalarSub:
		return line{slope: -x.slope, offset: c - x.offset}, nil
	case o == opMulScalar:
		return line{slope: float64(x.slope * c), offset: float64(x.offset * c)}, nil
	case o == opDivScalar:
		return line{slope: x.slope / c, offset: x.offset / c}, nil
	}
	return line{slope: math.NaN()}, nil
}
