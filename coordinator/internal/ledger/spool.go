package ledger

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"hash"

	"github.com/croupier-sim/croupier/internal/cluster/blob"
)

// A Spool puts what is written to it in pieces, cut as the ledger will cut it.
type Spool struct {
	pieces  Pieces
	sum     hash.Hash
	content Content
	// tail is less than a piece, and is not in content.
	tail []byte
}

// NewSpool returns an empty spool.
func NewSpool(pieces Pieces) *Spool { return &Spool{pieces: pieces, sum: sha256.New()} }

func (s *Spool) Write(data []byte) (int, error) {
	if err := s.reopen(); err != nil {
		return 0, err
	}
	s.sum.Write(data)
	for rest := data; len(rest) > 0; {
		n := min(len(rest), blob.PieceSize-len(s.tail))
		piece := rest[:n]
		rest = rest[n:]
		if n < blob.PieceSize {
			s.tail = append(s.tail, piece...)
			piece = s.tail
		}
		if len(piece) == blob.PieceSize {
			if err := s.put(piece); err != nil {
				return 0, err
			}
		}
	}
	return len(data), nil
}

func (s *Spool) put(piece []byte) error {
	hash, err := s.pieces.Put(piece)
	if err != nil {
		return err
	}
	s.content.Pieces, s.tail = append(s.content.Pieces, hash), nil
	s.content.Size += uint64(len(piece))
	return nil
}

// reopen takes back a short piece that Flush put.
func (s *Spool) reopen() error {
	if s.content.Size%blob.PieceSize == 0 {
		return nil
	}
	last := len(s.content.Pieces) - 1
	tail, err := s.pieces.Get(s.content.Pieces[last])
	if err != nil {
		return err
	}
	s.content.Pieces, s.tail = s.content.Pieces[:last:last], bytes.Clone(tail)
	s.content.Size -= uint64(len(tail))
	return nil
}

// Flush leaves nothing in memory, and returns the content so far with its hash.
// More may be written afterwards.
func (s *Spool) Flush() (hash string, c Content, err error) {
	if len(s.tail) > 0 {
		err = s.put(s.tail)
	}
	return hex.EncodeToString(s.sum.Sum(nil)), s.content, err
}
