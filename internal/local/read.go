package local

import (
	"cmp"
	"context"
	"fmt"
	"os"

	"github.com/croupier-sim/croupier/internal/cluster/client"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// ReadRecord returns the record of the one study in a data folder. It opens a
// copy, since opening a folder writes to it.
func ReadRecord(ctx context.Context, dir string) (*pb.Record, error) {
	copied, err := os.MkdirTemp("", "croupier-from-")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(copied) }() // It is only a copy.
	if err := os.CopyFS(copied, os.DirFS(dir)); err != nil {
		return nil, err
	}
	cluster, err := Start(Config{DataDir: copied, Owns: func(*pb.Source) bool { return false }})
	if err != nil {
		return nil, err
	}
	record, err := cluster.Run(ctx, Hooks{Begin: func(ctx context.Context, conn *client.Client) (string, bool, error) {
		studies, err := conn.List(ctx)
		if err != nil || len(studies) != 1 {
			return "", false, cmp.Or(err, fmt.Errorf("it holds %d studies, and not one", len(studies)))
		}
		return studies[0].GetStudy().GetId(), true, nil
	}})
	return record, cmp.Or(cluster.Close(), err)
}
