package random

// NoDimensions is the offset that puts a second sample beyond the dimensions of Sobol's points.
const NoDimensions = 1 << 48

// A redrawing says which streams give a second sample. It is immutable.
type redrawing struct {
	// keys holds their ordinary keys, and is nil for all of them.
	keys   map[uint64]bool
	offset uint64
}

// Redrawn returns the same family, except that the named streams, or all if none is
// named, give a second sample that is independent of the first. It is the same
// sample whichever others are named.
//
// Two scrambles of one of Sobol's dimensions are not independent within a section,
// so the second sample's dimensions are offset, past those of the first.
func (s Streams) Redrawn(offset uint64, names ...[]string) Streams {
	s.redrawing = &redrawing{offset: offset}
	if len(names) > 0 {
		s.redrawing.keys = make(map[uint64]bool, len(names))
	}
	for _, parts := range names {
		s.redrawing.keys[hash(s.root, parts...)] = true
	}
	return s
}

// apply returns the stream that stands in a stream's place. r may be nil.
func (r *redrawing) apply(s Stream) Stream {
	if r != nil && (r.keys == nil || r.keys[s.key]) {
		s.key, s.offset = hash(s.key, "redrawn"), r.offset
	}
	return s
}

// Dimension returns where the stream's draw lies in a design, given the model's number for it.
func (s Stream) Dimension(number uint64) uint64 { return number + s.offset }
