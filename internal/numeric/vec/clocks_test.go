package vec

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestClocksMatchTheirTwins(t *testing.T) {
	for name, f := range map[string]struct{ kernel, twin func(x [7][]float64) }{
		"Retime": {
			func(x [7][]float64) { Retime(x[0], x[1], x[2], x[3], x[4], x[5], x[6], 1) },
			func(x [7][]float64) { retimeGo(x[0], x[1], x[2], x[3], x[4], x[5], x[6], 1) },
		},
		"Accrue": {
			func(x [7][]float64) { Accrue(x[0], x[1], x[2], x[3], x[4], x[5], x[6]) },
			func(x [7][]float64) { accrueGo(x[0], x[1], x[2], x[3], x[4], x[5], x[6]) },
		},
	} {
		t.Run(name, func(t *testing.T) {
			atEachLevel(t, func(t *testing.T) {
				r := rand.New(rand.NewPCG(13, 14))
				for _, n := range slices.Repeat(columnLengths(), 4) {
					var got, want [7][]float64
					for c := range got {
						got[c], want[c] = fenced[float64](t, n), mixedColumn(r, n)
						for range n {
							want[c][r.IntN(n)] = float64(r.IntN(3)) // so that columns often tie
						}
						copy(got[c], want[c])
					}
					f.kernel(got)
					f.twin(want)
					for c := range got {
						if !slices.EqualFunc(got[c], want[c], identical) {
							t.Fatalf("column %d is %v, want %v", c, got[c], want[c])
						}
					}
				}
			})
		})
	}
}
