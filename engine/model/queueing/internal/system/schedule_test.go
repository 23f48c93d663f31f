package system

import (
	"math"
	"testing"

	"github.com/croupier-sim/croupier/engine/model/internal/ticks"
)

func TestChangesFallOnTheDecimalsThatTheyStandFor(t *testing.T) {
	s := Every(0.1, []float64{0, 1, 2})
	plain, scaled := s.Start(), s.InTicks(ticks.Find([][]float64{{0.1, 0.07}}, 1e6)).Start()
	for k := 1; k <= 100_000; k++ {
		if plain.Next != float64(k)/10 || scaled.Next != float64(10*k) || plain.Value != float64((k-1)%3) {
			t.Fatalf("change %d: %v until %v, or %v ticks", k, plain.Value, plain.Next, scaled.Next)
		}
		before := plain.Value
		plain.Advance()
		if at := float64(k) / 10; s.ValueAt(at) != plain.Value || s.ValueAt(math.Nextafter(at, 0)) != before {
			t.Fatalf("the value does not change at exactly %v", at)
		}
		scaled.Advance()
	}
}

func TestACursorStopsOnlyWhereTheValueChanges(t *testing.T) {
	times, values, never := []float64{0, 0.7, 1, 2.1}, []float64{4, 1, 1, 4}, math.Inf(1)
	for _, c := range []struct {
		s     *Schedule
		mean  float64
		steps [][2]float64
	}{
		{At(times, values, 2.8), 2.5, [][2]float64{{4, 0.7}, {1, 2.1}, {4, 3.5}, {1, 4.9}, {4, 6.3}}},
		{At(times, values, 0), 4, [][2]float64{{4, 0.7}, {1, 2.1}, {4, never}}},
		{Every(1, []float64{3, 3}), 3, [][2]float64{{3, never}}},
	} {
		cursor := c.s.Start()
		for i, want := range c.steps {
			if i > 0 {
				cursor.Advance()
			}
			if got := [2]float64{cursor.Value, cursor.Next}; got != want {
				t.Errorf("%v: step %d is %v", c.steps, i, got)
			}
		}
		if got := c.s.Mean(); got != c.mean {
			t.Errorf("%v: the mean is %v, not %v", c.steps, got, c.mean)
		}
	}
}
