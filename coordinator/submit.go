package coordinator

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"github.com/croupier-sim/croupier/coordinator/internal/ledger"
	"github.com/croupier-sim/croupier/internal/cluster/blob"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const (
	// idDigits of a hash name a study.
	idDigits = 12
	// fileCharge is what each file counts against the data limit beyond its
	// content, so that empty files are bounded too.
	fileCharge = 128
)

// A submission is a study as a client sent it.
type submission struct {
	requestID   string
	keepSamples bool
	source      *pb.Source
	// contents holds the files by hash.
	contents map[string][]byte
}

func (s studyService) Submit(stream pb.StudyService_SubmitServer) error {
	t, err := s.leading(stream.Context())
	if err != nil {
		return err
	}
	sub, err := receiveSubmission(stream, s.config.MaxDataBytes)
	if err != nil {
		return err
	}
	sourceHash, err := sub.keep(sub.source)
	if err != nil {
		return err
	}
	// The id follows from the request, so a retry finds the study that it made.
	id := blob.Hash([]byte(sub.requestID + sourceHash))[:idDigits]
	if t.view(id, func(*ledger.Study) {}) != nil {
		plan, err := s.config.Plan(stream.Context(), sub.source, sub.content)
		if err != nil {
			return status.Error(codes.InvalidArgument, err.Error())
		}
		planHash, err := sub.keep(plan)
		if err != nil {
			return err
		}
		now := time.Now().UnixMilli()
		head := &pb.Study{Id: id, Name: plan.GetName(), State: pb.StudyState_STUDY_STATE_RUNNING, SubmittedMs: now, UpdatedMs: now, KeepsSamples: sub.keepSamples}
		if err := t.create(sub.contents, ledger.CreateCommand(head, sourceHash, planHash)); err != nil {
			return err
		}
		t.log.Info("study submitted", "id", id, "name", plan.GetName(), "points", len(plan.GetPoints()))
	}
	if err := t.open(id); err != nil {
		return err
	}
	return stream.SendAndClose(&pb.SubmitResponse{Id: id})
}

func receiveSubmission(stream pb.StudyService_SubmitServer, maxBytes int64) (*submission, error) {
	var sub *submission
	files := map[string]*pb.FilePart{}
	for size := int64(0); ; {
		request, err := stream.Recv()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, err
		}
		if sub == nil {
			source := &pb.Source{FileName: cmp.Or(request.GetFileName(), "study.yaml"), Text: request.GetText(), Overrides: request.GetOverrides()}
			sub = &submission{requestID: cmp.Or(request.GetRequestId(), rand.Text()), keepSamples: request.GetKeepSamples(), source: source, contents: map[string][]byte{}}
		}
		for _, part := range request.GetFiles() {
			size += int64(len(part.GetData()))
			if file := files[part.GetPath()]; file != nil {
				file.Data = append(file.Data, part.GetData()...)
			} else {
				files[part.GetPath()] = part
				size += int64(len(part.GetPath())) + fileCharge
			}
		}
		if size > maxBytes+blob.PieceSize {
			return nil, status.Errorf(codes.InvalidArgument, "%s: its files pass this coordinator's limit of %d bytes; raise it with the coordinator's --max-data-bytes", sub.source.GetFileName(), maxBytes)
		}
	}
	if sub == nil {
		return nil, status.Error(codes.InvalidArgument, "no study was sent; give its text in the first message")
	}
	if part := sub.source.GetOverrides().GetShard(); part != nil && part.GetIndex() >= part.GetCount() {
		return nil, status.Errorf(codes.InvalidArgument, "there is no shard %d of %d; they count from 0", part.GetIndex(), part.GetCount())
	}
	for _, path := range slices.Sorted(maps.Keys(files)) {
		hash := blob.Hash(files[path].GetData())
		sub.contents[hash] = files[path].GetData()
		sub.source.Files = append(sub.source.Files, &pb.FileRef{Path: path, Sha256: hash, Executable: files[path].GetExecutable()})
	}
	return sub, nil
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

func (s *submission) content(hash string) ([]byte, error) {
	data, ok := s.contents[hash]
	if !ok {
		return nil, fmt.Errorf("content %s was not sent with the study", hash)
	}
	return data, nil
}

// create commits the contents that are not stored yet, and then the command
// that needs them.
func (t *term) create(contents map[string][]byte, create *pb.Command) error {
	t.catalogue.Lock()
	defer t.catalogue.Unlock()
	var commands []*pb.Command
	t.store.View(func(l *ledger.Ledger) {
		for hash, data := range contents {
			if _, stored := l.Blob(hash); !stored {
				commands = append(commands, ledger.PutCommands(hash, data)...)
			}
		}
	})
	return t.commit(append(commands, create)...)
}
