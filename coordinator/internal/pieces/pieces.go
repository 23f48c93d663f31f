// Package pieces keeps bulk by its hash: in files, or in memory for a
// coordinator with no folder. A piece is small enough to read whole, never
// changes, and is checked each time that it is read.
package pieces

import (
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"sync"

	"github.com/croupier-sim/croupier/internal/cluster/blob"
)

// ErrDamaged marks a piece that is missing or has changed, and could not be repaired.
var ErrDamaged = errors.New("missing or damaged")

// A medium holds pieces by name. It is safe for concurrent use.
type medium interface {
	read(hash string) ([]byte, error)
	// write may be lost to a power failure until the piece is synced.
	write(hash string, data []byte) error
	sync(hashes []string) error
	remove(hash string) error
	list() ([]string, error)
	// place names a piece for a message.
	place(hash string) string
}

// A Store holds pieces. It is safe for concurrent use.
type Store struct {
	// Repair, if set, finds another copy of a piece that is missing or damaged.
	Repair func(hash string) ([]byte, error)
	medium medium

	mu sync.Mutex
	// held counts the holds on each piece. Collect spares those that have any.
	held map[string]int
}

func newStore(m medium) *Store { return &Store{medium: m, held: map[string]int{}} }

// Put stores a piece, and returns its hash. The caller may then reuse data.
func (s *Store) Put(data []byte) (string, error) {
	hash := blob.Hash(data)
	return hash, s.medium.write(hash, data)
}

// Get returns a piece, repairing it if need be. The caller must not change it.
func (s *Store) Get(hash string) ([]byte, error) {
	data, err := s.Read(hash)
	if !errors.Is(err, ErrDamaged) || s.Repair == nil {
		return data, err
	}
	data, repairErr := s.Repair(hash)
	if repairErr != nil {
		return nil, fmt.Errorf("%w, and %w", err, repairErr)
	}
	return data, s.medium.write(hash, data)
}

// Read returns this store's own copy of a piece.
func (s *Store) Read(hash string) ([]byte, error) {
	data, err := s.medium.read(hash)
	if errors.Is(err, fs.ErrNotExist) || err == nil && blob.Hash(data) != hash {
		return nil, fmt.Errorf("%s is %w", s.medium.place(hash), ErrDamaged)
	}
	return data, err
}

// Sync returns once these pieces would survive a power failure. If one is missing
// it syncs the rest, and returns ErrDamaged.
func (s *Store) Sync(hashes []string) error { return s.medium.sync(hashes) }

// List returns the hashes of all the pieces.
func (s *Store) List() ([]string, error) { return s.medium.list() }

// Collect removes every piece that is neither live nor held. Meanwhile pieces
// may be put only through a Hold.
func (s *Store) Collect(live iter.Seq[string]) error {
	all, err := s.List()
	if err != nil {
		return err
	}
	keep := map[string]bool{}
	for hash := range live {
		keep[hash] = true
	}
	for _, hash := range all {
		if !keep[hash] {
			err = errors.Join(err, s.removeUnlessHeld(hash))
		}
	}
	return err
}

func (s *Store) removeUnlessHeld(hash string) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.held[hash] > 0 {
		return nil
	}
	return s.medium.remove(hash)
}

// A Hold keeps pieces from being collected: those that it was given, and those
// put through it. It is safe for concurrent use.
type Hold struct {
	store  *Store
	hashes []string // guarded by the store's mutex
}

// Hold keeps pieces until Release.
func (s *Store) Hold(hashes ...string) *Hold {
	h := &Hold{store: s}
	h.Add(hashes...)
	return h
}

// Add holds more pieces.
func (h *Hold) Add(hashes ...string) {
	h.store.mu.Lock()
	defer h.store.mu.Unlock()
	for _, hash := range hashes {
		h.store.held[hash]++
	}
	h.hashes = append(h.hashes, hashes...)
}

// Put stores a piece and holds it.
func (h *Hold) Put(data []byte) (string, error) {
	hash := blob.Hash(data)
	h.Add(hash)
	return hash, h.store.medium.write(hash, data)
}

// Get is the store's.
func (h *Hold) Get(hash string) ([]byte, error) { return h.store.Get(hash) }

// Release lets go of all that is held. It may be called again.
func (h *Hold) Release() {
	h.store.mu.Lock()
	defer h.store.mu.Unlock()
	for _, hash := range h.hashes {
		h.store.held[hash]--
		if h.store.held[hash] == 0 {
			delete(h.store.held, hash)
		}
	}
	h.hashes = nil
}
