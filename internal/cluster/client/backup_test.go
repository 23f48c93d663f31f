package client_test

import (
	"bytes"
	"errors"
	"io"
	"net"
	"strings"
	"sync/atomic"
	"testing"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/croupier-sim/croupier/internal/cluster/blob"
	"github.com/croupier-sim/croupier/internal/cluster/client"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// faltering breaks its first stream after one message.
type faltering struct {
	pb.UnimplementedClusterServiceServer
	calls atomic.Int32
}

var errDeposed = status.Error(codes.Unavailable, "deposed")

func (f *faltering) Backup(_ *pb.BackupRequest, stream pb.ClusterService_BackupServer) error {
	if err := stream.Send(&pb.BackupResponse{Data: []byte("first ")}); err != nil || f.calls.Add(1) == 1 {
		return errDeposed
	}
	return stream.Send(&pb.BackupResponse{Data: []byte("second")})
}

// Restore answers with the number of bytes that it got.
func (f *faltering) Restore(stream pb.ClusterService_RestoreServer) error {
	if f.calls.Add(1) == 1 {
		_, _ = stream.Recv()
		return errDeposed
	}
	data, err := blob.Join(stream.Recv)
	return errors.Join(err, stream.SendAndClose(&pb.RestoreResponse{Studies: uint32(len(data))}))
}

func dialFaltering(t *testing.T) *client.Client {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	server := grpc.NewServer()
	pb.RegisterClusterServiceServer(server, &faltering{})
	go func() { _ = server.Serve(listener) }()
	t.Cleanup(server.Stop)
	c, err := client.Dial([]string{listener.Addr().String()}, client.Options{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = c.Close() })
	return c
}

func TestABrokenBackupIsNotWrittenOverItself(t *testing.T) {
	var out strings.Builder
	if _, err := dialFaltering(t).BackupTo(t.Context(), &out); !errors.Is(err, client.ErrBrokeOff) || out.String() != "first " {
		t.Errorf("got %q, %v", &out, err)
	}
}

type pipe struct{ io.Reader }

func (pipe) Seek(int64, int) (int64, error) { return 0, errors.ErrUnsupported }

func TestABrokenRestoreBeginsAgainOrSaysWhyNot(t *testing.T) {
	backup := make([]byte, 3*blob.PieceSize+1)
	if got, err := dialFaltering(t).Restore(t.Context(), backup); err != nil || got != len(backup) {
		t.Errorf("the second try sent %d bytes of %d: %v", got, len(backup), err)
	}
	if _, err := dialFaltering(t).RestoreFrom(t.Context(), pipe{bytes.NewReader(backup)}); !errors.Is(err, client.ErrBrokeOff) {
		t.Errorf("from a pipe: %v", err)
	}
}
