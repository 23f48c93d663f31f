package stats

import (
	"errors"
	"math"

	"github.com/croupier-sim/croupier/internal/numeric/special"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// Differences names those behind Sobol's indices, each the only column of a Cross.
// They are between runs of one replication: A is the ordinary run, B has everything
// redrawn, and Aᵢ is A with B's values of input i. A − B comes first, and then
// B − Aᵢ and A − Aᵢ for each input.
func Differences(inputs []string) []string {
	names := []string{"A-B"}
	for _, input := range inputs {
		names = append(names, "B-A:"+input, "A-A:"+input)
	}
	return names
}

// An Index is one of Sobol's, with the jackknife's standard error. Either may be NaN.
type Index struct{ Value, StandardError float64 }

// Indices are one metric's, by Jansen's estimators. With D for a difference's mean square,
//
//	first = 1 − D(B − Aᵢ) / D(A − B)    total = D(A − Aᵢ) / D(A − B)
//
// An offset cancels in each difference, and an input with no effect gets exactly 0.
// All of it has the same bits on every CPU.
type Indices struct {
	// First and Total have an element for each input.
	First, Total []Index
	// Pairs counts the replications in which both A and B had a value.
	Pairs uint64
	// Varied counts the sections in which A and B have differed.
	Varied int
	// Lost is the most replications that a difference lacks, although A had a value.
	Lost uint64

	replications float64
}

// NewIndices works out a metric's indices. They have no value if its summary lacks the differences.
func NewIndices(s *Summary, inputs []string) *Indices {
	x := &Indices{replications: float64(s.n + s.missing)}
	var whole difference
	for i, name := range Differences(inputs) {
		d := newDifference(s.Cross(name))
		x.Lost = max(x.Lost, s.n-min(d.n, s.n))
		switch {
		case i == 0:
			whole = d
		case i%2 == 1:
			rest := d.shareOf(&whole)
			x.First = append(x.First, Index{1 - rest.Value, rest.StandardError})
		default:
			x.Total = append(x.Total, d.shareOf(&whole))
		}
	}
	x.Pairs = whole.n
	for _, section := range whole.sections {
		if section.sum.sign() > 0 {
			x.Varied++
		}
	}
	return x
}

// squareSum is the sum of n squares.
type squareSum struct {
	n   uint64
	sum exact
}

func (a squareSum) minus(b squareSum) squareSum { return squareSum{a.n - b.n, a.sum.minus(b.sum)} }

// over is the ratio of two mean squares, correctly rounded.
func (a squareSum) over(b squareSum) float64 {
	if a.n == 0 || b.sum.sign() <= 0 {
		return math.NaN()
	}
	return nearest(a.sum.times(exactCount(b.n)).over(b.sum.times(exactCount(a.n))))
}

// A difference has its squares pooled, and by section.
type difference struct {
	squareSum
	sections [Sections]squareSum
}

// newDifference gives an empty one if c is nil.
func newDifference(c *Cross) (d difference) {
	for i := 0; c != nil && i < Sections; i++ {
		section := squareSum{c.sections[i].n, c.sections[i].sums[productAt(0, 0)]}
		d.sections[i], d.n, d.sum = section, d.n+section.n, d.sum.plus(section.sum)
	}
	return d
}

func (d *difference) shareOf(whole *difference) Index {
	without := make([]float64, 0, Sections)
	for i, section := range d.sections {
		if section.n+whole.sections[i].n > 0 {
			without = append(without, d.minus(section).over(whole.minus(whole.sections[i])))
		}
	}
	return Index{d.over(whole.squareSum), Jackknife(without)}
}

// Multiple is the number of standard errors in the half-width of Student's interval.
func (x *Indices) Multiple(goal *pb.Goal) float64 {
	if x.Pairs < 2 {
		return math.NaN()
	}
	return special.StudentQuantile(float64(min(x.Pairs, Sections)-1), alphaOf(goal)/2)
}

// Assess sets the widest of the intervals against the goal's half-width, whatever its
// rule. They are trusted once the metric has varied in every section. One that has
// not varied at all in GiveUpEmpty replications is taken to be constant.
func (x *Indices) Assess(goal *pb.Goal) Assessment {
	n, widest := x.replications, 0.0
	for i := range x.First {
		widest = max(widest, x.First[i].StandardError, x.Total[i].StandardError)
	}
	a := Assessment{HalfWidth: widest * x.Multiple(goal), Wanted: goal.GetSensitivity().GetAbsolute(), ChebyshevRuns: math.NaN()}
	switch excess := a.HalfWidth / a.Wanted; {
	case x.Varied == 0:
		a.Needed, a.Constant = GiveUpEmpty, x.Pairs > 0
		a.Met = a.Constant && n >= a.Needed
		a.TooFine = !a.Constant && n >= a.Needed
	case math.IsNaN(excess):
		a.Needed = 2 * n
	case x.Varied < Sections:
		a.Needed = math.Ceil(n * max(excess*excess, 2))
	default:
		a.Needed, a.Met = math.Ceil(n*excess*excess), a.HalfWidth <= a.Wanted
	}
	return a
}

// AssessIndices gives an assessment for each of the metrics whose indices a goal asks for.
func AssessIndices(goal *pb.Goal, summaries []*Summary) (all []Assessment) {
	asked := goal.GetSensitivity()
	for _, m := range asked.GetMetrics() {
		s := &Summary{}
		if uint64(m) < uint64(len(summaries)) {
			s = summaries[m]
		}
		all = append(all, NewIndices(s, asked.GetInputs()).Assess(goal))
	}
	return all
}

// VerifySensitivity checks what a layout from outside asks of the indices.
func VerifySensitivity(l *pb.Layout) error {
	asked := l.GetGoal().GetSensitivity()
	for _, m := range asked.GetMetrics() {
		if uint64(m) >= uint64(len(l.GetMetrics())) || !(asked.GetAbsolute() > 0) {
			return errors.New("its sensitivity does not match its metrics")
		}
	}
	return nil
}
