package ledger

import (
	"errors"
	"io"
)

// Pieces keeps bulk outside the ledger, by hash.
type Pieces interface {
	Put(data []byte) (hash string, err error)
	Get(hash string) ([]byte, error)
}

// ErrStorage marks a command that failed because of this member's pieces. The
// other members may have applied it, so this one must not go on.
var ErrStorage = errors.New("the ledger's storage failed")

// Pieces returns the hashes of the pieces that the ledger refers to.
func (l *Ledger) Pieces() []string { return nil }

// Pieces returns the hashes of the pieces that the snapshot refers to.
func (s Snapshot) Pieces() []string { return nil }

// WriteBackup encodes the snapshot in format 1, with all its pieces' content.
func (s Snapshot) WriteBackup(w io.Writer) error { return s.Write(w) }

// PiecesOf returns the hashes of the pieces that an encoded snapshot refers to.
// It reads only the header.
func PiecesOf(io.Reader) ([]string, error) { return nil, nil }
