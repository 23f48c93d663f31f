package coordinator

import (
	"context"
	"errors"
	"net"
	"slices"
	"strings"
	"testing"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/croupier-sim/croupier/coordinator/internal/toy"
	"github.com/croupier-sim/croupier/internal/cluster/blob"
	"github.com/croupier-sim/croupier/internal/cluster/client"
	"github.com/croupier-sim/croupier/internal/cluster/wire"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

func TestALostPieceFailsOnlyItsStudyUntilItIsRestored(t *testing.T) {
	ctx := t.Context()
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	c, err := New(Config{Plan: func(context.Context, *pb.Source, func(string) ([]byte, error)) (*pb.Plan, error) {
		return toy.New(toy.Fixed(5)).Plan, nil
	}})
	check(err)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(err)
	api, err := client.Dial([]string{listener.Addr().String()}, client.Options{})
	check(err)
	conn, err := wire.Dial(listener.Addr().String())
	check(err)
	served := make(chan error)
	go func() { served <- c.Serve(ctx, listener) }()
	t.Cleanup(func() { check(errors.Join(<-served, api.Close(), conn.Close())) })

	sound, err := api.Submit(ctx, &pb.Source{Text: "sound"}, nil, false)
	check(err)
	kept, err := c.store.Pieces().List()
	check(err)
	file := []byte("some data")
	lost, err := api.Submit(ctx, &pb.Source{Text: "lost", Files: []*pb.FileRef{{Path: "f"}}}, map[string][]byte{"f": file}, false)
	check(err)
	_, err = api.Cancel(ctx, lost)
	check(err)
	backup, err := api.Backup(ctx)
	check(err)
	check(c.store.Pieces().Collect(slices.Values(kept)))

	readAll := func() map[string]error {
		_, recordErr := api.Record(ctx, lost)
		_, backupErr := api.Backup(ctx)
		fetch, err := pb.NewWorkerServiceClient(conn).Fetch(ctx, &pb.FetchRequest{Sha256: blob.Hash(file)})
		check(err)
		_, fetchErr := blob.Join(fetch.Recv)
		return map[string]error{"record": recordErr, "backup": backupErr, "fetch": fetchErr}
	}
	for what, err := range readAll() {
		if status.Code(err) != codes.DataLoss || !strings.Contains(err.Error(), "study "+lost) || !strings.Contains(err.Error(), "restore a backup") {
			t.Errorf("%s: %v", what, err)
		}
	}
	result, err := pb.NewStudyServiceClient(conn).GetResult(ctx, &pb.GetResultRequest{Id: lost})
	check(err)
	if _, err := result.Recv(); status.Code(err) != codes.DataLoss {
		t.Errorf("result: %v", err)
	}
	_, err = api.Record(ctx, sound)
	check(err)
	if listed, err := api.List(ctx); len(listed) != 2 {
		t.Errorf("listed %v, %v", listed, err)
	}

	check(api.Delete(ctx, lost))
	_, err = api.Restore(ctx, backup)
	check(err)
	for _, err := range readAll() {
		check(err)
	}
}
