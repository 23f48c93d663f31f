package client

import (
	"context"
	"crypto/rand"
	"errors"
	"io"
	"slices"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/protobuf/proto"

	"github.com/croupier-sim/croupier/internal/cluster/blob"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// Submit sends a study with its files, given by path, and returns its id.
// However often it has to try, it makes one study.
func (c *Client) Submit(ctx context.Context, source *pb.Source, files map[string][]byte, keepSamples bool) (id string, err error) {
	return c.SubmitWith(ctx, source, files, Submission{KeepSamples: keepSamples})
}

// A Submission is what may go with a study.
type Submission struct {
	KeepSamples bool
	// Priority orders one user's studies, higher first.
	Priority int32
	// Earlier is the work to start from, or nil.
	Earlier *pb.Earlier
}

// ErrNoEarlier says that a coordinator ignored the earlier work that it was sent.
var ErrNoEarlier = errors.New("the coordinator's release cannot start from earlier work; upgrade it")

// SubmitWith is Submit with more to say.
func (c *Client) SubmitWith(ctx context.Context, source *pb.Source, files map[string][]byte, with Submission) (id string, err error) {
	requests := []*pb.SubmitRequest{{RequestId: rand.Text(), FileName: source.GetFileName(), Text: source.GetText(), Overrides: source.GetOverrides(), KeepSamples: with.KeepSamples, Priority: with.Priority}}
	for _, file := range source.GetFiles() {
		for _, piece := range blob.Pieces(files[file.GetPath()]) {
			requests = append(requests, &pb.SubmitRequest{Files: []*pb.FilePart{{Path: file.GetPath(), Data: piece, Executable: file.GetExecutable()}}})
		}
	}
	earlier, err := proto.Marshal(with.Earlier)
	if err != nil {
		return "", err
	}
	for piece := range slices.Chunk(earlier, blob.PieceSize) {
		requests = append(requests, &pb.SubmitRequest{Earlier: piece})
	}
	var response *pb.SubmitResponse
	err = c.retry(ctx, func(conn *grpc.ClientConn) error {
		stream, err := pb.NewStudyServiceClient(conn).Submit(ctx)
		if err != nil {
			return err
		}
		response, err = sendAll(stream, requests)
		return err
	})
	if err == nil && len(earlier) > 0 && !response.GetReadEarlier() {
		return "", errors.Join(ErrNoEarlier, c.Delete(ctx, response.GetId()))
	}
	return response.GetId(), err
}

// sendAll sends a stream's requests and returns its answer.
func sendAll[Request, Response any](stream grpc.ClientStreamingClient[Request, Response], requests []*Request) (*Response, error) {
	for _, request := range requests {
		// EOF means that the server has answered early, and the answer says why.
		if err := stream.Send(request); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
	}
	return stream.CloseAndRecv()
}

// Watch shows a study's status until it ends. Once it has seen the study, it
// waits for as long as the coordinators are away.
func (c *Client) Watch(ctx context.Context, id string, show func(*pb.Status)) error {
	var last *pb.Status
	for {
		err := c.retry(ctx, func(conn *grpc.ClientConn) error {
			return follow(ctx, func(ctx context.Context) (grpc.ServerStreamingClient[pb.WatchResponse], error) {
				return pb.NewStudyServiceClient(conn).Watch(ctx, &pb.WatchRequest{Id: id})
			}, func(response *pb.WatchResponse) error {
				last = response.GetStatus()
				show(last)
				return nil
			})
		})
		if !Unavailable(err) || last == nil {
			return err
		}
		last = proto.CloneOf(last)
		last.Waiting, last.SecondsLeft = "waiting for the coordinator to come back", nil
		show(last)
	}
}

// follow reads a stream that speaks every second at least, until it ends.
func follow[T any](ctx context.Context, open func(context.Context) (grpc.ServerStreamingClient[T], error), take func(*T) error) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	watchdog := time.AfterFunc(Silence, func() { cancel(ErrSilent) })
	defer watchdog.Stop()
	stream, err := open(ctx)
	for err == nil {
		var response *T
		if response, err = stream.Recv(); err == nil {
			watchdog.Stop()
			err = take(response)
			watchdog.Reset(Silence)
		}
	}
	switch {
	case errors.Is(err, io.EOF):
		return nil
	case errors.Is(context.Cause(ctx), ErrSilent):
		return ErrSilent
	}
	return err
}

// Record returns a study with all that is pooled for it.
func (c *Client) Record(ctx context.Context, id string) (*pb.Record, error) {
	record := &pb.Record{}
	err := c.retry(ctx, func(conn *grpc.ClientConn) error {
		record.Reset()
		stream, err := pb.NewStudyServiceClient(conn).GetRecord(ctx, &pb.GetRecordRequest{Id: id})
		var data []byte
		for err == nil {
			var piece *pb.GetRecordResponse
			piece, err = stream.Recv()
			data = append(data, piece.GetData()...)
			if piece.GetBoundary() {
				err, data = proto.UnmarshalOptions{Merge: true}.Unmarshal(data, record), data[:0]
			}
		}
		if errors.Is(err, io.EOF) {
			return nil
		}
		return err
	})
	return record, err
}

// Samples passes take the values of every pooled replication, in order and once
// each, whichever coordinators fail meanwhile. It also passes on the chunks with
// none, which say why it is waiting.
func (c *Client) Samples(ctx context.Context, id string, take func(*pb.GetSamplesResponse) error) error {
	request := &pb.GetSamplesRequest{Id: id}
	for {
		heard := false
		err := c.retry(ctx, func(conn *grpc.ClientConn) error {
			return follow(ctx, func(ctx context.Context) (grpc.ServerStreamingClient[pb.GetSamplesResponse], error) {
				return pb.NewStudyServiceClient(conn).GetSamples(ctx, request)
			}, func(chunk *pb.GetSamplesResponse) error {
				heard = true
				if chunk.GetCount() > 0 {
					request = &pb.GetSamplesRequest{Id: id, Point: chunk.GetPoint(), Replication: chunk.GetFirst() + chunk.GetCount()}
				}
				return take(chunk)
			})
		})
		if !Unavailable(err) || !heard {
			return err
		}
	}
}
