package dealer

import (
	"container/heap"
	"sort"
)

// A point is the dealing state of one point.
type point struct {
	// claims are ascending and disjoint.
	claims []claim
	// Every replication below cursor is done or claimed.
	cursor uint64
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
