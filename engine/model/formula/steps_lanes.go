package formula

import (
	"math"

	"github.com/croupier-sim/croupier/engine"
)

// lineValues is how many values fill a cache line.
const lineValues = 8

// lanes is the state of a walker's block. The replications still under way are in
// the first live lanes: when one ends, the last takes its place.
type lanes struct {
	first        uint64
	live         int
	replications []uint64
	// shuffled is set once lane i need not be replication first+i.
	shuffled bool
	// columns are a step's inputs, of which drawn, hoisted and ticked are parts.
	columns, drawn, hoisted, ticked [][]float64
	// moved are a step's outputs. Each that set gives changes places with its variable's column.
	moved  [][]float64
	counts []float64

	// ends are the outputs' inputs, and out the metrics, both in the order of the replications.
	ends, out [][]float64
	// started are the start's outputs: some of ends, and then counts.
	started [][]float64

	// recorded is how many of the observed steps are past, and nextRecord the next of them.
	recorded   int
	nextRecord float64
	// nextEnd is a step before which no live lane reaches its count.
	nextEnd float64
	// taken adds up the steps of the lanes that have ended.
	taken float64
	// failure is that of the lowest replication to have failed. Those above it are dropped.
	failure *engine.ReplicationError
}

// newColumns pads each column by a cache line, so that the same row of two does not compete for one set of the cache.
func newColumns(count, rows int) [][]float64 {
	stride := (rows/lineValues + 1) * lineValues
	cells, columns := make([]float64, count*stride), make([][]float64, count)
	for i := range columns {
		columns[i] = cells[i*stride:][:rows:rows]
	}
	return columns
}

// reset gives each replication of a block its lane.
func (w *walker) reset(first uint64, out [][]float64) {
	rows := len(out[0])
	if rows > cap(w.replications) {
		w.reserve(rows)
	}
	for _, columns := range [...][][]float64{w.columns, w.moved, w.ends, w.started} {
		for i := range columns {
			columns[i] = columns[i][:rows]
		}
	}
	w.replications, w.counts = w.replications[:rows], w.counts[:rows]
	for lane := range w.replications {
		w.replications[lane] = first + uint64(lane)
	}
	w.first, w.out, w.live = first, out, rows
	w.shuffled, w.recorded, w.taken, w.failure = false, 0, 0, nil
}

func (w *walker) reserve(rows int) {
	firstHoisted := len(w.names) + len(w.draws.Entries())
	firstTicked := firstHoisted + w.once.Outputs()
	firstMoved := firstTicked + w.tick.Outputs()
	all := newColumns(firstMoved+w.move.Outputs(), rows)
	w.columns, w.moved = all[:firstMoved], all[firstMoved:]
	w.drawn, w.hoisted, w.ticked = all[len(w.names):firstHoisted], all[firstHoisted:firstTicked], all[firstTicked:firstMoved]
	w.replications, w.counts, w.ends = make([]uint64, rows), make([]float64, rows), newColumns(len(w.names), rows)
	w.started = append(append(w.started[:0], w.ends[len(w.formula.inputs):w.counter]...), w.counts)
	w.starter, w.ender = w.start.NewEvaluator(rows), w.end.NewEvaluator(rows)
	w.hoister, w.mover = w.once.NewEvaluator(rows), w.move.NewEvaluator(rows)
}

// record writes the live lanes' variables to their metrics, if this step is observed.
func (w *walker) record(now float64) {
	times := w.observed.Times
	if w.recorded < len(times) && times[w.recorded] == now {
		for v, column := range w.columns[w.firstVariable:w.counter] {
			metric := w.out[len(w.formula.outputs)+w.observed.Index(v, w.recorded)]
			for lane, x := range column[:w.live] {
				metric[w.replications[lane]-w.first] = x
			}
		}
		w.recorded++
	}
	w.nextRecord = math.Inf(1)
	if w.recorded < len(times) {
		w.nextRecord = times[w.recorded]
	}
}

// finish keeps a lane's last values, for the outputs and for the steps yet to be observed, and frees the lane.
func (w *walker) finish(lane int, now float64) {
	row := w.replications[lane] - w.first
	for v, column := range w.columns[w.firstVariable:w.counter] {
		w.ends[w.firstVariable+v][row] = column[lane]
		for t := w.recorded; t < len(w.observed.Times); t++ {
			w.out[len(w.formula.outputs)+w.observed.Index(v, t)][row] = column[lane]
		}
	}
	w.ends[w.counter][row] = now
	w.taken += now
	w.free(lane)
}

// free moves the last live lane into this one. Callers therefore go through the lanes backwards.
func (w *walker) free(lane int) {
	w.live--
	last := w.live
	if lane == last {
		return
	}
	w.shuffled = true
	w.replications[lane], w.counts[lane] = w.replications[last], w.counts[last]
	for _, i := range w.carried {
		w.columns[i][lane] = w.columns[i][last]
	}
	for _, column := range w.hoisted {
		column[lane] = column[last]
	}
}

// fail notes a replication's failure, and drops its lane and those of all above it.
// Those below go on, since one of them may fail too.
func (w *walker) fail(replication uint64, err error) {
	w.failure = &engine.ReplicationError{Replication: replication, Err: err}
	for lane := w.live - 1; lane >= 0; lane-- {
		if w.replications[lane] >= replication {
			w.free(lane)
		}
	}
}
