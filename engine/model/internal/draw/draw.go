// Package draw serves models that take one variate at a time, as events call
// for them, from distributions that are fast only on whole columns.
package draw

import "github.com/croupier-sim/croupier/engine/random"

// firstFill is the size of a replication's first block. Each later one doubles,
// so that a short replication wastes little and a long one runs at full speed.
const firstFill = 16

// A Reader gives one replication's draws from a stream, in order. Which number
// a draw has does not depend on the size of the blocks.
type Reader struct {
	// block[next:] has not been given out yet.
	block []float64
	next  int

	distribution       random.Distribution
	stream             random.Stream
	replication, drawn uint64
	most               int
}

// NewReader returns a reader that holds at most most draws at a time.
func NewReader(distribution random.Distribution, stream random.Stream, most int) Reader {
	return Reader{distribution: distribution, stream: stream, most: most}
}

// Begin moves to the first draw of a replication.
func (r *Reader) Begin(replication uint64) {
	r.block, r.next, r.replication, r.drawn = r.block[:0], 0, replication, 0
}

// Next returns the next draw.
func (r *Reader) Next() float64 {
	if r.next == len(r.block) {
		r.refill()
	}
	r.next++
	return r.block[r.next-1]
}

func (r *Reader) refill() {
	size := min(max(2*len(r.block), firstFill), r.most)
	if size > cap(r.block) {
		r.block = make([]float64, size)
	}
	r.block, r.next = r.block[:size], 0
	r.Fill(r.block)
}

// Fill sets dst to the next draws. Do not mix it with Next in one replication.
func (r *Reader) Fill(dst []float64) {
	r.distribution.Fill(dst, r.stream.Along(r.replication, r.drawn))
	r.drawn += uint64(len(dst))
}
