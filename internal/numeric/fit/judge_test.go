package fit

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

func drawn(r *rand.Rand, n int, draw func(*rand.Rand) float64) Sample {
	values := make([]float64, n)
	for i := range values {
		values[i] = draw(r)
	}
	return NewSample(values)
}

func judged(t *testing.T, s Sample, family string) Judgement {
	t.Helper()
	f, err := s.Estimate(family)
	if err != nil {
		t.Fatal(err)
	}
	return s.Judge(f, false)
}

func chosen(s Sample) Judgement {
	fits, _ := s.Rank()
	return s.Choose(fits, func(f *Fit) Judgement { return s.Judge(f, false) })
}

func TestStep(t *testing.T) {
	for want, write := range map[float64]func(float64) float64{
		0:        func(x float64) float64 { return x },
		1:        math.Floor,
		5:        func(x float64) float64 { return 5 * math.Round(x/5) },
		0.1:      func(x float64) float64 { return 1e6 + math.Round(x)/10 },
		1.0 / 60: func(x float64) float64 { return math.Round(math.Round(x)/60*1000) / 1000 },
	} {
		s := drawn(rand.New(rand.NewPCG(1, 2)), 300, func(r *rand.Rand) float64 { return write(30 + 8*r.NormFloat64()) })
		if math.Abs(s.Step()-want) > want/500 {
			t.Errorf("the step is %v, want %v", s.Step(), want)
		}
	}
}

func TestRoundingIsNoFault(t *testing.T) {
	const samples = 60
	for family, draw := range map[string]func(*rand.Rand) float64{
		"exponential": func(r *rand.Rand) float64 { return math.Floor(3 * r.ExpFloat64()) },
		"normal":      func(r *rand.Rand) float64 { return math.Round(12 + 1.5*r.NormFloat64()) },
		"weibull":     func(r *rand.Rand) float64 { return math.Round(4 * r.ExpFloat64()) },
		"uniform":     func(r *rand.Rand) float64 { return math.Ceil(9 * r.Float64()) },
		"pareto":      func(r *rand.Rand) float64 { return math.Round(7.2 * math.Exp(r.ExpFloat64()/3)) },
	} {
		r, faulted, meanP := rand.New(rand.NewPCG(3, 4)), 0, 0.0
		for range samples {
			j := judged(t, drawn(r, 200, draw), family)
			if j.Rejected() || j.Doubt != "" {
				faulted++
			}
			meanP += j.ChiSquare.P / samples
		}
		// At 4%, more than 9 of 60 has a chance of 1 in 10,000. A true p is uniform.
		if faulted > 9 || math.Abs(meanP-0.5) > 0.15 {
			t.Errorf("%s: %d of %d are faulted, and the mean chi-square p is %.2f", family, faulted, samples, meanP)
		}
	}
}

func TestRoundingHidesNoFault(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	skewed := drawn(r, 300, func(r *rand.Rand) float64 { return math.Round(math.Exp(2 + 0.6*r.NormFloat64())) })
	if j := judged(t, skewed, "normal"); !j.ChiSquare.Rejects(0.001) || !j.KS.Rejects(0.001) {
		t.Errorf("rounded lognormals pass as normal: %+v", j)
	}
	even := drawn(r, 300, func(r *rand.Rand) float64 { return math.Round(20 + 2*r.NormFloat64()) })
	if j := judged(t, NewSample(append(even.Values, 900)), "normal"); !j.Rejected() {
		t.Errorf("a fit that an outlier has spoilt passes: %+v", j)
	}
}

func TestZerosOfRounding(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 8))
	f := judged(t, drawn(r, 20000, func(r *rand.Rand) float64 { return math.Round(2 * r.ExpFloat64()) }), "gamma")
	if math.Abs(f.Values[0]-1) > 0.05 || math.Abs(f.Values[1]-2) > 0.1 {
		t.Errorf("the shape and scale are %v, want 1 and 2", f.Values)
	}
	outages := drawn(r, 200, func(r *rand.Rand) float64 { return float64(r.IntN(2) * (50 + r.IntN(9))) })
	if _, err := outages.Estimate("gamma"); err == nil {
		t.Error("zeros far from the other values were put down to rounding")
	}
}

func TestEndsGetNoFavour(t *testing.T) {
	uniforms := func(draw func(*rand.Rand) float64, n int) (count int) {
		r := rand.New(rand.NewPCG(9, 10))
		for range 200 {
			if chosen(drawn(r, n, draw)).Family == "uniform" {
				count++
			}
		}
		return count
	}
	wrong := uniforms(func(r *rand.Rand) float64 { return math.Exp(0.3 * r.NormFloat64()) }, 20)
	right := uniforms(func(r *rand.Rand) float64 { return 1 + r.Float64() }, 50)
	if wrong > 16 || right < 160 {
		t.Errorf("of 200 samples each, %d lognormal and %d uniform ones are taken for uniform", wrong, right)
	}
}

func TestUnseenTails(t *testing.T) {
	r, silent := rand.New(rand.NewPCG(11, 12)), 0
	for range 60 {
		j := chosen(drawn(r, 50, func(r *rand.Rand) float64 { return 5 + 3*r.ExpFloat64() }))
		if j.Variance() > 2*9 && j.Doubt == "" && !j.Rejected() {
			silent++
		}
	}
	if silent > 6 {
		t.Errorf("%d of 60 shifted exponentials get over twice their variance, and no warning", silent)
	}
	if j := chosen(drawn(r, 1000, func(r *rand.Rand) float64 { return math.Exp(r.ExpFloat64() / 1.5) })); j.Family != "pareto" || j.Doubt != "" {
		t.Errorf("a true power law gave %+v", j)
	}
	narrow := drawn(r, 14, func(r *rand.Rand) float64 { return 10 + r.Float64() })
	if j := judged(t, narrow, "exponential"); !strings.Contains(j.Doubt, "variance") {
		t.Errorf("an exponential fit to values from 10 to 11 gave %+v", j)
	}
}
