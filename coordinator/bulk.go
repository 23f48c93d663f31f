package coordinator

import (
	"errors"
	"fmt"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"github.com/croupier-sim/croupier/coordinator/internal/ledger"
	"github.com/croupier-sim/croupier/coordinator/internal/pieces"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// commitBytes is how much of a long run of commands is committed at a time.
const commitBytes = 4 << 20

// hold returns a study as it stands, to be read outside the ledger's lock until
// release is called.
func (t *term) hold(id string) (study *ledger.Study, release func(), err error) {
	err = t.view(id, func(s *ledger.Study) {
		study, release = s.Copy(), t.store.Pieces().Hold(s.Pieces()...).Release
	})
	return study, release, err
}

// record reads the whole of a study.
func (t *term) record(id string) (record *pb.Record, sourceHash string, err error) {
	study, release, err := t.hold(id)
	if err != nil {
		return nil, "", err
	}
	defer release()
	record, err = study.Record()
	return record, study.SourceHash, errReading(err)
}

// withContent lets read take its time over stored content.
func (t *term) withContent(hash string, read func(ledger.Content) error) error {
	var content ledger.Content
	var stored bool
	hold := t.store.Pieces().Hold()
	defer hold.Release()
	t.store.View(func(l *ledger.Ledger) {
		content, stored = l.Content(hash)
		hold.Add(content.Pieces...)
	})
	if !stored {
		return status.Errorf(codes.NotFound, "no content has the hash %q", hash)
	}
	err := read(content)
	if errors.Is(err, pieces.ErrDamaged) {
		t.store.View(func(l *ledger.Ledger) {
			if user := l.User(hash); user != nil {
				err = fmt.Errorf("study %s: %w", user.Head.GetId(), err)
			}
		})
	}
	return errReading(err)
}

// content returns the whole of some stored content, which the caller must not change.
func (t *term) content(hash string) (data []byte, err error) {
	err = t.withContent(hash, func(c ledger.Content) (err error) {
		data, err = c.Read(t.store.Pieces())
		return err
	})
	return data, err
}

func (t *term) stored(hash string) (stored bool) {
	t.store.View(func(l *ledger.Ledger) { _, stored = l.Content(hash) })
	return stored
}

// errReading gives a failure to read a study's pieces its code and remedy.
func errReading(err error) error {
	if errors.Is(err, pieces.ErrDamaged) {
		return status.Errorf(codes.DataLoss, "%v; remove the study with 'croupier delete', and restore a backup that has it", err)
	}
	return err
}

// A commitQueue commits a long run of commands in order, a few at a time.
type commitQueue struct {
	t        *term
	commands []*pb.Command
	bytes    int
}

func (q *commitQueue) add(command *pb.Command) error {
	q.commands = append(q.commands, command)
	q.bytes += proto.Size(command)
	if q.bytes < commitBytes {
		return nil
	}
	return q.flush()
}

func (q *commitQueue) addAll(commands []*pb.Command) error {
	for _, command := range commands {
		if err := q.add(command); err != nil {
			return err
		}
	}
	return nil
}

func (q *commitQueue) flush() error {
	commands := q.commands
	q.commands, q.bytes = nil, 0
	return q.t.commit(commands...)
}
