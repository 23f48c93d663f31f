package result

import (
	"slices"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/internal/result/resulttest"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// doubted is a point of n values, with a mean of centre and a deviation of about 1.
func doubted(d *pb.InputDoubt, n int, centre float64, chances ...float64) *pb.Record {
	record := resulttest.Record("y")
	resulttest.AddPoint(record, met, slices.Repeat([]float64{centre - 1, centre + 1}, n/2))
	d.Name, d.Metrics = "x", []uint32{0}
	record.Plan.InputDoubts = []*pb.InputDoubt{d}
	record.Plan.Points[0].InputDoubts, record.Plan.Points[0].Chances = []uint32{0}, chances
	return record
}

func TestInputWarnings(t *testing.T) {
	sample := func(n uint64, mean float64, once bool) *pb.InputDoubt {
		return &pb.InputDoubt{N: n, Mean: mean, Sd: 1, Once: once}
	}
	knownSD := doubted(&pb.InputDoubt{}, 100, 5, 0.002)
	knownSD.Plan.Layouts[0].Goal.Targets[0].Sd = 5
	for name, c := range map[string]struct {
		record *pb.Record
		want   string
	}{
		// Student's quantile at 49 degrees of freedom is 2.0096, over √50.
		"few values":     {doubted(sample(50, 1, true), 10000, 1), "fitted_inputs: y is given to ±4.5%, but rests on the 50 values of x, which fix their own mean only to ±28%"},
		"a mean of 0":    {doubted(sample(50, 0, true), 10000, 0), "only to ±0.28;"},
		"many values":    {doubted(sample(5000, 1, true), 10000, 1), ""},
		"a large offset": {doubted(sample(50, 1, true), 100, 1000), ""},
		"drawn often":    {doubted(sample(50, 1, false), 100, 1000), "±28%"},
		// 0.998 to the power 100 is 0.819, and first falls below 0.05 at the power 1,497.
		"a rare outcome":   {doubted(&pb.InputDoubt{}, 100, 5, 0.002), "0.002 that 100 replications miss 82% of the time; to meet it, set min: 1497 "},
		"nearly enough":    {doubted(&pb.InputDoubt{}, 1496, 5, 0.002), "rare_input"},
		"enough":           {doubted(&pb.InputDoubt{}, 1498, 5, 0.002), ""},
		"beyond any count": {doubted(&pb.InputDoubt{}, 100, 5, 1e-300), "no count would"},
		"a known sd":       {knownSD, ""},
	} {
		got := ""
		for _, w := range mustBuild(t, c.record).Points[0].Warnings {
			if w.Code == "fitted_inputs" || w.Code == "rare_input" {
				got += w.Code + ": " + w.Message
			}
		}
		if !strings.Contains(got, c.want) || c.want == "" && got != "" {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestDamagedDoubtsAreRefused(t *testing.T) {
	for name, damage := range map[string]func(*pb.Plan){
		"no such doubt":  func(p *pb.Plan) { p.InputDoubts = nil },
		"no chance":      func(p *pb.Plan) { p.Points[0].Chances = nil },
		"no such metric": func(p *pb.Plan) { p.InputDoubts[0].Metrics[0] = 1 },
	} {
		record := doubted(&pb.InputDoubt{}, 100, 5, 0.002)
		damage(record.Plan)
		if _, err := Build(record); err == nil {
			t.Errorf("%s: accepted", name)
		}
	}
}
