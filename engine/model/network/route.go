package network

import (
	"cmp"
	"iter"
	"slices"
)

// A pair is two nodes in order: the ends of a link or of a message. Nodes are
// numbered in the byte order of their names.
type pair struct{ from, to int32 }

func comparePairs(a, b pair) int {
	return cmp.Or(cmp.Compare(a.from, b.from), cmp.Compare(a.to, b.to))
}

// routes says which messages cross each link. It is immutable, and the points
// of a sweep share it.
type routes struct {
	// flows[l] holds the indexes of the messages on link l, ascending.
	flows [][]int32
	// pairs counts the (message, link) pairs.
	pairs int64
}

// A routeFailure says why there are no routes.
type routeFailure struct {
	// tooMany is set when the pairs pass the limit. Otherwise message has no path.
	tooMany bool
	message int
}

// findRoutes gives each message the path with the fewest hops, and of those
// the one whose nodes come first from the sender on. Links and messages are
// sorted. It allocates for the pairs only once they are known to be within
// the limit.
func findRoutes(nodes int, links, messages []pair, maxPairs int64) (*routes, *routeFailure) {
	s := newSearch(nodes, links)
	r := &routes{flows: make([][]int32, len(links))}
	counts := make([]int, len(links))
	for m := range messages {
		if !s.reach(messages[m]) {
			return nil, &routeFailure{message: m}
		}
		for l := range s.backwards(messages[m]) {
			counts[l]++
			r.pairs++
		}
		if r.pairs > maxPairs {
			return nil, &routeFailure{tooMany: true}
		}
	}
	all := make([]int32, r.pairs)
	for l, n := range counts {
		r.flows[l], all = all[:0:n], all[n:]
	}
	for m := range messages {
		s.reach(messages[m])
		for l := range s.backwards(messages[m]) {
			r.flows[l] = append(r.flows[l], int32(m))
		}
	}
	return r, nil
}

// A search is a breadth-first search that goes no further than it is asked
// to, and carries on from there while the sender stays the same.
//
// Each node's links are tried in the order of their far ends, so the queue
// holds each level in the order of its paths, and the first path to reach a
// node is the one that the tie rule wants.
type search struct {
	links []pair
	// Node v's links are links[starts[v]:starts[v+1]].
	starts []int32
	// via[v] is the last link of the path to v, for the nodes seen.
	via  []int32
	seen []bool
	// queue holds the nodes seen, the sender first. Those before next have had
	// their links tried.
	queue []int32
	next  int
}

func newSearch(nodes int, links []pair) *search {
	s := &search{links: links, starts: make([]int32, nodes+1), via: make([]int32, nodes), seen: make([]bool, nodes)}
	for v := range s.starts {
		start, _ := slices.BinarySearchFunc(links, pair{from: int32(v)}, comparePairs)
		s.starts[v] = int32(start)
	}
	return s
}

// reach reports whether the message has a path.
func (s *search) reach(message pair) bool {
	if len(s.queue) == 0 || s.queue[0] != message.from {
		for _, v := range s.queue {
			s.seen[v] = false
		}
		s.queue, s.next = append(s.queue[:0], message.from), 0
		s.seen[message.from] = true
	}
	for ; !s.seen[message.to] && s.next < len(s.queue); s.next++ {
		v := s.queue[s.next]
		for l := s.starts[v]; l < s.starts[v+1]; l++ {
			if to := s.links[l].to; !s.seen[to] {
				s.seen[to], s.via[to] = true, l
				s.queue = append(s.queue, to)
			}
		}
	}
	return s.seen[message.to]
}

// backwards yields the links of the message just reached, the last first.
func (s *search) backwards(message pair) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for v := message.to; v != message.from && yield(s.via[v]); {
			v = s.links[s.via[v]].from
		}
	}
}
