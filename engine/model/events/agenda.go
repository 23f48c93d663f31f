package events

import "math"

// An agenda is a heap of all the events, by due time and then by their order in the study.
type agenda struct {
	entries []entry
	// place has each event's index in entries.
	place []int32
}

type entry struct {
	due   float64
	event int32
}

func (e entry) before(other entry) bool {
	return e.due < other.due || e.due == other.due && e.event < other.event
}

func newAgenda(events int) agenda { return agenda{make([]entry, events), make([]int32, events)} }

// clear makes every event due at +Inf.
func (a *agenda) clear() {
	for i := range a.entries {
		a.entries[i], a.place[i] = entry{math.Inf(1), int32(i)}, int32(i)
	}
}

func (a *agenda) due(event int32) float64 { return a.entries[a.place[event]].due }

// move gives an event a new due time.
func (a *agenda) move(event int32, due float64) {
	entries, e, i := a.entries, entry{due, event}, int(a.place[event])
	for i > 0 && e.before(entries[(i-1)/2]) {
		a.put(i, entries[(i-1)/2])
		i = (i - 1) / 2
	}
	for child := 2*i + 1; child < len(entries); child = 2*i + 1 {
		if child+1 < len(entries) && entries[child+1].before(entries[child]) {
			child++
		}
		if !entries[child].before(e) {
			break
		}
		a.put(i, entries[child])
		i = child
	}
	a.put(i, e)
}

func (a *agenda) put(i int, e entry) { a.entries[i], a.place[e.event] = e, int32(i) }

// A worklist holds indexes, each at most once, and gives out the least first.
type worklist struct {
	heap   []int32
	listed []bool
}

func newWorklist(size int) worklist { return worklist{make([]int32, 0, size), make([]bool, size)} }

func (w *worklist) add(x int32) {
	if w.listed[x] {
		return
	}
	w.listed[x], w.heap = true, append(w.heap, x)
	i := len(w.heap) - 1
	for ; i > 0 && x < w.heap[(i-1)/2]; i = (i - 1) / 2 {
		w.heap[i] = w.heap[(i-1)/2]
	}
	w.heap[i] = x
}

func (w *worklist) take() int32 {
	heap, last := w.heap, len(w.heap)-1
	least, x, i := heap[0], heap[last], 0
	for child := 1; child < last; child = 2*i + 1 {
		if child+1 < last && heap[child+1] < heap[child] {
			child++
		}
		if x < heap[child] {
			break
		}
		heap[i], i = heap[child], child
	}
	heap[i], w.heap, w.listed[least] = x, heap[:last], false
	return least
}
