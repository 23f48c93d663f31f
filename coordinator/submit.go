package coordinator

import (
	"context"
	"errors"
	"fmt"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"github.com/croupier-sim/croupier/coordinator/internal/ledger"
	"github.com/croupier-sim/croupier/internal/cluster/auth"
	"github.com/croupier-sim/croupier/internal/cluster/blob"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// idDigits of a hash name a study.
const idDigits = 12

// A submission is a study as a client sent it.
type submission struct {
	requestID   string
	keepSamples bool
	priority    int32
	source      *pb.Source
	// files holds its files by hash, and contents its encoded source and plan.
	files    map[string]ledger.Content
	contents map[string][]byte
	// earlier is the work that it starts from, or nil.
	earlier *pb.Earlier
}

func (s studyService) Submit(stream pb.StudyService_SubmitServer) error {
	ctx := stream.Context()
	if _, err := s.leading(ctx); err != nil {
		return err
	}
	hold := s.store.Pieces().Hold()
	defer hold.Release()
	sub, err := receiveSubmission(stream, hold, s.config.MaxDataBytes)
	if err != nil {
		return err
	}
	sourceHash, err := sub.keep(sub.source)
	if err != nil {
		return err
	}
	// The id follows from the request, so a retry finds the study that it made.
	id := blob.Hash([]byte(sub.requestID + sourceHash + idScope(ctx)))[:idDigits]
	// Each step may span an election, so each takes the term afresh.
	t, err := s.leading(ctx)
	if err == nil && t.view(id, func(*ledger.Study) {}) != nil {
		err = s.admit(ctx, id, sourceHash, sub)
	}
	if err == nil {
		t, err = s.leading(ctx)
	}
	if err == nil {
		err = t.open(id)
	}
	if err != nil {
		return err
	}
	return stream.SendAndClose(&pb.SubmitResponse{Id: id, ReadEarlier: sub.earlier != nil})
}

// admit plans a new study, and commits it if it fits in memory.
func (s studyService) admit(ctx context.Context, id, sourceHash string, sub *submission) error {
	claim := claim{Coordinator: s.Coordinator, name: sub.source.GetFileName()}
	defer claim.release()
	if err := claim.forFiles(sub.fileBytes()); err != nil {
		return err
	}
	plan, err := s.plan(ctx, sub)
	if err != nil {
		return err
	}
	plan, unused := startingFrom(sub.earlier, plan, sub.source)
	if err := claim.forPlan(plan); err != nil {
		return err
	}
	planHash, err := sub.keep(plan)
	if err != nil {
		return err
	}
	t, err := s.leading(ctx)
	if err != nil {
		return err
	}
	now := time.Now().UnixMilli()
	head := &pb.Study{Id: id, Name: plan.GetName(), State: pb.StudyState_STUDY_STATE_RUNNING, SubmittedMs: now, UpdatedMs: now, KeepsSamples: sub.keepSamples}
	head.Owner, head.Priority = auth.UserOf(ctx), sub.priority
	head.Warnings = append(unused, sub.earlier.GetWarnings()...)
	if err := t.createWith(sub.files, sub.contents, ledger.CreateCommand(head, sourceHash, planHash)); err != nil {
		return err
	}
	t.log.Info("study submitted", "id", id, "name", plan.GetName(), "points", len(plan.GetPoints()), "by", actor(ctx))
	return nil
}

// plan reads each file once, however many paths lead to it.
func (s studyService) plan(ctx context.Context, sub *submission) (*pb.Plan, error) {
	read := map[string][]byte{}
	var fault error
	plan, err := s.config.Plan(ctx, sub.source, func(hash string) ([]byte, error) {
		file, sent := sub.files[hash]
		if !sent {
			return nil, fmt.Errorf("content %s was not sent with the study", hash)
		}
		if read[hash] == nil {
			data, err := file.Read(s.store.Pieces())
			if err != nil {
				fault = errors.Join(fault, err)
				return nil, err
			}
			read[hash] = data
		}
		return read[hash], nil
	})
	switch {
	case fault != nil:
		return nil, errSpooling(fault)
	case err != nil:
		return nil, status.Error(codes.InvalidArgument, err.Error())
	}
	return plan, nil
}

func (s *submission) fileBytes() (total uint64) {
	for _, file := range s.files {
		total += file.Size
	}
	return total
}

// keep adds a message to the contents, and returns its hash.
func (s *submission) keep(message proto.Message) (string, error) {
	data, err := proto.MarshalOptions{Deterministic: true}.Marshal(message)
	if err != nil {
		return "", status.Errorf(codes.InvalidArgument, "%s: %v", s.source.GetFileName(), err)
	}
	hash := blob.Hash(data)
	s.contents[hash] = data
	return hash, nil
}

// create commits the contents that are not stored yet, and then the command
// that needs them.
func (t *term) create(contents map[string][]byte, create *pb.Command) error {
	return t.createWith(nil, contents, create)
}

// createWith is create with files too, whose pieces the caller holds.
func (t *term) createWith(files map[string]ledger.Content, contents map[string][]byte, create *pb.Command) error {
	t.catalogue.Lock()
	defer t.catalogue.Unlock()
	queue := commitQueue{t: t}
	for hash, file := range files {
		if t.stored(hash) {
			continue
		}
		if err := file.Commands(hash, t.store.Pieces(), queue.add); err != nil {
			return errSpooling(err)
		}
	}
	for hash, data := range contents {
		if t.stored(hash) {
			continue
		}
		if err := queue.addAll(ledger.PutCommands(hash, data)); err != nil {
			return err
		}
	}
	if err := queue.add(create); err != nil {
		return err
	}
	return queue.flush()
}
