package coordinator

import (
	"errors"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/croupier-sim/croupier/coordinator/internal/ledger"
	"github.com/croupier-sim/croupier/internal/cluster/blob"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

func (s clusterService) Backup(_ *pb.BackupRequest, stream pb.ClusterService_BackupServer) error {
	if _, err := s.leading(stream.Context()); err != nil {
		return err
	}
	var snapshot ledger.Snapshot
	hold := s.store.Pieces().Hold()
	defer hold.Release()
	s.store.View(func(l *ledger.Ledger) {
		snapshot = l.Snapshot()
		hold.Add(snapshot.Pieces()...)
	})
	return errReading(snapshot.WriteBackup(blob.Sender(func(piece []byte) error { return stream.Send(&pb.BackupResponse{Data: piece}) })))
}

// Restore commits nothing until the whole backup is in pieces, and verified.
func (s clusterService) Restore(stream pb.ClusterService_RestoreServer) error {
	if _, err := s.leading(stream.Context()); err != nil {
		return err
	}
	hold := s.store.Pieces().Hold()
	defer hold.Release()
	backup, err := ledger.ReadBackup(blob.NewReader(stream.Recv), hold)
	if _, broken := status.FromError(err); err != nil && (broken || errors.Is(err, ledger.ErrStorage)) {
		return errSpooling(err)
	}
	if err != nil {
		return status.Errorf(codes.InvalidArgument, "the backup cannot be restored: %v", err)
	}
	// The upload may have spanned an election.
	t, err := s.leading(stream.Context())
	if err != nil {
		return err
	}
	if err := t.restore(backup); err != nil {
		return err
	}
	studies := len(backup.Studies())
	t.log.Info("backup restored", "studies", studies)
	return stream.SendAndClose(&pb.RestoreResponse{Studies: uint32(studies)})
}

// restore commits a backup's commands. They are idempotent and never set a
// point back, so studies that the cluster has already come to no harm.
func (t *term) restore(backup *ledger.Ledger) error {
	t.catalogue.Lock()
	defer t.catalogue.Unlock()
	t.save()
	queue := commitQueue{t: t}
	// Progress counts only under the plan that made it. A study's commands follow its creation.
	otherPlan := false
	err := backup.Snapshot().Commands(func(command *pb.Command) error {
		if create := command.GetCreateStudy(); create != nil {
			otherPlan = false
			_ = t.view(create.GetStudy().GetId(), func(held *ledger.Study) { otherPlan = held.PlanHash != create.GetPlan() }) // It may be new.
		}
		if put := command.GetPutBlob(); otherPlan || put != nil && t.stored(put.GetSha256()) {
			return nil
		}
		return queue.add(command)
	})
	if err == nil {
		err = queue.flush()
	}
	if err != nil {
		// A study may be half entered. The next term deals it, as it would after a crash.
		t.resign()
		return errSpooling(err)
	}
	t.saving.Lock()
	defer t.saving.Unlock()
	for _, s := range backup.Studies() {
		t.close(s.Head.GetId())
		if err := t.open(s.Head.GetId()); err != nil {
			return err
		}
	}
	return nil
}
