package random

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
)

var generators = map[string]Generator{"philox": Philox, "lcg": LCG}

func TestEachGenerator(t *testing.T) {
	for name, g := range generators {
		t.Run(name, func(t *testing.T) {
			checkVariatesDoNotDependOnTheBlock(t, g)
			checkDifferentPlacesShareNothing(t, g)
			checkNothingAllocates(t, g)
		})
	}
}

func checkVariatesDoNotDependOnTheBlock(t *testing.T, g Generator) {
	const n = 3*chunk + 7
	r := rand.New(rand.NewPCG(3, 4))
	stream := NewStreams(5, "").With(g).Named("x")
	for _, c := range allCases() {
		replication, first := r.Uint64N(math.MaxUint64-n), r.Uint64N(1<<drawBits-n)
		for name, block := range map[string]func(offset uint64) Block{
			"Across": func(offset uint64) Block { return stream.Across(replication+offset, first) },
			"Along":  func(offset uint64) Block { return stream.Along(replication, first+offset) },
		} {
			var pieces []float64
			for len(pieces) < n {
				pieces = append(pieces, draw(c.d, r.IntN(1<<r.IntN(8)+1), block(uint64(len(pieces))))...)
			}
			if !slices.Equal(pieces[:n], draw(c.d, n, block(0))) {
				t.Errorf("%s: %s in pieces differs from the whole", c.name, name)
			}
		}
		whole := draw(c.d, n, stream.Across(replication, first))
		var scattered []uint64
		var want []float64
		for _, i := range r.Perm(n)[:n-50] {
			scattered, want = append(scattered, replication+uint64(i)), append(want, whole[i])
		}
		if !slices.Equal(draw(c.d, len(want), stream.Among(scattered, first)), want) {
			t.Errorf("%s: Among differs from Across", c.name)
		}
	}
}

func checkDifferentPlacesShareNothing(t *testing.T, g Generator) {
	const n = 5000
	streams := NewStreams(42, "").With(g)
	s := streams.Named("ab", "c")
	blocks := []Block{
		s.Across(0, 0), s.Across(0, 1), s.Across(1<<32, 0), s.Across(1<<63, 0), s.Across(0, 1<<40), s.Across(0, 0).further(1),
		s.Along(0, 0), s.Along(1, 0), s.Along(1<<63, 0), s.Along(0, 1<<40), s.Along(0, 0).further(1),
	}
	for _, other := range []Stream{
		NewStreams(43, "").With(g).Named("ab", "c"), NewStreams(42, "n=1").With(g).Named("ab", "c"), NewStreams(42, "ab").With(g).Named("c"),
		streams.Named("a", "bc"), streams.Named("abc"), streams.Named("c", "ab"), streams.Named("ab", "c", ""),
		streams.With(Philox+LCG-g).Named("ab", "c"), // the other generator
	} {
		blocks = append(blocks, other.Across(0, 0))
	}
	var columns [][]float64
	for i, b := range blocks {
		x := draw(uniform{0, 1}, n, b)
		for j, earlier := range columns {
			if r := stat.Correlation(x, earlier, nil); !(math.Abs(r) < 5/math.Sqrt(n)) {
				t.Errorf("blocks %d and %d have correlation %v", j, i, r)
			}
		}
		columns = append(columns, x)
	}
	all := slices.Concat(columns...)
	slices.Sort(all)
	if repeats := len(all) - len(slices.Compact(all)); repeats > 0 {
		t.Errorf("%d uniforms are repeated", repeats)
	}
}

func TestOrderOfValuesChangesNothing(t *testing.T) {
	b := Stream{}.Across(0, 0)
	for _, pair := range [][2]Distribution{
		{must(Empirical([]float64{1, 5, 2})), must(Discrete([]float64{5, 2, 1}, nil))},
		{must(Discrete([]float64{1, 5}, []float64{1, 3})), must(Discrete([]float64{5, 1}, []float64{3, 1}))},
	} {
		if !slices.Equal(draw(pair[0], 100, b), draw(pair[1], 100, b)) {
			t.Errorf("%v and %v draw different values", pair[0], pair[1])
		}
	}
}

func checkNothingAllocates(t *testing.T, g Generator) {
	streams, x, scattered := NewStreams(1, "").With(g), make([]float64, 2*chunk), make([]uint64, 2*chunk)
	for _, c := range allCases() {
		allocations := testing.AllocsPerRun(2, func() {
			s := streams.Named("link", "a", "b", c.name)
			c.d.Fill(x, s.Across(1, 2))
			c.d.Fill(x, s.Along(1, 2))
			c.d.Fill(x, s.Among(scattered, 2))
		})
		if allocations > 0 {
			t.Errorf("%s allocates %v times", c.name, allocations)
		}
	}
}
