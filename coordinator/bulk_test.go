package coordinator_test

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"strings"
	"testing"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/croupier-sim/croupier/internal/cluster/blob"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

func noise(seed byte, size int) []byte {
	data := make([]byte, size)
	must(rand.NewChaCha8([32]byte{seed}).Read(data))
	return data
}

func TestInterleavedFilesSurviveABackup(t *testing.T) {
	h := open(t)
	files := map[string][]byte{"a": noise(1, 5<<20+1), "b": noise(2, blob.PieceSize+7), "empty": nil}
	stream := must(pb.NewStudyServiceClient(h.conn).Submit(t.Context()))
	for offset := 0; offset < len(files["a"]); offset += 100_000 {
		request := &pb.SubmitRequest{}
		for path, data := range files {
			request.Files = append(request.Files, &pb.FilePart{Path: path, Data: data[min(offset, len(data)):min(offset+100_000, len(data))]})
		}
		if err := stream.Send(request); err != nil && !errors.Is(err, io.EOF) {
			t.Fatal(err)
		}
	}
	must(stream.CloseAndRecv())
	backup, fresh := must(h.client.Backup(t.Context())), open(t)

	damaged := bytes.Clone(backup)
	damaged[len(damaged)-1]++
	_, err := fresh.client.Restore(t.Context(), damaged)
	if status.Code(err) != codes.InvalidArgument || !strings.Contains(err.Error(), "checksum") || len(must(fresh.client.Backup(t.Context()))) > 100 {
		t.Errorf("a damaged backup gave %v, and must leave nothing behind", err)
	}

	must(fresh.client.Restore(t.Context(), backup))
	for path, data := range files {
		fetch := must(pb.NewWorkerServiceClient(fresh.conn).Fetch(t.Context(), &pb.FetchRequest{Sha256: blob.Hash(data)}))
		if got := must(blob.Join(fetch.Recv)); !bytes.Equal(got, data) {
			t.Errorf("%s came back otherwise, with %d bytes of %d", path, len(got), len(data))
		}
	}
}
