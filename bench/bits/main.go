// Bits writes a generator's uniforms to standard output as raw 32-bit words,
// until the reader leaves. It feeds `dieharder -g 200`.
//
// A word is the leading 32 of a uniform's 52 bits, in the machine's byte order.
package main

import (
	"encoding/binary"
	"flag"
	"fmt"
	"io"
	"os"
	"strconv"

	"github.com/croupier-sim/croupier/engine/random"
)

const (
	// A page of words holds depth numbers from each of width streams.
	width, depth = 1024, 16
	pageWords    = width * depth
)

var generators = map[string]random.Generator{"philox": random.Philox, "lcg": random.LCG}

var unit, _ = random.Uniform(0, 1)

func main() {
	generator := flag.String("generator", "philox", "philox or lcg")
	direction := flag.String("direction", "draws", "what changes from word to word: draws, replications or streams")
	seed := flag.Uint64("seed", 1, "the seed")
	flag.Parse()
	fmt.Fprintln(os.Stderr, "bits:", run(os.Stdout, *generator, *direction, *seed))
	os.Exit(1)
}

// run writes until w fails.
func run(w io.Writer, generator, direction string, seed uint64) error {
	g, ok := generators[generator]
	if !ok {
		return fmt.Errorf("unknown generator %q: use philox or lcg", generator)
	}
	fill, err := newPager(random.NewStreams(seed, "").With(g), direction)
	if err != nil {
		return err
	}
	uniforms, words := make([]float64, pageWords), make([]byte, 4*pageWords)
	for page := uint64(0); ; page++ {
		fill(uniforms, page)
		for i, u := range uniforms {
			binary.NativeEndian.PutUint32(words[4*i:], uint32(u*(1<<32)))
		}
		if _, err := w.Write(words); err != nil {
			return err
		}
	}
}

// A pager fills dst with one page of an endless sequence of uniforms.
type pager func(dst []float64, page uint64)

func newPager(streams random.Streams, direction string) (pager, error) {
	stream := streams.Named("input", "x")
	switch direction {
	case "draws":
		return func(dst []float64, page uint64) { unit.Fill(dst, stream.Along(0, page*pageWords)) }, nil
	case "replications":
		return func(dst []float64, page uint64) { unit.Fill(dst, stream.Across(page*pageWords, 0)) }, nil
	case "streams":
		return interleave(streams), nil
	}
	return nil, fmt.Errorf("unknown direction %q: use draws, replications or streams", direction)
}

// interleave reads one replication of many streams with similar names, then the next.
func interleave(streams random.Streams) pager {
	named, column := make([]random.Stream, width), make([]float64, depth)
	for i := range named {
		named[i] = streams.Named("input", "x"+strconv.Itoa(i))
	}
	return func(dst []float64, page uint64) {
		for i, stream := range named {
			unit.Fill(column, stream.Across(page*depth, 0))
			for j, u := range column {
				dst[j*width+i] = u
			}
		}
	}
}
