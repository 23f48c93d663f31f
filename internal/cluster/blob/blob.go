// Package blob names content by its hash, and cuts it into pieces that fit a
// message or a log entry.
package blob

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io"
	"iter"
)

// PieceSize keeps a log entry under the 512 KiB that Raft is tuned for.
const PieceSize = 256 << 10

// Hash returns the name of some content.
func Hash(data []byte) string {
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:])
}

// Pieces yields data piece by piece, with each one's offset. Empty data is one
// empty piece.
func Pieces(data []byte) iter.Seq2[int, []byte] {
	return func(yield func(int, []byte) bool) {
		for offset := 0; offset == 0 || offset < len(data); offset += PieceSize {
			if !yield(offset, data[offset:min(offset+PieceSize, len(data))]) {
				return
			}
		}
	}
}

// Join receives a stream's pieces until it ends, and returns the whole.
func Join[M interface{ GetData() []byte }](receive func() (M, error)) ([]byte, error) {
	var data []byte
	for {
		piece, err := receive()
		if errors.Is(err, io.EOF) {
			return data, nil
		}
		if err != nil {
			return nil, err
		}
		data = append(data, piece.GetData()...)
	}
}

// NewReader returns a reader of a stream's pieces.
func NewReader[M interface{ GetData() []byte }](receive func() (M, error)) io.Reader {
	return &reader{next: func() ([]byte, error) {
		piece, err := receive()
		return piece.GetData(), err
	}}
}

type reader struct {
	next func() ([]byte, error)
	rest []byte
	err  error
}

func (r *reader) Read(p []byte) (int, error) {
	for len(r.rest) == 0 {
		if r.err != nil {
			return 0, r.err
		}
		r.rest, r.err = r.next()
	}
	n := copy(p, r.rest)
	r.rest = r.rest[n:]
	return n, nil
}

// A Sender is a writer that sends what it is given in pieces.
type Sender func(piece []byte) error

func (send Sender) Write(data []byte) (int, error) {
	for offset, piece := range Pieces(data) {
		// A writer's caller may reuse its buffer, which gRPC does not allow of a message.
		if err := send(bytes.Clone(piece)); err != nil {
			return offset, err
		}
	}
	return len(data), nil
}
