package store

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/hashicorp/raft"

	"github.com/croupier-sim/croupier/coordinator/internal/ledger"
	"github.com/croupier-sim/croupier/coordinator/internal/pieces"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const (
	// collectEvery bounds how long the pieces of a failed upload stay.
	collectEvery = time.Minute
	// Every piece is read soon after the start, when the other members are likely
	// to be up, and then daily. Damage is thus repaired while another copy is sound.
	scrubAfter = 10 * time.Second
	scrubEvery = 24 * time.Hour
	// repairTime bounds the wait for one member's copy of a piece.
	repairTime = 20 * time.Second
)

// compact takes a snapshot whenever one is due, and removes the pieces that are
// then unused. Left to itself, Raft counts only entries.
func (r *Raft) compact() {
	for {
		select {
		case <-r.due:
			if err := r.wait(r.raft.Snapshot()); err != nil && r.alive.Err() == nil && !errors.Is(err, raft.ErrNothingNewToSnapshot) {
				r.log.Warn("could not take a snapshot", "error", err)
			}
		case <-time.After(collectEvery):
		case <-r.alive.Done():
			return
		}
		r.View(func(l *ledger.Ledger) {
			if err := r.disk.collect(l.Pieces()); err != nil {
				r.log.Warn("could not remove unused content", "error", err)
			}
		})
	}
}

func (r *Raft) scrub() {
	for r.pause(scrubAfter); r.alive.Err() == nil; r.pause(scrubEvery) {
		var hashes []string
		var hold *pieces.Hold
		r.View(func(l *ledger.Ledger) {
			hashes = l.Pieces()
			hold = r.pieces.Hold(hashes...)
		})
		for _, hash := range hashes {
			if r.alive.Err() != nil {
				break
			}
			if _, err := hold.Get(hash); err != nil && r.alive.Err() == nil {
				r.log.Error("stored content is damaged; 'croupier backup' will name its study", "error", err)
			}
		}
		hold.Release()
	}
}

// repair gets a piece from any of these members that has a sound copy.
func (r *Raft) repair(members []string, hash string) (piece []byte, err error) {
	for _, member := range members {
		if member == r.address {
			continue
		}
		ctx, cancel := context.WithTimeout(r.alive, repairTime)
		err := r.network.Fetch(ctx, member, &pb.GetPiecesRequest{Hashes: []string{hash}, Repair: true}, func(data []byte) error {
			piece = data
			return nil
		})
		cancel()
		if err == nil {
			r.log.Warn("repaired damaged content from another member; suspect this disk", "piece", hash, "from", member)
			return piece, nil
		}
	}
	return nil, errors.New("no other member that can be reached has a copy")
}

// Piece implements tunnel.Member.
func (r *Raft) Piece(hash string, repair bool) ([]byte, error) {
	if repair {
		return r.pieces.Read(hash)
	}
	return r.pieces.Get(hash)
}

// Prefetch implements tunnel.Member. The pieces are held until the snapshot that
// refers to them arrives, or the next is announced.
func (r *Raft) Prefetch(ctx context.Context, from string, hashes []string) error {
	hold := r.pieces.Hold(hashes...)
	r.keepPrefetched(hold)
	have, err := r.pieces.List()
	if err != nil {
		return err
	}
	slices.Sort(have)
	lacking := slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(hashes))), func(hash string) bool {
		_, found := slices.BinarySearch(have, hash)
		return found
	})
	if len(lacking) > 0 {
		r.currentAt.Store(nil)
		r.log.Info("fetching content", "pieces", len(lacking), "from", from)
		err = r.network.Fetch(ctx, from, &pb.GetPiecesRequest{Hashes: lacking}, func(data []byte) error {
			_, err := r.pieces.Put(data)
			return err
		})
	}
	if err != nil {
		return err
	}
	// This may take longer than the leader would wait for the snapshot's answer.
	return r.pieces.Sync(hashes)
}

// keepPrefetched replaces the hold on what was prefetched. Nil only releases it.
func (r *Raft) keepPrefetched(hold *pieces.Hold) {
	if old := r.prefetched.Swap(hold); old != nil {
		old.Release()
	}
}
