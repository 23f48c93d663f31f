package result

import (
	"math"
	"testing"

	"github.com/croupier-sim/croupier/internal/result/resulttest"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// The terms are orthogonal, so each one's share follows from its own variance.
func TestEffects(t *testing.T) {
	const total = 4 + 6 + 1 + 2.0/3 + 25 + 2.0/3
	want := Object[float64]{
		{"points", 4}, {"a", 6}, {"one", 0}, {"b", 1},
		{"points*a", 0}, {"points*one", 0}, {"points*b", 25}, {"a*one", 0}, {"a*b", 2.0 / 3}, {"one*b", 0},
	}
	for _, c := range []struct{ scale, offset float64 }{{1, 0}, {1, 1e15}, {1e300, 0}, {1e-300, 0}} {
		record := resulttest.Record("x")
		record.Plan.Grid = []*pb.Axis{{Param: "a", Size: 3}, {Param: "one", Size: 1}, {Param: "b", Size: 2}}
		for i := range 12 {
			p, a, b := float64(i/6*2-1), float64(i/2%3-1), float64(i%2*2-1)
			resulttest.AddPoint(record, met, []float64{c.offset + c.scale*(2*p+3*a+b+a*b+5*p*b+p*a*b)})
		}
		got, _ := mustBuild(t, record).Effects.Get("x")
		if len(got) != len(want) {
			t.Fatalf("%v: %v", c, got)
		}
		for i, w := range want {
			if got[i].Name != w.Name || !(math.Abs(float64(got[i].Value)-w.Value/total) < 1e-12) {
				t.Errorf("%v: got %v, want %s %v", c, got[i], w.Name, w.Value/total)
			}
		}
	}
}

func TestNoEffects(t *testing.T) {
	for name, second := range map[string][]float64{"nothing varies": same(0.1), "no mean": same(math.NaN())} {
		record := contestOf(same(0.1), second)
		record.Plan.Grid = []*pb.Axis{{Param: "load", Size: 2}}
		if got := mustBuild(t, record).Effects; got == nil || len(got) > 0 {
			t.Errorf("%s: %v", name, got)
		}
		record.Plan.Grid[0].Size = 3
		if _, err := Build(record); err == nil {
			t.Error("a grid of 3 was taken for 2 points")
		}
	}
}

func BenchmarkShares(b *testing.B) {
	factors, means := make([]factor, 17), resulttest.Values(1<<17, math.Exp)
	for i := range factors {
		factors[i].size = 2
	}
	for b.Loop() {
		shares(factors, means)
	}
}
