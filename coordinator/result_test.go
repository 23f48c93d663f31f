package coordinator

import (
	"strings"
	"testing"
	"unicode/utf8"
)

func TestPiecesAreCutBetweenCharacters(t *testing.T) {
	text := strings.Repeat("aé€😀", 20)
	for size := utf8.UTFMax; size < 30; size++ {
		joined := ""
		w := &pieceWriter{size: size, send: func(piece string) error {
			joined += piece
			if !utf8.ValidString(piece) || len(piece) > size {
				t.Errorf("size %d: a piece is %q", size, piece)
			}
			return nil
		}}
		for rest := []byte(text); len(rest) > 0; rest = rest[min(7, len(rest)):] {
			if _, err := w.Write(rest[:min(7, len(rest))]); err != nil {
				t.Fatal(err)
			}
		}
		if err := w.finish(); err != nil || joined != text {
			t.Errorf("size %d: got %q, %v", size, joined, err)
		}
	}
}
