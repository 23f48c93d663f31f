package vec

import (
	"slices"
	"testing"
)

func TestBuffersGiveZerosAndShareNothing(t *testing.T) {
	var a, b Buffer
	for _, n := range []int{8, 3, 0, 8, 100, 5} {
		first, second := a.Zeros(n), b.Zeros(n)
		if !slices.Equal(first, make([]float64, n)) {
			t.Errorf("%d zeros are %v", n, first)
		}
		Fill(first, 1)
		if !slices.Equal(second, make([]float64, n)) {
			t.Errorf("%d zeros are %v once another buffer is filled", n, second)
		}
		Fill(second, 2)
		a.Release()
		a.Release() // A second release must not offer the memory twice.
		b.Release()
	}
}
