package dealer

import (
	"container/heap"
	"slices"
	"sort"
)

// A point is the dealing state of one point.
type point struct {
	// claims are ascending and disjoint.
	claims []claim
	// Every replication below cursor is done, claimed or in one of the holes.
	cursor uint64
	// holes are ranges that were given back, ascending and disjoint. They spare the
	// cursor from going back, and passing every thread's claim again.
	holes []hole
	// look is the point's look when it was last reviewed.
	look uint64
	cost cost
	// suspects are in the order that they were blamed.
	suspects []suspect
}

// A claim is a range of replications that a lease holds.
type claim struct {
	first, end uint64
	lease      *lease
}

// claimAfter returns the index of the first claim that ends beyond n.
func (p *point) claimAfter(n uint64) int {
	return sort.Search(len(p.claims), func(i int) bool { return p.claims[i].end > n })
}

// dropClaim removes a claim. The oldest mostly end first, so it moves the shorter side.
func (p *point) dropClaim(at int) {
	switch {
	case len(p.claims) == 1:
		p.claims = nil
	case at < len(p.claims)/2:
		copy(p.claims[1:], p.claims[:at])
		p.claims[0] = claim{}
		p.claims = p.claims[1:]
	default:
		p.claims = slices.Delete(p.claims, at, at+1)
	}
}

// A hole is a range of replications, some of which may have to be dealt again.
type hole struct{ first, end uint64 }

// reopen has a range looked at again.
func (p *point) reopen(first, end uint64) {
	if first >= p.cursor {
		return
	}
	h := hole{first, min(end, p.cursor)}
	from := sort.Search(len(p.holes), func(i int) bool { return p.holes[i].end >= first })
	to := from
	for ; to < len(p.holes) && p.holes[to].first <= h.end; to++ {
		h = hole{min(h.first, p.holes[to].first), max(h.end, p.holes[to].end)}
	}
	p.holes = slices.Replace(p.holes, from, to, h)
}

// frontier returns how far the point has been dealt, holes apart.
func (p *point) frontier() uint64 {
	if len(p.claims) == 0 {
		return p.cursor
	}
	return max(p.cursor, p.claims[len(p.claims)-1].end)
}

// A pointQueue is a set of points that gives up its lowest first. Working in
// order keeps few points open, and few models built, at a time.
type pointQueue struct {
	sort.IntSlice
	held []bool
	// A point below urgentBelow comes before the rest for as long as urgent says
	// so. The heap holds it as a negative number: its index less len(held).
	urgentBelow int
	urgent      func(i int) bool
}

func (q *pointQueue) add(i int) {
	if !q.held[i] {
		q.held[i] = true
		if i < q.urgentBelow {
			i -= len(q.held)
		}
		heap.Push(q, i)
	}
}

func (q *pointQueue) lowest() int {
	for q.IntSlice[0] < 0 {
		i := q.IntSlice[0] + len(q.held)
		if q.urgent(i) {
			return i
		}
		q.IntSlice[0] = i
		heap.Fix(q, 0)
	}
	return q.IntSlice[0]
}

func (q *pointQueue) dropLowest() {
	q.held[q.lowest()] = false
	heap.Pop(q)
}

// Push and Pop serve container/heap.
func (q *pointQueue) Push(i any) { q.IntSlice = append(q.IntSlice, i.(int)) }

func (q *pointQueue) Pop() any {
	q.IntSlice = q.IntSlice[:q.Len()-1]
	return nil
}
