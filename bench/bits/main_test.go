package main

import (
	"encoding/binary"
	"errors"
	"io"
	"strconv"
	"testing"

	"github.com/croupier-sim/croupier/engine/random"
)

func TestWordsAreTheLeadingBitsOfTheUniforms(t *testing.T) {
	for generator, g := range generators {
		streams := random.NewStreams(3, "").With(g)
		for direction, place := range map[string]func(i uint64) random.Block{
			"draws":        func(i uint64) random.Block { return streams.Named("input", "x").Along(0, i) },
			"replications": func(i uint64) random.Block { return streams.Named("input", "x").Across(i, 0) },
			"streams": func(i uint64) random.Block {
				return streams.Named("input", "x"+strconv.FormatUint(i%width, 10)).Across(i/width, 0)
			},
		} {
			r, w := io.Pipe()
			go func() { w.CloseWithError(run(w, generator, direction, 3)) }()
			words := make([]uint32, 2*pageWords)
			if err := errors.Join(binary.Read(r, binary.NativeEndian, words), r.Close()); err != nil {
				t.Fatal(err)
			}
			u := make([]float64, 1)
			for i, word := range words {
				unit.Fill(u, place(uint64(i)))
				if rest := u[0]*(1<<32) - float64(word); rest < 0 || rest >= 1 {
					t.Fatalf("%s, %s: word %d is %#x for the uniform %v", generator, direction, i, word, u[0])
				}
			}
		}
	}
}

func TestUnknownNamesAreRefused(t *testing.T) {
	if run(io.Discard, "dice", "draws", 1) == nil || run(io.Discard, "lcg", "sideways", 1) == nil {
		t.Error("an unknown name was accepted")
	}
}
