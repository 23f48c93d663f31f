// Package random gives models their random numbers: named streams, and
// distributions that fill whole columns from them.
//
// A variate is a pure function of the seed, the stream's name, the replication
// and the draw. It does not depend on the block it is filled in, on what was
// drawn before, or on the CPU. Nothing here has state, so everything may be
// shared between goroutines, and filling allocates nothing.
//
// With either [Generator], a uniform has 52 bits and is never 0 or 1, and a
// stream has 2⁶⁴ replications of 2⁴⁴ draws each. Neither is fit for secrets.
//
// It is exported for Croupier's own use, and may change in any release.
package random

import (
	"encoding/binary"

	"github.com/cespare/xxhash/v2"

	"github.com/croupier-sim/croupier/internal/numeric/vec"
)

// A Generator is a way of making uniforms.
type Generator uint8

const (
	// Philox is Philox4x32-10, the default.
	Philox Generator = iota
	// LCG is a full-period linear congruential generator modulo 2¹²⁸. It shares
	// no arithmetic with Philox, and so gives a second opinion.
	LCG
)

// Streams is the family of streams that belongs to one seed and point.
type Streams struct {
	root      uint64
	generator Generator
	design    Design
	// redrawing is nil unless some streams give a second sample.
	redrawing *redrawing
}

// NewStreams returns the streams of a seed. Points that pass the same text,
// usually "", see common random numbers.
func NewStreams(seed uint64, point string) Streams {
	return Streams{root: hash(seed, point)}
}

// With returns the same family of streams, drawn from g.
func (s Streams) With(g Generator) Streams {
	s.generator = g
	return s
}

// Named returns the stream for a place in the model, such as
// ("station", "till", "service"). Different names give independent streams,
// and ("ab", "c") differs from ("a", "bc").
func (s Streams) Named(parts ...string) Stream {
	return s.redrawing.apply(Stream{key: hash(s.root, parts...), generator: s.generator})
}

func hash(root uint64, parts ...string) uint64 {
	text := binary.LittleEndian.AppendUint64(make([]byte, 0, 256), root)
	for _, part := range parts {
		text = binary.AppendUvarint(text, uint64(len(part)))
		text = append(text, part...)
	}
	return xxhash.Sum64(text)
}

// A Stream is a table of random numbers, indexed by replication and draw.
// Give each distribution its own stream, or its own draws: two that read the
// same entry are correlated.
type Stream struct {
	key       uint64
	generator Generator
	// offset moves its draws among a design's dimensions.
	offset uint64
}

// Across selects one draw of consecutive replications: element i belongs to
// firstReplication+i.
func (s Stream) Across(firstReplication, draw uint64) Block {
	return Block{key: s.key, generator: s.generator, replication: firstReplication, draw: draw}
}

// Among selects the same numbers as Across for scattered replications: element
// i belongs to replications[i]. There must be one for each element filled.
func (s Stream) Among(replications []uint64, draw uint64) Block {
	return Block{key: s.key, generator: s.generator, scattered: replications, draw: draw, layout: among}
}

// Along selects consecutive draws of one replication: element i is draw
// firstDraw+i. Its numbers are independent of those of Across and Among.
func (s Stream) Along(replication, firstDraw uint64) Block {
	return Block{key: s.key, generator: s.generator, replication: replication, draw: firstDraw, layout: along}
}

// A Block says which of a stream's variates to fill.
type Block struct {
	key         uint64
	replication uint64
	// draw holds the draw in its low drawBits bits, and above them the
	// sub-index: which of the variate's own uniforms is meant. A rejected
	// attempt moves to a further sub-index, so neighbours never shift.
	draw      uint64
	scattered []uint64 // the replications, when layout is among
	layout    layout
	generator Generator
}

type layout uint8

const (
	across layout = iota
	among
	along
)

const (
	drawBits = 44
	// alongKey separates Along from Across, whose counters it transposes.
	alongKey = 0x9e3779b97f4a7c15
)

// further returns the same variates, n sub-indexes on.
func (b Block) further(n uint64) Block {
	b.draw += n << drawBits
	return b
}

// from returns the block without its first i elements.
func (b Block) from(i int) Block {
	switch b.layout {
	case across:
		b.replication += uint64(i)
	case among:
		b.scattered = b.scattered[i:]
	case along:
		b.draw += uint64(i)
	}
	return b
}

// uniforms fills dst with one uniform for each element. It and uniform are
// the only ways to the generator.
func (b Block) uniforms(dst []float64) {
	switch {
	case b.generator == LCG:
		b.lcgUniforms(dst)
	case b.layout == across:
		vec.Uniforms(dst, b.key, b.replication, b.draw)
	case b.layout == among:
		vec.UniformsAt(dst, b.key, b.scattered[:len(dst)], b.draw)
	default:
		vec.Uniforms(dst, b.key^alongKey, b.draw, b.replication)
	}
}

// uniform returns what uniforms gives the first element.
func (b Block) uniform() float64 {
	switch {
	case b.generator == LCG:
		var u [1]float64
		b.lcgUniforms(u[:])
		return u[0]
	case b.layout == across:
		return vec.Uniform(b.key, b.replication, b.draw)
	case b.layout == among:
		return vec.Uniform(b.key, b.scattered[0], b.draw)
	default:
		return vec.Uniform(b.key^alongKey, b.draw, b.replication)
	}
}
