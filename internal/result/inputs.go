package result

import (
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/croupier-sim/croupier/internal/numeric/special"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// warnOfInputs weighs the plan's doubts about a point's inputs against its count
// and its intervals. The point has all its metrics and estimates, in the layout's order.
func (p *Point) warnOfInputs(doubts []*pb.InputDoubt, planned *pb.PlannedPoint, l layout) error {
	mismatch := func() error { return errors.New("its inputs do not match the plan") }
	chances := planned.GetChances()
	for _, index := range planned.GetInputDoubts() {
		if uint64(index) >= uint64(len(doubts)) {
			return mismatch()
		}
		d, chance := doubts[index], 0.0
		if d.GetN() == 0 {
			if len(chances) == 0 {
				return mismatch()
			}
			chance, chances = chances[0], chances[1:]
		}
		for _, i := range d.GetMetrics() {
			if uint64(i) >= uint64(len(p.Metrics)+len(p.Estimates)) {
				return mismatch()
			}
			name, m, target := p.doubted(int(i), l)
			var code, message string
			switch {
			case m.N < 2: // It claims no interval.
			case d.GetN() > 1 && planned.GetLeastSample() == 0: // Otherwise the data interval says it better.
				code, message = "fitted_inputs", p.looseSample(d, name, m)
			case d.GetN() == 0 && !allowsForUnseen(l.GetGoal(), target, d, m):
				code, message = "rare_input", p.rareOutcome(d, chance, name, l.GetGoal())
			}
			if message != "" {
				p.Warnings = append(p.Warnings, Warning{Code: code, Metric: new(name), Message: message})
			}
		}
	}
	return nil
}

// doubted returns a metric, or past those an estimate. That is given the variance of
// values whose mean would have its standard error.
func (p *Point) doubted(i int, l layout) (name string, m *Metric, target *pb.Target) {
	if i < len(p.Metrics) {
		return p.Metrics[i].Name, p.Metrics[i].Value, l.targets[i]
	}
	e := p.Estimates[i-len(p.Metrics)]
	m = e.Value.figure()
	m.N, m.Variance = p.Replications, e.Value.StandardError*e.Value.StandardError*Number(p.Replications)
	return e.Name, m, nil
}

// looseSample says that a sample fixes its mean less closely than a metric claims
// to be known, or is "". The claim is the rule's half-width if a precision was asked.
func (p *Point) looseSample(d *pb.InputDoubt, name string, m *Metric) string {
	claimed := float64(m.CIHigh-m.CILow) / 2
	if m.Target != nil && m.Target.Met != nil {
		claimed = max(claimed, float64(m.HalfWidth))
	}
	n, size := float64(d.GetN()), math.Abs(float64(m.Mean))
	perSD := special.StudentQuantile(n-1, (1-p.Confidence)/2) / math.Sqrt(n)
	allowed := perSD * d.GetSd() / math.Abs(d.GetMean())
	loose := allowed*size > claimed
	if d.GetOnce() {
		// One draw moves the metric by no more than the metric's own spread, so that
		// bounds the sample's effect. It alone can judge a mean near 0.
		loose = (loose || size <= claimed) && perSD*math.Sqrt(float64(m.Variance)) > claimed
	}
	if !loose {
		return ""
	}
	return fmt.Sprintf("%s is given to %s, but rests on the %d values of %s, which fix their own mean only to %s; "+
		"the interval leaves that out, so add data_uncertainty: true for one that does not, or measure more values",
		name, margin(claimed, size), d.GetN(), d.GetName(), margin(perSD*d.GetSd(), d.GetMean()))
}

// margin gives a half-width as a share of its mean, unless it is the greater.
func margin(half, mean float64) string {
	if half >= math.Abs(mean) {
		return fmt.Sprintf("±%v", rounded(half))
	}
	return fmt.Sprintf("±%v%%", rounded(100*half/math.Abs(mean)))
}

// rounded keeps two significant digits.
func rounded(x float64) float64 {
	y, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', 1, 64), 64)
	return y
}

// allowsForUnseen reports whether a metric's precision holds even if an outcome is
// missed: by its bounds, by a known sd, or as the share of times a comparison held.
func allowsForUnseen(goal *pb.Goal, t *pb.Target, d *pb.InputDoubt, m *Metric) bool {
	share := d.GetCompared() && !m.Delta && (m.Min == 0 || m.Min == 1) && (m.Max == 0 || m.Max == 1)
	return share || t.GetSd() > 0 || goal.GetRule() == pb.Rule_RULE_BERNSTEIN && t.GetBounds() != nil
}

// rareOutcome says that the point's replications miss an outcome more often than
// its confidence allows, or is "". A shard is judged by the whole study's count.
func (p *Point) rareOutcome(d *pb.InputDoubt, chance float64, name string, goal *pb.Goal) string {
	count := max(p.Replications, goal.GetReplications())
	needed := math.Ceil(math.Log(1-p.Confidence) / math.Log1p(-chance))
	if !(float64(count) < needed) {
		return ""
	}
	remedy := fmt.Sprintf("to meet it, set min: %.0f under precision", needed)
	switch {
	case needed > 1<<53:
		remedy = "no count would meet it, so run that case as a study of its own"
	case goal.GetReplications() > 0:
		remedy = fmt.Sprintf("to meet it, run %.0f replications, or set min: %.0[1]f under precision", needed)
	}
	return fmt.Sprintf("%s depends on the input %s, which has an outcome of probability %v that %d replications miss %v%% of the time; %s",
		name, d.GetName(), rounded(chance), count, rounded(100*math.Exp(float64(count)*math.Log1p(-chance))), remedy)
}
