package client

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"

	"google.golang.org/grpc"
	"google.golang.org/grpc/status"

	"github.com/croupier-sim/croupier/internal/cluster/blob"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// ErrBrokeOff marks a stream that cannot be tried again, because part of it has
// been written, or read from a pipe.
var ErrBrokeOff = errors.New("the backup broke off")

func brokeOff(bytes int64, cause error) error {
	return fmt.Errorf("%w after %d bytes (%s); run the command again", ErrBrokeOff, bytes, status.Convert(cause).Message())
}

// BackupTo writes a snapshot of every study to w, and returns its size. After an
// error, what was written is no backup.
func (c *Client) BackupTo(ctx context.Context, w io.Writer) (size int64, err error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	err = c.retry(ctx, func(conn *grpc.ClientConn) error {
		stream, err := pb.NewClusterServiceClient(conn).Backup(ctx, &pb.BackupRequest{})
		if err != nil {
			return err
		}
		size, err = io.Copy(w, blob.NewReader(stream.Recv))
		if size > 0 && Unavailable(err) {
			return brokeOff(size, err)
		}
		return err
	})
	return size, err
}

// Backup returns what BackupTo writes, for a cluster that fits in memory.
func (c *Client) Backup(ctx context.Context) ([]byte, error) {
	var backup bytes.Buffer
	_, err := c.BackupTo(ctx, &backup)
	return backup.Bytes(), err
}

// Restore is RestoreFrom for a backup that is in memory.
func (c *Client) Restore(ctx context.Context, backup []byte) (int, error) {
	return c.RestoreFrom(ctx, bytes.NewReader(backup))
}

// RestoreFrom adds a backup's studies to the cluster, and returns how many it
// held. It seeks only to try again.
func (c *Client) RestoreFrom(ctx context.Context, backup io.ReadSeeker) (int, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	response, err := call(ctx, c, func(conn *grpc.ClientConn) (*pb.RestoreResponse, error) {
		stream, err := pb.NewClusterServiceClient(conn).Restore(ctx)
		if err != nil {
			return nil, err
		}
		response, read, err := sendBackup(stream, backup)
		if read > 0 && Unavailable(err) {
			if _, seekErr := backup.Seek(-read, io.SeekCurrent); seekErr != nil {
				return nil, brokeOff(read, err)
			}
		}
		return response, err
	})
	return int(response.GetStudies()), err
}

func sendBackup(stream pb.ClusterService_RestoreClient, backup io.Reader) (response *pb.RestoreResponse, read int64, err error) {
	for err == nil {
		piece := make([]byte, blob.PieceSize)
		var n int
		n, err = backup.Read(piece)
		read += int64(n)
		if n > 0 {
			err = stream.Send(&pb.RestoreRequest{Data: piece[:n]})
		}
	}
	// EOF is the backup's end, or means that the server has answered early.
	if errors.Is(err, io.EOF) {
		response, err = stream.CloseAndRecv()
	}
	return response, read, err
}
