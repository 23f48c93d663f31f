package stats

import (
	"math"
	"slices"
	"sort"
	"testing"
)

func TestBinsHoldTheirValues(t *testing.T) {
	eachSample(t, func(t *testing.T, xs []float64) {
		rest := finiteSorted(xs)
		for _, b := range summarise(xs...).Sketch().Bins() {
			if rest[0] < b.Low || rest[b.Count-1] > b.High || b.High-b.Low > max(math.Abs(b.Low)/100, 0x1p-1029) {
				t.Fatalf("bin %+v stands for values from %g to %g", b, rest[0], rest[b.Count-1])
			}
			rest = rest[b.Count:]
		}
		if len(rest) > 0 {
			t.Fatalf("%d values are in no bin", len(rest))
		}
	})
}

func TestQuantilesAndCDF(t *testing.T) {
	for _, c := range []struct {
		shape     string
		n         int
		tolerance float64
	}{
		{"normal", 129, 0}, {"binary", 4097, 0}, {"whole", 4097, 0}, {"constant", 4097, 0}, {"zeros", 4097, 0},
		{"normal", 4097, 0.01}, {"payoff", 4097, 0.01}, {"huge", 4097, 0.01}, {"negative", 4097, 0.01},
	} {
		xs := finiteSorted(sample(c.shape, c.n))
		k := summarise(xs...).Sketch()
		for i, x := range xs {
			share := float64(sort.Search(c.n, func(j int) bool { return xs[j] > x })) / float64(c.n)
			q := k.Quantile(float64(i) / float64(c.n-1))
			if !near(q, x, c.tolerance) || q < xs[0] || q > xs[c.n-1] || math.Abs(k.CDF(x)-share) > c.tolerance {
				t.Fatalf("%s: rank %d is %g with CDF %g, want %g and %g", c.shape, i, q, k.CDF(x), x, share)
			}
		}
		if k.Quantile(0) != xs[0] || k.Quantile(1) != xs[c.n-1] || k.CDF(math.Inf(-1)) != 0 || k.Coarse() {
			t.Errorf("%s: the ends are wrong, or the sketch is coarse", c.shape)
		}
	}
}

func TestQuantileInterpolates(t *testing.T) {
	if got := summarise(1, 2, 3, 5).Sketch().Quantile(0.75); got != 3.5 {
		t.Errorf("got %g, want 3.5", got)
	}
	if got := summarise(-math.MaxFloat64, math.MaxFloat64).Sketch().Quantile(0.5); got != 0 {
		t.Errorf("got %g between the greatest floats", got)
	}
	if k := summarise().Sketch(); !math.IsNaN(k.Quantile(0.5)) || !math.IsNaN(k.CDF(0)) {
		t.Error("an empty sketch has a distribution")
	}
}

func TestOneStrayValueMakesBinsInexact(t *testing.T) {
	xs := append(slices.Repeat([]float64{-4, 1, 4}, 100), math.Nextafter(1, 2))
	if b := summarise(xs...).Sketch().Bins()[1]; b.Low == b.High {
		t.Errorf("bin %+v hides a value just above 1", b)
	}
}

func TestCoarse(t *testing.T) {
	if !summarise(sample("offset", 1000)...).Sketch().Coarse() || summarise(sample("offset", 100)...).Sketch().Coarse() {
		t.Error("1e12 ± 1 should be coarse in buckets, and only in buckets")
	}
}

func TestAReusedSketchKeepsNothingOfTheLast(t *testing.T) {
	var room Sketch
	for _, xs := range [][]float64{sample("offset", 1000), {1, 2, 2, 5}, {5, 7}, nil} {
		s := summarise(xs...)
		got, want := s.SketchIn(&room), s.Sketch()
		if !slices.Equal(got.bins, want.bins) || !slices.Equal(got.before, want.before) || got.n != want.n || got.coarse != want.coarse {
			t.Errorf("%d values give %+v, want %+v", len(xs), got, want)
		}
	}
}
