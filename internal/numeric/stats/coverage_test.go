package stats

import (
	"flag"
	"math"
	"math/rand/v2"
	"testing"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

var trials = flag.Int("trials", 60, "how many intervals of each estimate to try")

// autoregressive pools replications of 200 standard normal values, each correlated 0.95 with the last.
func autoregressive(r *rand.Rand, e *pb.Estimate) *Estimate {
	a := NewAccumulator(false).Carry(Require(nil, e.GetStatistics()[0], LightTails))
	xs := make([]float64, 200)
	for replication := range uint64(256) {
		x := r.NormFloat64()
		for i := range xs {
			xs[i], x = x, 0.95*x+math.Sqrt(1-0.95*0.95)*r.NormFloat64()
		}
		a.AddWithin(replication, xs)
	}
	return NewEstimate(e, []*Summary{a.Take()})
}

// An interval must hold the truth about as often as it says, and be about as wide as the errors are.
func TestEstimatesCoverTheTruth(t *testing.T) {
	of := func(e *pb.Estimate, from source, n int) func(*rand.Rand) *Estimate {
		return func(r *rand.Rand) *Estimate { return estimated(e, drawn(r, from, n)) }
	}
	paired := func(noise float64) func(*rand.Rand) *Estimate {
		e := &pb.Estimate{Formula: "s0 - s1", Statistics: []*pb.Statistic{{Function: quantileOf, Level: 0.9}, {Function: quantileOf, Level: 0.9, Metric: 1}}}
		return func(r *rand.Rand) *Estimate {
			xs := drawn(r, (*rand.Rand).NormFloat64, 2048)
			ys := make([]float64, len(xs))
			for i, x := range xs {
				ys[i] = 1.5 * (x*math.Sqrt(1-noise*noise) + noise*r.NormFloat64())
			}
			return estimated(e, ys, xs)
		}
	}
	const z90, z95 = 1.2815515655446004, 1.6448536269514722
	shortfall := math.Exp(-z95*z95/2) / math.Sqrt(2*math.Pi) / 0.05
	for name, c := range map[string]struct {
		run   func(*rand.Rand) *Estimate
		truth float64
	}{
		"quantile":            {of(single(quantileOf, 0.95), lognormal(1), 4096), math.Exp(z95)},
		"tail mean":           {of(single(tailMeanOf, 0.95), lognormal(1), 4096), math.Exp(0.5) * math.Erfc((z95-1)/math.Sqrt2) / 2 / 0.05},
		"lower tail mean":     {of(single(tailMeanOf, 0.05), awkward["signed"], 4096), -shortfall},
		"offset quantile":     {of(single(quantileOf, 0.1), func(r *rand.Rand) float64 { return 1e9 + r.NormFloat64() }, 2048), 1e9 - z90},
		"sd":                  {of(single(sdOf, 0), (*rand.Rand).ExpFloat64, 1024), 1},
		"clustered quantile":  {func(r *rand.Rand) *Estimate { return autoregressive(r, single(quantileOf, 0.95)) }, z95},
		"clustered tail mean": {func(r *rand.Rand) *Estimate { return autoregressive(r, single(tailMeanOf, 0.95)) }, shortfall},
		"scaled quantile":     {paired(0), z90 / 2},
		"paired quantile":     {paired(0.3), z90 / 2},
		"ratio": {func(r *rand.Rand) *Estimate {
			return estimated(ratio, drawn(r, (*rand.Rand).ExpFloat64, 128), drawn(r, (*rand.Rand).Float64, 128))
		}, 2},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r, n := rand.New(rand.NewPCG(11, 12)), float64(*trials)
			var covered, errors, claimed float64
			for range *trials {
				e := c.run(r)
				if low, high := e.Interval(0.95); low <= c.truth && c.truth <= high {
					covered++
				}
				errors, claimed = errors+math.Pow(e.Value()-c.truth, 2), claimed+math.Pow(e.StandardError(), 2)
			}
			width := math.Sqrt(claimed / errors)
			t.Logf("covers %.3f, with a standard error %.2f times the true one", covered/n, width)
			if covered/n < 0.93-3*math.Sqrt(0.05/n) || width < 0.95-2/math.Sqrt(n) || width > 1.7 {
				t.Fail()
			}
		})
	}
}
