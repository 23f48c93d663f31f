package stats

import (
	"math"
	"math/big"
	"slices"

	"google.golang.org/protobuf/proto"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// MostControls is the most that one controlled mean may have.
const MostControls = MostColumns - 1

const (
	// regressionBits is the precision of the elimination, whose inputs are exact.
	regressionBits = 256
	// A column adds nothing to those before it if what they leave of its variance is under 2^collinearExponent
	// of that variance, or under 2^roundingExponent of its mean square, which rounding alone could leave.
	collinearExponent, roundingExponent = -40, -100
	// spareValues is how many more replications than controls a regression needs.
	spareValues = 3
)

// ControlColumns names the Cross behind a controlled mean: its controls, and then the metric itself.
func ControlColumns(s *pb.Statistic) (columns []string) {
	for _, c := range s.GetControls() {
		columns = append(columns, c.GetName())
	}
	return append(columns, "")
}

// IsOfControls reports whether ControlColumns named a cross.
func IsOfControls(c *pb.Cross) bool {
	return len(c.GetColumns()) > 1 && c.GetColumns()[len(c.GetColumns())-1] == ""
}

func isControlled(s *pb.Statistic) bool { return s.GetFunction() == pb.Function_FUNCTION_CONTROLLED }

// soundControls reports whether a controlled mean can be worked out from what c carries.
func soundControls(s *pb.Statistic, c *pb.Carry, metrics int) bool {
	unsound := func(c *pb.Control) bool { return uint64(c.GetMetric()) >= uint64(metrics) || !isFinite(c.GetMean()) }
	return len(s.GetControls()) <= MostControls && !slices.ContainsFunc(s.GetControls(), unsound) && HasCross(c, ControlColumns(s))
}

// A regression corrects a metric's mean by its controls.
type regression struct {
	planned *pb.Statistic
	cross   *Cross
	pooled  Moments
	// explained says that controls other than the metric itself leave none of its variance.
	explained bool
	// without has the mean with each section left out in turn.
	without [Sections]float64
}

// newRegression also returns the corrected mean. It returns nil if the summary lacks the sums.
func newRegression(p *pb.Statistic, of *Summary) (r *regression, value float64) {
	cross := of.Cross(ControlColumns(p)...)
	if cross == nil || slices.ContainsFunc(p.GetControls(), func(c *pb.Control) bool { return !isFinite(c.GetMean()) }) {
		return nil, math.NaN()
	}
	r = &regression{planned: p, cross: cross, pooled: cross.Pooled()}
	value, explained := r.solve(r.pooled)
	r.explained = explained && !slices.ContainsFunc(p.GetControls(), func(c *pb.Control) bool { return c.GetMetric() == p.GetMetric() })
	for i := range r.without {
		r.without[i], _ = r.solve(r.pooled.Minus(cross.Section(i)))
	}
	return r, value
}

// solve gives the least-squares plane's height at the controls' true means, and whether the
// metric varies and lies on that plane. It takes each control in turn out of the columns after
// it. The sums are centred exactly, so no offset costs any precision.
func (r *regression) solve(m Moments) (value float64, explained bool) {
	if m.n == 0 {
		return math.NaN(), false
	}
	controls, n := r.planned.GetControls(), exactCount(m.n)
	last := len(controls)
	// left is the lower triangle of what is left of the scatter. off is n times each mean's distance from its true one.
	var left [MostColumns][MostColumns]*big.Float
	var off, floor [MostColumns]*big.Float
	for i := range last + 1 {
		for j := range i + 1 {
			left[i][j] = m.scatter(i, j).wide(0)
		}
		sum := m.sums[sumAt(i)]
		if i < last {
			sum = sum.minus(n.times(exactFloat(controls[i].GetMean())))
		}
		off[i], floor[i] = sum.wide(0), n.times(m.sums[productAt(i, i)]).wide(roundingExponent)
		if i < last {
			floor[i].Add(floor[i], m.scatter(i, i).wide(collinearExponent))
		}
	}
	varies, used := left[last][last].Cmp(floor[last]) > 0, uint64(0)
	var slope, part big.Float
	for j := range last {
		if left[j][j].Cmp(floor[j]) <= 0 || m.n <= used+spareValues {
			continue
		}
		used++
		for i := j + 1; i <= last; i++ {
			slope.Quo(left[i][j], left[j][j])
			off[i].Sub(off[i], part.Mul(&slope, off[j]))
			for k := j + 1; k <= i; k++ {
				left[i][k].Sub(left[i][k], part.Mul(&slope, left[k][j]))
			}
		}
	}
	return nearest(part.Quo(off[last], n.wide(0))), varies && left[last][last].Cmp(floor[last].SetMantExp(floor[last], 8)) <= 0
}

// wide is a·2^shift, rounded to regressionBits.
func (a exact) wide(shift int) *big.Float {
	f := new(big.Float).SetPrec(regressionBits)
	if a.mantissa == nil {
		return f
	}
	return f.SetMantExp(f.SetInt(a.mantissa), a.exponent+shift)
}

// uncontrolled returns the estimate with a plain mean for each controlled one. A resample of
// the data may move a control's true mean, and correcting for that would hide the data's error.
func uncontrolled(p *pb.Estimate) *pb.Estimate {
	if !slices.ContainsFunc(p.GetStatistics(), isControlled) {
		return p
	}
	p = proto.CloneOf(p)
	for _, s := range p.GetStatistics() {
		if isControlled(s) {
			s.Function, s.Controls = pb.Function_FUNCTION_UNSPECIFIED, nil
		}
	}
	return p
}

// carryUncontrolled gives a carry, and its twin for the resamples, what uncontrolled needs.
func carryUncontrolled(own, resampled *pb.Carry) {
	for ; own != nil; own, resampled = own.GetBaseline(), resampled.GetBaseline() {
		if slices.ContainsFunc(own.GetCrosses(), IsOfControls) {
			own.Sections, resampled.Sections = true, true
			resampled.Crosses = slices.DeleteFunc(resampled.Crosses, IsOfControls)
		}
	}
}
