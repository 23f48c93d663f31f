package network

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// bestPath tries every path without a cycle that starts with the given one.
func bestPath(links []pair, path []int32, to int32) []int32 {
	if path[len(path)-1] == to {
		return slices.Clone(path)
	}
	var best []int32
	for _, l := range links {
		if l.from != path[len(path)-1] || slices.Contains(path, l.to) {
			continue
		}
		p := bestPath(links, append(path, l.to), to)
		if p != nil && (best == nil || len(p) < len(best) || len(p) == len(best) && slices.Compare(p, best) < 0) {
			best = p
		}
	}
	return best
}

func TestRoutesAgreeWithBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		nodes := 2 + rng.IntN(8)
		var links, messages, stranded []pair
		for _, p := range everyPair([]int32{0, 1, 2, 3, 4, 5, 6, 7, 8}[:nodes]) {
			if rng.Float64() < 0.3 {
				links = append(links, p)
			}
		}
		want := make([][]int32, len(links))
		var pairs int64
		for _, p := range everyPair([]int32{0, 1, 2, 3, 4, 5, 6, 7, 8}[:nodes]) {
			path := bestPath(links, []int32{p.from}, p.to)
			if path == nil {
				stranded = append(stranded, p)
				continue
			}
			for i := range path[1:] {
				l := slices.Index(links, pair{path[i], path[i+1]})
				want[l] = append(want[l], int32(len(messages)))
				pairs++
			}
			messages = append(messages, p)
		}
		got, failure := findRoutes(nodes, links, messages, pairs)
		if failure != nil || got.pairs != pairs || !slices.EqualFunc(got.flows, want, slices.Equal) {
			t.Fatalf("links %v: got %v, %v; want %v", links, got, failure, want)
		}
		if _, failure := findRoutes(nodes, links, messages, pairs-1); pairs > 0 && (failure == nil || !failure.tooMany) {
			t.Fatalf("links %v: one pair over the limit gave %v", links, failure)
		}
		for _, p := range stranded {
			if _, failure := findRoutes(nodes, links, []pair{p}, 100); failure == nil || failure.tooMany {
				t.Fatalf("links %v: %v has no path, but got %v", links, p, failure)
			}
		}
	}
}
