package result

import (
	"bytes"
	"encoding/json"
	"io"
)

// IndentedPoints is the most points that are laid out for reading. Beyond it
// each takes one line, which halves the size and the time.
const IndentedPoints = 1000

// WriteJSON encodes a point at a time, so that the text is never all in memory.
func (r *Result) WriteJSON(w io.Writer) error {
	var b bytes.Buffer
	encoder := json.NewEncoder(&b)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	frame := *r
	frame.Points = []Point{}
	if err := encoder.Encode(frame); err != nil {
		return err
	}
	// No string holds a raw line break, so this is found only as the key.
	const opening = "\n  \"points\": ["
	head, tail, _ := bytes.Cut(bytes.Clone(b.Bytes()), []byte(opening))

	encoder.SetIndent("    ", "  ")
	if len(r.Points) > IndentedPoints {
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
