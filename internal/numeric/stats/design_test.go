package stats

import (
	"math"
	"testing"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// designedSummary pools n values in two batches, by way of the wire.
func designedSummary(t *testing.T, sampling pb.Sampling, n int, value func(section, point int) float64) *Summary {
	t.Helper()
	xs := make([]float64, n)
	for i := range xs {
		xs[i] = value(i%Sections, i/Sections)
	}
	a, all := NewAccumulator(false).Carry(WithDesign(nil, sampling)), &Summary{}
	for _, cut := range [][2]int{{37, n}, {0, 37}} {
		a.AddFrom(uint64(cut[0]), xs[cut[0]:cut[1]])
		part, err := FromProto(a.Take().Proto())
		if err != nil {
			t.Fatal(err)
		}
		all.Merge(part)
	}
	return all
}

func TestADesignsErrorIsThatOfItsSectionsMeans(t *testing.T) {
	// The sections' means are 0 to 31, whose variance is 88.
	s := designedSummary(t, Sobol, 640, func(section, point int) float64 { return float64(section + 1000*(1-point%2*2)) })
	m, want := Mean{Of: s}, math.Sqrt(88.0/Sections)
	low, high := m.Interval(0.95)
	goal, target := &pb.Goal{Confidence: 0.95, Sampling: Sobol}, &pb.Target{Absolute: 10}
	a := m.Assess(goal, target)
	goal.Rule = pb.Rule_RULE_STUDENT
	for name, pair := range map[string][2]float64{
		"the standard error":     {m.StandardError(), want},
		"half the interval":      {(high - low) / 2, 2.0395134464 * want},
		"Chebyshev's half-width": {a.HalfWidth, want / math.Sqrt(0.05)},
		"Student's half-width":   {m.Assess(goal, target).HalfWidth, 2.0395134464 * want},
		"chebyshev_runs":         {a.ChebyshevRuns, math.Ceil(s.Variance() / 5)},
	} {
		if !(math.Abs(pair[0]-pair[1]) < 1e-8) {
			t.Errorf("%s is %v, want %v", name, pair[0], pair[1])
		}
	}
	if !a.Met {
		t.Error("the target is not met")
	}
}

func TestSectionsThatAgreeByChanceAreNotCertain(t *testing.T) {
	mean := &pb.Estimate{Formula: "2 * s0", Statistics: []*pb.Statistic{{}}}
	for _, step := range []float64{1, 100} {
		s := designedSummary(t, Sobol, 1024, func(_, point int) float64 { return step * float64(point%4/3) })
		// With one section in ten a hit higher, all 32 would still agree 3% of the time.
		unseen := 0.1 * step / 32
		if _, high := (Mean{Of: s}).Interval(0.95); !(high > step/4+unseen && high < step/4+2*unseen) {
			t.Errorf("with steps of %v, the mean reaches %v", step, high)
		}
		if _, high := NewEstimate(mean, []*Summary{s}).Interval(0.95); !(high > 2*(step/4+unseen)) {
			t.Errorf("with steps of %v, the estimate reaches %v", step, high)
		}
	}
}

func TestPairsThatCancelAreCertainButForRounding(t *testing.T) {
	s := designedSummary(t, Antithetic, 128, func(section, point int) float64 { return float64(3 + section*(1-point%2*2)) })
	if low, high := (Mean{Of: s}).Interval(0.95); !(low < 3 && 3 < high && high-low < 1e-13) {
		t.Errorf("the interval is %v to %v", low, high)
	}
}

func TestLooksFallOnADesignsBlocks(t *testing.T) {
	for _, c := range []struct {
		sampling pb.Sampling
		n, want  uint64
	}{
		{Sobol, 0, 64}, {Sobol, 128, 256}, {Sobol, 3008, 4096}, {Sobol, 1 << 63, math.MaxUint64},
		{Antithetic, 127, 128}, {Antithetic, 128, 192}, {Antithetic, 1010, 1024}, {Antithetic, 1024, 1152}, {Independent, 128, 140},
	} {
		if got := NextLook(&pb.Goal{Sampling: c.sampling}, c.n); got != c.want {
			t.Errorf("under %v the look after %d is at %d, want %d", c.sampling, c.n, got, c.want)
		}
	}
}
