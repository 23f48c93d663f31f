package stats

import (
	"math"
	"math/big"
	"math/rand/v2"
	"strconv"
	"testing"

	"google.golang.org/protobuf/proto"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// controlledOf pools y on the controls, in batches of the given size, last first, each by way of its encoding.
func controlledOf(t *testing.T, batch int, y []float64, means []float64, controls ...[]float64) (*Estimate, *Summary) {
	t.Helper()
	s := &pb.Statistic{Function: pb.Function_FUNCTION_CONTROLLED}
	for i, mean := range means {
		s.Controls = append(s.Controls, &pb.Control{Metric: uint32(i + 1), Name: strconv.Itoa(i), Mean: mean})
	}
	carry, all := Require(nil, s, 0), &Summary{}
	a := NewAccumulator(true).Carry(carry)
	for end := len(y); end > 0; end -= batch {
		first := max(end-batch, 0)
		var columns [][]float64
		for _, c := range controls {
			columns = append(columns, c[first:end])
		}
		a.AddFrom(uint64(first), y[first:end])
		a.Cross(ControlColumns(s)...).AddFrom(uint64(first), end-first, append(columns, y[first:end])...)
		part, err := FromProto(a.Take().Proto())
		if err == nil {
			err = part.Carries(carry, uint64(first), uint64(end-first))
		}
		if err != nil {
			t.Fatal(err)
		}
		all.Merge(part)
	}
	return NewEstimate(&pb.Estimate{Formula: StatisticName(0), Statistics: []*pb.Statistic{s}}, []*Summary{all}), all
}

func columnOf(n int, value func(i int) float64) []float64 {
	column := make([]float64, n)
	for i := range column {
		column[i] = value(i)
	}
	return column
}

func normalColumn(n int, seed uint64) []float64 {
	r := rand.New(rand.NewPCG(seed, 1))
	return columnOf(n, func(int) float64 { return r.NormFloat64() })
}

func TestCrossSumsAreExactInAnyBatches(t *testing.T) {
	const n = 9000
	r := rand.New(rand.NewPCG(1, 2))
	for _, spread := range []int{1, 30, 2000} {
		wild := func(int) float64 { return math.Ldexp(r.NormFloat64(), r.IntN(spread)-spread/2) }
		x, y := columnOf(n, wild), columnOf(n, wild)
		x[5], y[77], x[100] = math.NaN(), math.Inf(1), 0
		want := new(big.Float).SetPrec(5000)
		for i := range n {
			if isFinite(x[i]) && isFinite(y[i]) {
				want.Add(want, new(big.Float).SetPrec(106).Mul(big.NewFloat(x[i]), big.NewFloat(y[i])))
			}
		}
		_, whole := controlledOf(t, n, y, []float64{0}, x)
		pooled := whole.Cross("0", "").Pooled()
		sum := pooled.sums[productAt(0, 1)]
		if got := new(big.Float).SetInt(sum.mantissa); got.SetMantExp(got, sum.exponent).Cmp(want) != 0 || pooled.N() != n-2 {
			t.Errorf("spread %d: %d products add up to %g, want %g", spread, pooled.N(), got, want)
		}
		if _, parts := controlledOf(t, 333, y, []float64{0}, x); !proto.Equal(parts.Proto(), whole.Proto()) {
			t.Errorf("spread %d: the batches change the sums", spread)
		}
	}
}

func TestAControlledMeanIsTheLeastSquaresLineAtTheTrueMean(t *testing.T) {
	const n = 640
	x, noise := normalColumn(n, 1), normalColumn(n, 2)
	y := columnOf(n, func(i int) float64 { return 7 + 3*x[i] + noise[i] })
	line := func(leftOut int) float64 {
		var count, sx, sy, sxx, sxy float64
		for i := range n {
			if i%Sections != leftOut {
				count, sx, sy, sxx, sxy = count+1, sx+x[i], sy+y[i], sxx+x[i]*x[i], sxy+x[i]*y[i]
			}
		}
		return sy/count - (count*sxy-sx*sy)/(count*sxx-sx*sx)*sx/count
	}
	e, _ := controlledOf(t, n, y, []float64{0}, x)
	if want := Jackknife(columnOf(Sections, line)); math.Abs(e.Value()-line(-1)) > 1e-12 || math.Abs(e.StandardError()-want) > 1e-12 {
		t.Errorf("got %v ± %v, want %v ± %v", e.Value(), e.StandardError(), line(-1), want)
	}
	// The control leaves a tenth of the variance.
	if gain := e.Worth() / n; gain < 5 || gain > 20 {
		t.Errorf("the gain is %v, want about 10", gain)
	}

	shifted := func(c []float64, scale, by float64) []float64 {
		return columnOf(n, func(i int) float64 { return scale*c[i] + by })
	}
	for name, c := range map[string]struct {
		means    []float64
		controls [][]float64
	}{
		"offset":    {[]float64{1e11}, [][]float64{shifted(x, 1, 1e11)}},
		"huge":      {[]float64{0}, [][]float64{shifted(x, 1e200, 0)}},
		"tiny":      {[]float64{0}, [][]float64{shifted(x, 1e-200, 0)}},
		"collinear": {[]float64{0, 0.333333}, [][]float64{x, shifted(x, 0.1, 1.0/3)}},
		"constant":  {[]float64{4, 0}, [][]float64{shifted(x, 0, 4), x}},
	} {
		got, _ := controlledOf(t, n, y, c.means, c.controls...)
		if !(math.Abs(got.Value()-e.Value()) < 1e-5 && math.Abs(got.StandardError()-e.StandardError()) < 1e-5) || got.Contradictions() != nil {
			t.Errorf("%s: got %v ± %v and %v, want %v ± %v", name, got.Value(), got.StandardError(), got.Contradictions(), e.Value(), e.StandardError())
		}
	}

	both, _ := controlledOf(t, n, y, []float64{0, 0}, x, columnOf(n, func(i int) float64 { return x[i] + noise[i] }))
	if math.Abs(both.Value()-7) > 1e-14 || !both.Explained() || e.Explained() {
		t.Errorf("two controls that span the metric give %v, want 7 and nothing left", both.Value())
	}
}

func TestAContradictedControlIsNeverMet(t *testing.T) {
	const n = 4096
	x, noise := normalColumn(n, 3), normalColumn(n, 4)
	y := columnOf(n, func(i int) float64 { return 7 + x[i] + noise[i] })
	for stated, right := range map[float64]bool{0: true, 0.2: false} {
		e, _ := controlledOf(t, n, y, []float64{stated}, x)
		a := e.Assess(&pb.Goal{Confidence: 0.95}, &pb.Target{Relative: 0.1})
		if a.Met != right || a.Refuted == right || (e.Contradictions() == nil) != right {
			t.Errorf("a stated mean of %v gives %+v", stated, a)
		}
	}
}

func TestDamagedCrossSumsAreRefused(t *testing.T) {
	_, s := controlledOf(t, 64, normalColumn(64, 1), []float64{0}, normalColumn(64, 2))
	for name, damage := range map[string]func(*pb.CrossSums){
		"short":    func(c *pb.CrossSums) { c.Sums = c.GetSums()[1:] },
		"too many": func(c *pb.CrossSums) { c.Counts[0] += 64 },
		"negative": func(c *pb.CrossSums) { c.Sums[productAt(0, 0)].Negative = true },
	} {
		p := s.Proto()
		damage(p.GetCrosses()[0])
		if _, err := FromProto(p); err == nil {
			t.Errorf("%s: no error", name)
		}
	}
}
