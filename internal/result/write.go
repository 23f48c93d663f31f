package result

import (
	"bytes"
	"cmp"
	"encoding/base64"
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
	if sums := r.Run.Sums; sums != nil {
		frame.Run.Sums = &Sums{Format: sums.Format, Checksum: sums.Checksum, Record: []byte{}}
	}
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
	if sums := r.Run.Sums; sums != nil {
		const key = "\n      \"record\": \"" // Nothing after the sums is indented so far.
		end := bytes.LastIndex(tail, []byte(key)) + len(key)
		b.Write(tail[:end])
		if _, err := b.WriteTo(w); err != nil {
			return err
		}
		text := base64.NewEncoder(base64.StdEncoding, w)
		if err := cmp.Or(sums.writeRecord(text), text.Close()); err != nil {
			return err
		}
		tail = tail[end:]
	}
	b.Write(tail)
	_, err := b.WriteTo(w)
	return err
}
