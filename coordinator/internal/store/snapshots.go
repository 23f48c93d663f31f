package store

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/hashicorp/raft"
	"go.etcd.io/bbolt"

	"github.com/croupier-sim/croupier/coordinator/internal/ledger"
	"github.com/croupier-sim/croupier/coordinator/internal/pieces"
	"github.com/croupier-sim/croupier/internal/cluster/blob"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// The methods here make a disk Raft's SnapshotStore. A folder has one snapshot.
// Its body is pieces like any others, and one transaction puts it in place of
// the last, so no crash leaves half of one.

func idOf(s *pb.StoredSnapshot) string { return fmt.Sprintf("%d-%d", s.GetTerm(), s.GetIndex()) }

func metaOf(s *pb.StoredSnapshot) *raft.SnapshotMeta {
	return &raft.SnapshotMeta{
		Version: raft.SnapshotVersionMax, ID: idOf(s), Index: s.GetIndex(), Term: s.GetTerm(), Size: s.GetSize(),
		Configuration: raft.DecodeConfiguration(s.GetConfiguration()), ConfigurationIndex: s.GetConfigurationIndex(),
	}
}

func (d *disk) List() ([]*raft.SnapshotMeta, error) {
	if s := d.folder().GetSnapshot(); s != nil {
		return []*raft.SnapshotMeta{metaOf(s)}, nil
	}
	return nil, nil
}

func (d *disk) Open(id string) (*raft.SnapshotMeta, io.ReadCloser, error) {
	d.replacing.Lock()
	defer d.replacing.Unlock()
	s := d.folder().GetSnapshot()
	if id != idOf(s) {
		return nil, nil, fmt.Errorf("the snapshot %s has been replaced", id)
	}
	hold := d.pieces.Hold(slices.Concat(s.GetBody(), d.referred)...)
	return metaOf(s), &openSnapshot{body{disk: d, rest: s.GetBody()}, d.referred, hold}, nil
}

// An openSnapshot can be read, with all that it refers to, until it is closed.
type openSnapshot struct {
	body
	referred []string
	hold     *pieces.Hold
}

func (o *openSnapshot) Close() error {
	o.hold.Release()
	return nil
}

// A body reads a snapshot's pieces in turn. No other member has the same, so
// damage to one stops the node.
type body struct {
	disk  *disk
	rest  []string
	piece []byte
}

func (b *body) Read(into []byte) (n int, err error) {
	for len(b.piece) == 0 {
		if len(b.rest) == 0 {
			return 0, io.EOF
		}
		if b.piece, err = b.disk.pieces.Read(b.rest[0]); err != nil {
			b.disk.stop(b.disk.damaged(piecesName, err))
			return 0, err
		}
		b.rest = b.rest[1:]
	}
	n = copy(into, b.piece)
	b.piece = b.piece[n:]
	return n, nil
}

// piecesOf returns the pieces that a snapshot refers to, if there is one.
func (d *disk) piecesOf(s *pb.StoredSnapshot) ([]string, error) {
	if s == nil {
		return nil, nil
	}
	return ledger.PiecesOf(&body{disk: d, rest: s.GetBody()})
}

// collect removes the pieces that neither the snapshot nor a ledger refers to.
// The caller keeps that ledger from changing.
func (d *disk) collect(live []string) error {
	d.replacing.Lock()
	defer d.replacing.Unlock()
	return d.pieces.Collect(slices.Values(slices.Concat(live, d.folder().GetSnapshot().GetBody(), d.referred)))
}

func (d *disk) Create(_ raft.SnapshotVersion, index, term uint64, members raft.Configuration, membersIndex uint64, _ raft.Transport) (raft.SnapshotSink, error) {
	stored := &pb.StoredSnapshot{Index: index, Term: term, Configuration: raft.EncodeConfiguration(members), ConfigurationIndex: membersIndex}
	return &sink{disk: d, stored: stored, hold: d.pieces.Hold()}, nil
}

// A sink takes a snapshot, this member's own or the leader's.
type sink struct {
	disk   *disk
	stored *pb.StoredSnapshot
	// hold is nil once the sink is closed or cancelled.
	hold    *pieces.Hold
	pending []byte
}

func (s *sink) ID() string { return idOf(s.stored) }

func (s *sink) Write(data []byte) (int, error) {
	for rest := data; len(rest) > 0; {
		n := min(len(rest), blob.PieceSize-len(s.pending))
		s.pending, rest = append(s.pending, rest[:n]...), rest[n:]
		if len(s.pending) < blob.PieceSize {
			continue
		}
		if err := s.flush(); err != nil {
			return 0, err
		}
	}
	return len(data), nil
}

func (s *sink) flush() error {
	hash, err := s.hold.Put(s.pending)
	s.stored.Body, s.stored.Size = append(s.stored.Body, hash), s.stored.Size+int64(len(s.pending))
	s.pending = s.pending[:0]
	return err
}

func (s *sink) Cancel() error {
	if s.hold != nil {
		s.hold.Release()
	}
	s.hold = nil
	return nil
}

// Close makes the snapshot the folder's. Raft calls it twice.
func (s *sink) Close() (err error) {
	if s.hold == nil {
		return nil
	}
	defer func() { err = errors.Join(err, s.Cancel()) }()
	d := s.disk
	if err := s.flush(); err != nil {
		return err
	}
	referred, err := d.piecesOf(s.stored)
	if err != nil {
		return err
	}
	s.hold.Add(referred...)
	// A piece that has gone from the folder is no reason to let the log grow. The
	// leader's snapshot, though, is acknowledged only with all of its own.
	own := d.passed(position{s.stored.GetTerm(), s.stored.GetIndex()})
	if err := d.pieces.Sync(slices.Concat(s.stored.GetBody(), referred)); err != nil && (!own || !errors.Is(err, pieces.ErrDamaged)) {
		return err
	}

	d.replacing.Lock()
	defer d.replacing.Unlock()
	if s.stored.GetIndex() < d.folder().GetSnapshot().GetIndex() {
		return errors.New("the leader's snapshot has overtaken this one")
	}
	err = d.update(func(tx *bbolt.Tx, f *pb.Folder) error {
		f.Snapshot = s.stored
		if own {
			return nil
		}
		// None of the log is known to be of the snapshot's history. Raft remembers
		// the later entries and must find them, until it cuts them off itself.
		f.Overruled = f.LastIndex > s.stored.GetIndex()
		return deleteEntries(tx, f, 0, s.stored.GetIndex())
	})
	if err == nil {
		d.referred = referred
	}
	return err
}
