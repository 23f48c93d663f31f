package system

import (
	"math"
	"math/rand/v2"
	"testing"
)

// integral sums a schedule step by step.
func integral(s *Schedule, until float64) (sum float64) {
	from := 0.0
	for c := s.Start(); ; c.Advance() {
		sum += c.Value * (min(c.Next, until) - from)
		if c.Next > until {
			return sum
		}
		from = c.Next
	}
}

func TestARateInvertsItsIntegral(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		times, values := []float64{0}, []float64{1 + rng.Float64()}
		for range 1 + rng.IntN(6) {
			times = append(times, times[len(times)-1]+float64(1+rng.IntN(30))/10)
			values = append(values, float64(rng.IntN(2))*5*rng.Float64())
		}
		rng.Shuffle(len(values), func(i, j int) { values[i], values[j] = values[j], values[i] })
		s := At(times, values, float64(rng.IntN(2))*(times[len(times)-1]+0.7))
		rate, _ := NewRate(s)
		step := 0
		for range 20 {
			count := 40 * rng.Float64()
			time := rate.Time(count, &step)
			if math.IsInf(time, 1) {
				if s.Mean() > 0 || integral(s, 100) > count {
					t.Fatalf("%v %v: %v is never reached", times, values, count)
				}
				continue
			}
			if got := integral(s, time); math.Abs(got-count) > 1e-9 || math.Abs(rate.Expected(time)-count) > 1e-9 || s.ValueAt(time) == 0 {
				t.Fatalf("%v %v: %v is expected by %v, when the integral is %v", times, values, count, time, got)
			}
		}
	}
}

func TestARatePassesOverAnyNumberOfSteps(t *testing.T) {
	for _, step := range []float64{1e-9, 1e-13, 1e-20, 1e-300} {
		rate, _ := NewRate(Every(step, []float64{0, 0, 0, 4e-3}))
		if time, count := rate.Time(5, new(int)), rate.Expected(5000); !(math.Abs(time-5000) < 1e-6 && math.Abs(count-5) < 1e-9) {
			t.Errorf("with steps of %v, 5 are expected by %v, and %v by 5000", step, time, count)
		}
	}
}
