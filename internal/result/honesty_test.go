package result

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/croupier-sim/croupier/internal/result/resulttest"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

func drawn(n int, draw func() float64) []float64 {
	return resulttest.Values(n, func(float64) float64 { return draw() })
}

// The rivals' mean is exp(1.5²/2) = 3.08.
func TestBestIsKeptAmongSkewedRivals(t *testing.T) {
	source := rand.New(rand.NewPCG(1, 2))
	for _, sign := range []float64{1, -1} {
		record := contestOf(drawn(100, func() float64 { return sign * (2.9 + source.Float64()/1000) }))
		record.Plan.Best.Maximize = sign < 0
		for range 99 {
			resulttest.AddPoint(record, met, drawn(100, func() float64 { return sign * math.Exp(1.5*source.NormFloat64()) }))
		}
		r := mustBuild(t, record)
		if r.Best.Candidates[0] != 0 || !r.Points[*r.Best.Point].Warns(Skewed, "x") || !strings.Contains(r.BestCaveat(), "skewed") {
			t.Errorf("candidates %v, warnings %v", r.Best.Candidates, r.Points[*r.Best.Point].Warnings)
		}
	}
}

func TestSkewedPointIsRuledOutOnlyFromItsShortSide(t *testing.T) {
	for sign, want := range map[float64][]int{1: {0}, -1: {0, 1}} {
		r := mustBuild(t, contestOf(around(1), resulttest.Values(100, func(p float64) float64 { return 20 - sign*math.Log(p) })))
		if !slices.Equal(r.Best.Candidates, want) || r.Points[1].Warns(Skewed, "x") != (sign < 0) {
			t.Errorf("tail %v: candidates %v, warnings %v", sign, r.Best.Candidates, r.Points[1].Warnings)
		}
	}
}

func TestFewNormalValuesAreSeldomCalledSkewed(t *testing.T) {
	const trials = 500
	source, blunt := rand.New(rand.NewPCG(5, 6)), 0
	for range trials {
		far := drawn(20, func() float64 { return 9 + source.NormFloat64() })
		if len(mustBuild(t, contestOf(drawn(20, source.NormFloat64), far)).Best.Candidates) > 1 {
			blunt++
		}
	}
	if blunt > trials/25 {
		t.Errorf("kept a far worse point in %d of %d trials", blunt, trials)
	}
}

func TestConstantBeyondTargets(t *testing.T) {
	wobbly := append(same(-20)[1:], -20+1e-13)
	for name, c := range map[string]struct {
		values []float64
		change func(*pb.Plan, *pb.Metric)
		want   bool
	}{
		"an output":        {same(0), func(_ *pb.Plan, m *pb.Metric) { m.Name, m.Headline = "y", true }, true},
		"a member's":       {same(0), func(_ *pb.Plan, m *pb.Metric) { m.Name, m.Headline = "y.final", true }, false},
		"derived":          {same(3), func(_ *pb.Plan, m *pb.Metric) { m.Derived = true }, true},
		"a kind's measure": {same(0), func(*pb.Plan, *pb.Metric) {}, false},
		"a kind's headline": {same(0), func(p *pb.Plan, m *pb.Metric) {
			m.Name, m.Headline, p.Guide = "y", true, &pb.Guide{Groups: []*pb.Group{{Key: "share"}}}
		}, false},
		"a closed form": {same(3), func(p *pb.Plan, m *pb.Metric) {
			m.Name, m.Headline, p.Points[0].Exact = "y", true, map[string]float64{"y": 3}
		}, false},
		"best's":         {same(3), func(p *pb.Plan, m *pb.Metric) { p.Best = &pb.Best{Metric: m.Name} }, true},
		"a delta":        {wobbly, func(_ *pb.Plan, m *pb.Metric) { m.Delta = true }, true},
		"a small change": {append(same(-20)[1:], -20+1e-8), func(_ *pb.Plan, m *pb.Metric) { m.Delta = true }, false},
		"a baseline":     {same(0), func(p *pb.Plan, m *pb.Metric) { m.Delta, p.Points[0].Baseline = true, true }, false},
	} {
		record := resulttest.Record("x", "x.delta")
		resulttest.AddPoint(record, met, around(1000), c.values)
		metric := record.Plan.Layouts[0].Metrics[1]
		c.change(record.Plan, metric)
		if p := mustBuild(t, record).Points[0]; p.Warns(Constant, metric.Name) != c.want || len(p.Warnings) > 1 {
			t.Errorf("%s: %v", name, p.Warnings)
		}
	}
}

func TestGivingUpIsExplained(t *testing.T) {
	for most, want := range map[uint64]bool{7100: false, 1e8: true} {
		record := resulttest.Record("x")
		record.Plan.Layouts[0].Goal.Max = most
		resulttest.AddPoint(record, notMet, drawn(7100, math.NaN))
		if p := mustBuild(t, record).Points[0]; p.Warns("given_up", "x") != want {
			t.Errorf("max %d: %v", most, p.Warnings)
		}
	}
}

func TestQuantilesBeyondTheSampleAreNoted(t *testing.T) {
	for n, want := range map[int]string{99: "at 1%, 99%, 99.9%;", 100: "at 99.9%;", 999: "at 99.9%;", 1000: ""} {
		m, _ := only(t, met, resulttest.Values(n, math.Exp))
		if !strings.Contains(m.Note, want) || (m.Note == "") != (want == "") {
			t.Errorf("%d values: %q", n, m.Note)
		}
	}
}

func TestEffectsOfNoise(t *testing.T) {
	const trials = 200
	source := rand.New(rand.NewPCG(7, 8))
	for name, c := range map[string]struct {
		slope       float64
		common      bool
		least, most int
	}{
		"noise":                  {0, false, 0, trials / 25},
		"an effect":              {0.2, false, trials, trials},
		"a shift of equal noise": {1e-4, true, trials, trials},
	} {
		shown := 0
		for range trials {
			record, noise := resulttest.Record("x"), drawn(100, source.NormFloat64)
			record.Plan.Grid, record.Plan.Independent = []*pb.Axis{{Param: "a", Size: 3}, {Param: "b", Size: 2}}, !c.common
			for i := range 6 {
				if !c.common {
					noise = drawn(100, source.NormFloat64)
				}
				values := slices.Clone(noise)
				for j := range values {
					values[j] += c.slope * float64(i)
				}
				resulttest.AddPoint(record, met, values)
			}
			shares, found := mustBuild(t, record).RealEffects().Get("x")
			if !found {
				t.Fatalf("%s: no entry", name)
			}
			shown += min(len(shares), 1)
		}
		if shown < c.least || shown > c.most {
			t.Errorf("%s: shares in %d of %d trials", name, shown, trials)
		}
	}
}
