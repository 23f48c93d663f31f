package ledger

import (
	"errors"
	"fmt"
	"slices"
)

// Pieces keeps bulk outside the ledger, by hash.
type Pieces interface {
	// Put does not keep data.
	Put(data []byte) (hash string, err error)
	// Get returns what was put, or fails. The caller must not change it.
	Get(hash string) ([]byte, error)
}

// ErrStorage marks a command that failed because of this member's pieces. The
// other members may have applied it, so this one must not go on.
var ErrStorage = errors.New("the ledger's storage failed")

func storage(err error) error { return fmt.Errorf("%w: %w", ErrStorage, err) }

// Pieces returns the hashes of the pieces that the ledger refers to, in order.
func (l *Ledger) Pieces() []string { return l.Snapshot().Pieces() }

// Pieces returns the hashes of the pieces that the snapshot refers to, in order.
func (s Snapshot) Pieces() []string {
	var hashes []string
	for _, c := range s.blobs {
		hashes = append(hashes, c.Pieces...)
	}
	for _, study := range s.studies {
		hashes = append(hashes, study.archived.GetPieces()...)
	}
	slices.Sort(hashes)
	return slices.Compact(hashes)
}

// Pieces returns the hashes of the pieces that the study's record is read from.
func (s *Study) Pieces() []string {
	return slices.Concat(s.source.Pieces, s.plan.Pieces, s.archived.GetPieces())
}

// Bulk returns about how many bytes are in the ledger's pieces.
func (l *Ledger) Bulk() (bytes uint64) {
	for _, c := range l.blobs {
		bytes += c.Size - c.missing
	}
	for _, s := range l.studies {
		bytes += s.archived.GetBytes()
	}
	return bytes
}
