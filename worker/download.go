package worker

import (
	"context"
	"fmt"
	"sync"
	"time"

	"google.golang.org/grpc"

	"github.com/croupier-sim/croupier/internal/cluster/blob"
	"github.com/croupier-sim/croupier/internal/cluster/client"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const (
	// A download is given up when it has broken off this often in one session,
	// with downloadPause between the tries.
	downloadTries = 20
	downloadPause = 250 * time.Millisecond
)

// A downloader fetches content from whichever coordinator the worker has joined.
type downloader struct {
	mu sync.Mutex
	// conn is for bulk, so that no heartbeat waits behind it. It is good while link lasts.
	conn *grpc.ClientConn
	link context.Context
	// joined is closed, and replaced, when they change.
	joined chan struct{}
}

func (d *downloader) use(link context.Context, conn *grpc.ClientConn) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.conn, d.link = conn, link
	close(d.joined)
	d.joined = make(chan struct{})
}

// fetch outlasts a change of leader. It may be called once use has been.
func (d *downloader) fetch(ctx context.Context, hash string) ([]byte, error) {
	for tries := 1; ; tries++ {
		d.mu.Lock()
		conn, link, joined := d.conn, d.link, d.joined
		d.mu.Unlock()
		data, err := fetchOnce(ctx, link, conn, hash)
		var again <-chan time.Time
		switch {
		case err == nil:
			return data, nil
		case link.Err() != nil:
		case client.Unavailable(err) && tries < downloadTries:
			again = time.After(downloadPause)
		default:
			return nil, err
		}
		select {
		case <-again:
		case <-joined:
			tries = 0
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}

func fetchOnce(ctx, link context.Context, conn *grpc.ClientConn, hash string) ([]byte, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer context.AfterFunc(link, cancel)()
	stream, err := pb.NewWorkerServiceClient(conn).Fetch(ctx, &pb.FetchRequest{Sha256: hash})
	if err != nil {
		return nil, err
	}
	data, err := blob.Join(stream.Recv)
	if err == nil && blob.Hash(data) != hash {
		err = fmt.Errorf("content %s arrived damaged", hash)
	}
	return data, err
}
