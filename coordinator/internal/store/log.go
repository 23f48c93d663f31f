package store

import (
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/hashicorp/raft"
	"go.etcd.io/bbolt"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// The methods here make a disk Raft's LogStore and StableStore.

// termKey is the name under which Raft stores its term.
const termKey = "CurrentTerm"

func keyOf(index uint64) []byte { return binary.BigEndian.AppendUint64(nil, index) }

func entryAt(tx *bbolt.Tx, index uint64) (*pb.LogEntry, error) {
	entry := &pb.LogEntry{}
	if err := get(tx.Bucket(entryBucket), keyOf(index), entry); err != nil {
		return nil, fmt.Errorf("log entry %d %w", index, err)
	}
	return entry, nil
}

func (d *disk) FirstIndex() (uint64, error) { return d.folder().GetFirstIndex(), nil }
func (d *disk) LastIndex() (uint64, error)  { return d.folder().GetLastIndex(), nil }

// A position is a place in the log's history.
type position struct{ term, index uint64 }

// before reports whether Raft takes a log that ends at p to be behind one that ends at q.
func (p position) before(q position) bool {
	return p.term < q.term || p.term == q.term && p.index < q.index
}

// end returns how far the folder's history goes.
func (d *disk) end() position {
	f := d.folder()
	if f.GetOverruled() || f.GetLastIndex() < f.GetSnapshot().GetIndex() {
		return position{f.GetSnapshot().GetTerm(), f.GetSnapshot().GetIndex()}
	}
	return position{f.GetLastTerm(), f.GetLastIndex()}
}

// passed reports whether the folder's history goes through a committed position.
func (d *disk) passed(p position) bool {
	entry, err := d.entry(p.index)
	return p.index <= d.folder().GetSnapshot().GetIndex() || err == nil && entry.GetTerm() == p.term
}

func (d *disk) entry(index uint64) (entry *pb.LogEntry, err error) {
	err = d.db.View(func(tx *bbolt.Tx) error {
		if tx.Bucket(entryBucket).Get(keyOf(index)) == nil {
			return raft.ErrLogNotFound
		}
		if entry, err = entryAt(tx, index); err != nil {
			return d.damaged(databaseName, err)
		}
		return nil
	})
	return entry, err
}

func (d *disk) GetLog(index uint64, into *raft.Log) error {
	entry, err := d.entry(index)
	if errors.Is(err, raft.ErrLogNotFound) {
		return raft.ErrLogNotFound
	}
	*into = raft.Log{Index: index, Term: entry.GetTerm(), Type: raft.LogType(entry.GetType()), Data: entry.GetData()}
	return d.vital(err)
}

func (d *disk) StoreLog(entry *raft.Log) error { return d.StoreLogs([]*raft.Log{entry}) }

func (d *disk) StoreLogs(entries []*raft.Log) error {
	return d.update(func(tx *bbolt.Tx, f *pb.Folder) error { return appendEntries(tx, f, entries...) })
}

func appendEntries(tx *bbolt.Tx, f *pb.Folder, entries ...*raft.Log) error {
	for _, e := range entries {
		if f.LastIndex == 0 {
			f.FirstIndex = e.Index
		} else if e.Index != f.LastIndex+1 {
			return fmt.Errorf("log entry %d cannot follow %d", e.Index, f.LastIndex)
		}
		f.LastIndex, f.LastTerm = e.Index, e.Term
		if err := put(tx.Bucket(entryBucket), keyOf(e.Index), &pb.LogEntry{Term: e.Term, Type: uint32(e.Type), Data: e.Data}); err != nil {
			return err
		}
	}
	return nil
}

func (d *disk) DeleteRange(first, last uint64) error {
	return d.update(func(tx *bbolt.Tx, f *pb.Folder) error { return deleteEntries(tx, f, first, last) })
}

// deleteEntries removes a range at either end of the log.
func deleteEntries(tx *bbolt.Tx, f *pb.Folder, first, last uint64) error {
	first, last = max(first, f.FirstIndex, 1), min(last, f.LastIndex)
	for index := first; index <= last; index++ {
		if err := tx.Bucket(entryBucket).Delete(keyOf(index)); err != nil {
			return err
		}
	}
	switch {
	case first > last:
	case last < f.LastIndex:
		f.FirstIndex = last + 1
	case first == f.FirstIndex:
		f.FirstIndex, f.LastIndex, f.LastTerm, f.Overruled = 0, 0, 0, false
	default:
		entry, err := entryAt(tx, first-1)
		f.LastIndex, f.LastTerm = first-1, entry.GetTerm()
		return err
	}
	return nil
}

func (d *disk) Get(key []byte) ([]byte, error) { return d.folder().GetVotes()[string(key)], nil }

func (d *disk) GetUint64(key []byte) (uint64, error) { return number(d.folder(), string(key)), nil }

// number returns 0 for a key that was never set.
func number(f *pb.Folder, key string) uint64 {
	if value := f.GetVotes()[key]; len(value) == 8 {
		return binary.BigEndian.Uint64(value)
	}
	return 0
}

func (d *disk) Set(key, value []byte) error {
	return d.set(func(f *pb.Folder) { setVote(f, string(key), value) })
}

func setVote(f *pb.Folder, key string, value []byte) {
	if f.Votes == nil {
		f.Votes = map[string][]byte{}
	}
	f.Votes[key] = value
}

func (d *disk) SetUint64(key []byte, value uint64) error {
	if number(d.folder(), string(key)) == value {
		return nil
	}
	return d.vital(d.Set(key, keyOf(value)))
}
