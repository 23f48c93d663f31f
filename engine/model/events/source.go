package events

import (
	"fmt"

	"github.com/croupier-sim/croupier/engine/model/events/internal/machine"
	"github.com/croupier-sim/croupier/engine/model/internal/draw"
	"github.com/croupier-sim/croupier/engine/model/internal/variates"
	"github.com/croupier-sim/croupier/engine/random"
)

// A source gives the values of a quantity, one at a time.
type source struct {
	*machine.Quantity
	// reader serves a Fixed law, unless that is a constant.
	reader     draw.Reader
	isConstant bool
	value      [1]float64
	// The rest serves a Law.
	stream            random.Stream
	params            [][]float64
	replication, used uint64
}

// newSource returns nil for a nil quantity.
func (k *kernel) newSource(q *machine.Quantity, streams random.Streams) *source {
	if q == nil {
		return nil
	}
	s := &source{Quantity: q}
	switch {
	case q.Fixed != nil && random.IsConstant(q.Fixed):
		s.isConstant, s.value[0] = true, q.Fixed.Mean()
		return s
	case q.Fixed != nil:
		s.reader = draw.NewReader(q.Fixed, streams.Named(q.Stream...), k.readAhead())
	case q.Law != nil:
		s.stream, s.params = streams.Named(q.Stream...), k.columns(k.Scratch, len(q.Law.Params))
	}
	k.sources = append(k.sources, s)
	return s
}

// readAhead is the most draws that are taken from a stream at once. A large model takes fewer.
func (m *model) readAhead() int { return min(max(1<<16/len(m.Events), 4), 256) }

// columns returns some slots in a row, each as a column of one.
func (k *kernel) columns(first, count int) [][]float64 {
	columns := make([][]float64, count)
	for i := range columns {
		columns[i] = k.slots[first+i:][:1]
	}
	return columns
}

func (s *source) begin(replication uint64) {
	s.reader.Begin(replication)
	s.replication, s.used = replication, 0
}

// next returns the next value of a source. It overwrites the scratch slots.
func (k *kernel) next(s *source) (float64, error) {
	switch {
	case s.isConstant:
		return s.value[0], nil
	case s.Fixed != nil:
		return s.reader.Next(), nil
	}
	s.Params.Code.Run(k.slots)
	if s.Law == nil {
		return k.slots[k.Scratch], nil
	}
	_, err := s.Law.Fill(s.value[:], s.params, s.stream.Along(s.replication, s.used))
	s.used++
	return s.value[0], err
}

// A joint makes the draws of an event that depend on the model's values or on each other.
type joint struct {
	sampler    *variates.Sampler
	dst, outer [][]float64
}

func (k *kernel) newJoint(e *machine.Event, streams random.Streams) *joint {
	if e.Joint == nil {
		return nil
	}
	j := &joint{sampler: e.Joint.NewSampler(streams.Sampled(random.Independent), nil), dst: k.columns(k.FirstDraw, len(e.Joint.Entries()))}
	for _, slot := range e.JointIn {
		j.outer = append(j.outer, k.slots[slot:][:1])
	}
	return j
}

// draw fills the slots of an event's draws.
func (k *kernel) draw(c *clock) (err error) {
	for i, s := range c.draws {
		if k.slots[k.FirstDraw+i], err = k.next(s); err != nil {
			break
		}
	}
	if c.joint != nil {
		c.firings++
		_, err = c.joint.sampler.Fill(c.joint.dst, c.joint.outer, variates.Lanes{Count: 1, First: k.replication, Draw: c.firings})
	}
	if err != nil {
		return fmt.Errorf("in a draw of the event %q at time %.6g: %w", c.Name, k.now, err)
	}
	return nil
}
