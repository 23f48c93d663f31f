package result

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/croupier-sim/croupier/internal/result/resulttest"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

func same(x float64) []float64 { return slices.Repeat([]float64{x}, 100) }

// around gives 100 values with this mean and a standard error of 0.1.
func around(mean float64) []float64 {
	const step = 0.99498743710662 // √0.99
	return slices.Repeat([]float64{mean - step, mean + step}, 50)
}

func contestOf(columns ...[]float64) *pb.Record {
	record := resulttest.Record("x")
	record.Plan.Best = &pb.Best{Metric: "x"}
	for _, values := range columns {
		resulttest.AddPoint(record, met, values)
	}
	return record
}

func TestBest(t *testing.T) {
	for name, c := range map[string]struct {
		columns    [][]float64
		maximize   bool
		point      int
		candidates []int
	}{
		// Student's t with 99 degrees of freedom is 2.158 at 0.05/3.
		"the margin":        {[][]float64{around(5.44), around(5), around(5.42)}, false, 1, []int{1, 2}},
		"the greatest":      {[][]float64{around(4.58), around(4.56), around(5)}, true, 2, []int{0, 2}},
		"a tie":             {[][]float64{around(9), around(5), around(5)}, false, 1, []int{1, 2}},
		"no chance":         {[][]float64{same(100.001), same(100), same(100)}, false, 1, []int{1, 2}},
		"an unseen event":   {[][]float64{same(0), append(same(0), 1), same(1)}, false, 0, []int{0, 1}},
		"an unseen spike":   {[][]float64{same(60), around(61), around(70)}, false, 0, []int{0, 1}},
		"one value a point": {[][]float64{{3}, {2}, {90}}, false, 1, []int{0, 1, 2}},
		"one point":         {[][]float64{around(1)}, false, 0, []int{0}},
	} {
		record := contestOf(c.columns...)
		record.Plan.Best.Maximize = c.maximize
		if b := mustBuild(t, record).Best; *b.Point != c.point || !slices.Equal(b.Candidates, c.candidates) {
			t.Errorf("%s: point %d, candidates %v", name, *b.Point, b.Candidates)
		}
	}
}

func TestUnrankedPoints(t *testing.T) {
	record := contestOf(same(math.NaN()))
	resulttest.AddPoint(record, notMet, around(1))
	resulttest.AddPoint(record, notMet, around(9))
	resulttest.AddPoint(record, running)
	resulttest.AddPoint(record, failed).Failure = &pb.Failure{}
	if b := mustBuild(t, record).Best; b.Point != nil || len(b.Candidates) != 5 {
		t.Errorf("with nothing ranked: %+v", b)
	}
	resulttest.AddPoint(record, met, around(5))
	b := mustBuild(t, record).Best
	want := []Unranked{{0, NoMean}, {1, NotMet}, {2, NotMet}, {3, Running}, {4, Failed}}
	if *b.Point != 5 || !slices.Equal(b.Candidates, []int{0, 1, 3, 4, 5}) || !slices.Equal(b.Unranked, want) {
		t.Errorf("%+v", b)
	}
}

// Equal means are the worst case, and opposed noise the worst correlation.
func TestBestIsKeptWithSharedNoiseAndUnequalCounts(t *testing.T) {
	const trials = 1000
	source, lost := rand.New(rand.NewPCG(1, 2)), 0
	for range trials {
		var up, down []float64
		for range 12 {
			z := source.NormFloat64()
			up, down = append(up, z), append(down, -3*z)
		}
		if mustBuild(t, contestOf(up[:10], down)).Best.Candidates[0] != 0 {
			lost++
		}
	}
	if lost == 0 || lost > trials/20 {
		t.Errorf("lost the best in %d of %d trials", lost, trials)
	}
}

func TestDeltas(t *testing.T) {
	record := contestOf(same(0), append(same(0)[1:], 1))
	record.Plan.Layouts[0].Metrics[0].Delta, record.Plan.Points[0].Baseline = true, true
	points := mustBuild(t, record).Points
	m := points[0].Metrics[0].Value
	if !points[0].Baseline || len(points[0].Warnings) > 0 || m.CILow != 0 || m.CIHigh != 0 || m.HalfWidth != 0 || !*m.Target.Met {
		t.Errorf("baseline: %+v, %+v", points[0], *m)
	}
	near(t, "ci_low", points[1].Metrics[0].Value.CILow, 0.01-0.019842169516, 1e-8)
}

func TestJointIntervals(t *testing.T) {
	record := resulttest.Record("x", "y")
	goal := record.Plan.Layouts[0].Goal
	goal.Confidence, goal.Joint, goal.Targets = 0.9, true, append(goal.Targets, &pb.Target{Metric: 1, Relative: 0.01})
	resulttest.AddPoint(record, met, around(0), around(0))
	near(t, "ci_high", mustBuild(t, record).Points[0].Metrics[0].Value.CIHigh, 0.19842169516, 1e-8)
}

func TestHeavyTailIsSaidOnce(t *testing.T) {
	record := contestOf(resulttest.Values(50000, resulttest.Frechet(1.3, 1)))
	for _, fromModel := range [][]*pb.Warning{nil, {{Code: "heavy_tail", Metric: "x"}}} {
		record.Plan.Points[0].Warnings = fromModel
		if w := mustBuild(t, record).Points[0].Warnings; len(w) != 1 || w[0].Code != "heavy_tail" {
			t.Errorf("warnings %v", w)
		}
	}
}
