package croupier

import (
	"math"

	"github.com/croupier-sim/croupier/engine/random"
)

const (
	// mostAhead bounds the draws that a stream computes at once.
	mostAhead = 128
	// mostStreams bounds those kept between replications, for a model whose names never repeat.
	mostStreams = 1 << 16
)

// A Replication is one run of a model. It and its streams belong to one call of
// the Model, and to one goroutine.
type Replication struct {
	index uint64
	// turn counts the replications begun, so that a retry starts its streams afresh.
	turn    uint64
	family  random.Streams
	streams map[string]*Stream
	values  []float64
}

func (r *Replication) begin(index uint64) {
	r.index = index
	r.turn++
	for m := range r.values {
		r.values[m] = math.NaN()
	}
	if len(r.streams) > mostStreams {
		clear(r.streams)
	}
}

// Index returns the replication's number, from 0.
func (r *Replication) Index() uint64 { return r.index }

// Set gives a metric its value. One that is never set, or is not finite, is missing.
func (r *Replication) Set(m Metric, value float64) {
	if m.number == 0 {
		panic("the metric is not from Settings.Metric or Settings.Headline")
	}
	r.values[m.number-1] = value
}

// Stream returns the stream of that name, where this replication left it. Streams
// of different names are independent. Give each source of chance its own, so that
// points which draw more or less from one still share the numbers of the others.
func (r *Replication) Stream(name string) *Stream {
	s := r.streams[name]
	if s == nil {
		s = &Stream{table: r.family.Named("go", name)}
		r.streams[name] = s
	}
	if s.turn != r.turn {
		s.turn, s.replication, s.drawn, s.from = r.turn, r.index, 0, nil
	}
	return s
}

// A Distribution comes from [Settings.Distribution]. Goroutines may share it.
type Distribution struct{ law random.Distribution }

// Mean is +Inf where the mean is infinite.
func (d *Distribution) Mean() float64 { return d.law.Mean() }

// standard is uniform on (0, 1). Its bounds are valid, so there is no error.
var standard = func() *Distribution {
	law, _ := random.Uniform(0, 1)
	return &Distribution{law}
}()

// A Stream is a sequence of random numbers. The nth depends only on the seed, the
// stream's name, the replication, n and the distribution asked for.
//
// It is a Source for package math/rand/v2.
type Stream struct {
	table                    random.Stream
	turn, replication, drawn uint64
	// block[next:] holds the coming draws, should they be asked of from.
	from  *Distribution
	block []float64
	next  int
}

// Uniform returns the next number, strictly between 0 and 1.
func (s *Stream) Uniform() float64 { return s.Draw(standard) }

// Uint64 returns 64 random bits, made from the next two numbers.
func (s *Stream) Uint64() uint64 {
	high := uint64(s.Uniform() * (1 << 32))
	return high<<32 | uint64(s.Uniform()*(1<<32))
}

// Draw returns the next number, from d.
func (s *Stream) Draw(d *Distribution) float64 {
	if d != s.from || s.next == len(s.block) {
		s.refill(d)
	}
	s.next++
	s.drawn++
	return s.block[s.next-1]
}

// refill looks further ahead the longer the stream keeps to one distribution,
// since those are fast only on whole columns.
func (s *Stream) refill(d *Distribution) {
	size := 1
	if d == s.from {
		size = min(8*len(s.block), mostAhead)
	}
	if size > cap(s.block) {
		s.block = make([]float64, size)
	}
	s.from, s.block, s.next = d, s.block[:size], 0
	d.law.Fill(s.block, s.table.Along(s.replication, s.drawn))
}
