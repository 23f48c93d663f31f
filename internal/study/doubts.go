package study

import (
	"math"
	"slices"

	"github.com/croupier-sim/croupier/engine"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/distspec"
	"github.com/croupier-sim/croupier/internal/input/spec"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// mostRare is the greatest probability that counts as rare.
const mostRare = 0.05

// A doubt is an input that may make a metric less certain than it looks. It has
// a sample or a chance, never both.
type doubt struct {
	name string
	// n, mean and sd are those of the sample that the input rests on.
	n        int
	mean, sd float64
	// chance is the probability of a rare outcome.
	chance         float64
	once, compared bool
	// reach says which of the point's metrics, and then of its estimates, depend on the input.
	reach []bool
}

// gravity orders doubts of one sort: the loosest mean, or the rarest outcome, has most.
func (d *doubt) gravity() float64 {
	if d.n == 0 {
		return -d.chance
	}
	return d.sd / math.Abs(d.mean) / math.Sqrt(float64(d.n))
}

// hear collects the distributions that the model reads.
func (p *point) hear(fact any) {
	if input, ok := fact.(distspec.Input); ok {
		p.inputs = append(p.inputs, input)
	}
	if drawn, ok := fact.(engine.Factors); ok {
		p.drawn = drawn
	}
}

// doubts lists those of a point's own model. An outcome can be called rare only
// under the key "inputs", since anything else may be drawn many times a replication.
func (s *Study) doubts(p *point) (doubts []doubt) {
	analyst, _ := p.model.(engine.Analyst)
	placed := map[*distspec.Sample]bool{}
	addSample := func(sample *distspec.Sample, once bool, inputs ...int) {
		placed[sample] = true
		if mean, sd := distspec.Moments(sample, s.params.defaults); sd > 0 && sd <= math.MaxFloat64 {
			doubts = append(doubts, doubt{name: sample.String(), n: len(sample.Values), mean: mean, sd: sd, once: once, reach: p.reach(analyst, inputs)})
		}
	}
	entries, _ := s.root.Get("model").Get("inputs").Entries()
	heard := make(map[*spec.Node]int, len(entries))
	for i, input := range p.inputs {
		heard[input.Node] = i // A model may be built again, and the last reading stands.
	}
	draws := map[*distspec.Sample]int{}
	for _, e := range entries {
		if j, ok := heard[e.Value]; ok && p.inputs[j].Sample != nil {
			draws[p.inputs[j].Sample]++
		}
	}
	for i, e := range entries {
		j, ok := heard[e.Value]
		if !ok {
			continue
		}
		input := p.inputs[j]
		if input.Sample != nil {
			addSample(input.Sample, draws[input.Sample] == 1, i)
		}
		if chance, compared := rareOutcome(input, analyst, i); chance <= mostRare {
			doubts = append(doubts, doubt{name: e.Name, chance: chance, once: true, compared: compared, reach: p.reach(analyst, []int{i})})
		}
	}
	for _, input := range p.inputs {
		if input.Sample != nil && !placed[input.Sample] {
			addSample(input.Sample, false)
		}
	}
	for _, v := range p.fits[:p.ownFits] {
		if !placed[v.Sample] {
			addSample(v.Sample, false)
		}
	}
	return doubts
}

// rareOutcome also takes a uniform that is compared with a constant, as in u < 1e-5,
// for a coin. With other families a far threshold is more often a harmless guard.
func rareOutcome(input distspec.Input, analyst engine.Analyst, index int) (chance float64, compared bool) {
	if analyst == nil || !input.Node.Get("dist").Is("uniform") {
		return random.RareOutcome(input.Law), false
	}
	chance = 1
	for _, x := range analyst.Thresholds(index) {
		if below := input.Law.CDF(x); below > 0 && below < 1 {
			chance = min(chance, below, 1-below)
		}
	}
	return chance, true
}

// reach says which of the model's and the derived metrics depend on the inputs.
// With no inputs named, or no analyst, all the model's are taken to.
func (p *point) reach(analyst engine.Analyst, inputs []int) []bool {
	reach := slices.Repeat([]bool{true}, p.own)
	if analyst != nil && len(inputs) > 0 {
		reach = analyst.Reach(inputs...)
	}
	if p.deriver == nil {
		return reach
	}
	var metrics []int
	for i, reached := range reach {
		if reached {
			metrics = append(metrics, i)
		}
	}
	return append(reach, p.deriver.Reach(metrics...)...)
}

// pairedDoubts extends the doubts to the deltas, which rest on the baseline too, and to the estimates.
func (s *Study) pairedDoubts(p *point) []doubt {
	doubts, l := s.doubts(p), &p.layout
	for i := range doubts {
		d := &doubts[i]
		for _, delta := range p.deltas {
			d.reach = append(d.reach, !p.baseline && d.reach[delta.Metric])
		}
		d.reachEstimates(l, func(s statistic) bool { return !s.baseline && d.reach[s.metric] })
	}
	if p.against == nil {
		return doubts
	}
	for _, d := range s.doubts(p.against) {
		reach := make([]bool, p.own+p.derived)
		for _, delta := range p.deltas {
			reach = append(reach, d.reach[delta.Baseline])
		}
		if d.n == 0 {
			d.name += " in the baseline"
		}
		theirs := d.reach
		d.reach = reach
		d.reachEstimates(l, func(s statistic) bool {
			if s.baseline {
				return theirs[p.against.layout.index(l.metrics[s.metric].name)]
			}
			return reach[s.metric]
		})
		doubts = append(doubts, d)
	}
	return doubts
}

// reachEstimates extends a reach that covers all the metrics. An outcome so rare
// as to be missed hardly moves a quantile, which has many values beyond it.
func (d *doubt) reachEstimates(l *layout, reaches func(statistic) bool) {
	for _, e := range l.estimates {
		d.reach = append(d.reach, slices.ContainsFunc(e.statistics, func(s statistic) bool {
			return reaches(s) && (d.n > 0 || s.function != pb.Function_FUNCTION_QUANTILE)
		}))
	}
}
