package coordinator

import (
	"context"
	"unicode/utf8"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"github.com/croupier-sim/croupier/internal/result"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// resultPieceBytes is well under the 4 MiB that gRPC clients take by default.
const resultPieceBytes = 1 << 20

func (s studyService) GetResult(request *pb.GetResultRequest, stream pb.StudyService_GetResultServer) error {
	t, err := s.leading(stream.Context())
	if err != nil {
		return err
	}
	if request.GetWait() {
		if err := t.follow(stream.Context(), request.GetId(), func(*pb.Status) error { return nil }); err != nil {
			return err
		}
	}
	record, _, err := t.record(request.GetId())
	if err != nil {
		return err
	}
	res, err := result.Build(record)
	if record.GetStudy().GetState() == pb.StudyState_STUDY_STATE_REFUSED {
		return status.Error(codes.InvalidArgument, record.GetStudy().GetError())
	}
	if err != nil {
		return status.Error(codes.Internal, err.Error())
	}
	out := &pieceWriter{size: resultPieceBytes, send: func(piece string) error { return stream.Send(&pb.GetResultResponse{Json: piece}) }}
	if err := res.WriteJSON(out); err != nil {
		return err
	}
	return out.finish()
}

// Record is GetRecord for a caller in this process, on the leader. It copies no sums:
// the caller may change the record's source, and nothing else that it holds.
func (c *Coordinator) Record(ctx context.Context, id string) (*pb.Record, error) {
	t, err := c.leading(ctx)
	if err != nil {
		return nil, err
	}
	record, _, err := t.record(id)
	if err != nil {
		return nil, err
	}
	record.Source = proto.CloneOf(record.GetSource())
	return record, nil
}

// A pieceWriter cuts text between characters, since each piece must be UTF-8 by itself.
type pieceWriter struct {
	// size is the most bytes in a piece, and at least utf8.UTFMax.
	size    int
	send    func(piece string) error
	pending []byte
}

func (w *pieceWriter) Write(text []byte) (int, error) {
	for w.pending = append(w.pending, text...); len(w.pending) > w.size; {
		cut := w.size
		for cut > w.size-utf8.UTFMax+1 && !utf8.RuneStart(w.pending[cut]) {
			cut--
		}
		if err := w.send(string(w.pending[:cut])); err != nil {
			return 0, err
		}
		w.pending = w.pending[cut:]
	}
	return len(text), nil
}

func (w *pieceWriter) finish() error { return w.send(string(w.pending)) }
