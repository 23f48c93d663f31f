package report

import (
	"bytes"
	"encoding/json"
	"io"

	"github.com/croupier-sim/croupier/internal/result"
)

// indentedPoints is the most points that are laid out for reading. Beyond it
// each takes one line, which halves the size and the time.
const indentedPoints = 1000

// writeJSON encodes a point at a time, so that the text is never all in memory.
func writeJSON(w io.Writer, r *result.Result) error {
	var b bytes.Buffer
	encoder := json.NewEncoder(&b)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	frame := *r
	frame.Points = []result.Point{}
	if err := encoder.Encode(frame); err != nil {
		return err
	}
	// No string holds a raw line break, so this is found only as the key.
	const opening = "\n  \"points\": ["
	head, tail, _ := bytes.Cut(bytes.Clone(b.Bytes()), []byte(opening))

	encoder.SetIndent("    ", "  ")
	if len(r.Points) > indentedPoints {
		encoder.SetIndent("", "")
	}
	b.Truncate(len(head) + len(opening))
	for i := range r.Points {
		if i > 0 {
			b.WriteByte(',')
		}
		b.WriteString("\n    ")
		if err := encoder.Encode(&r.Points[i]); err != nil {
			return err
		}
		b.Truncate(b.Len() - 1) // the encoder's line break
		if _, err := b.WriteTo(w); err != nil {
			return err
		}
	}
	b.WriteString("\n  ")
	b.Write(tail)
	_, err := b.WriteTo(w)
	return err
}
