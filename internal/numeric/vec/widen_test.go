package vec

import (
	"math"
	"slices"
	"testing"
)

func TestWiden(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		for _, n := range columnLengths() {
			low, high, x := fenced[float64](t, n), fenced[float64](t, n), make([]float64, n)
			for i, column := range [][]float64{low, high, x} {
				Uniforms(column, uint64(n), 0, uint64(i))
			}
			wantLow, wantHigh, wantGap := slices.Clone(low), slices.Clone(high), math.Inf(1)
			for i, v := range x {
				wantLow[i], wantHigh[i], wantGap = min(low[i], v), max(high[i], v), min(wantGap, math.Abs(high[i]-v))
			}
			if gap := Widen(low, high, x); gap != wantGap || !slices.Equal(low, wantLow) || !slices.Equal(high, wantHigh) {
				t.Fatalf("%d values: gap %v, low %v and high %v, want %v, %v and %v", n, gap, low, high, wantGap, wantLow, wantHigh)
			}
		}
	})
}
