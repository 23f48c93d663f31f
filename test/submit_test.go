//go:build unix

package test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"github.com/croupier-sim/croupier/internal/cluster/client"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// send submits straight over gRPC, as a client in another language would.
func (c *cluster) send(request *pb.SubmitRequest) (id string, err error) {
	c.t.Helper()
	api, ctx := c.dial(), c.t.Context()
	eventually(c.t, "an answer", func() bool {
		err = api.Try(ctx, func(conn *grpc.ClientConn) error {
			stream, err := pb.NewStudyServiceClient(conn).Submit(ctx)
			if err != nil {
				return err
			}
			_ = stream.Send(request) // CloseAndRecv gives the reason.
			response, err := stream.CloseAndRecv()
			id = response.GetId()
			return err
		})
		return !client.Unavailable(err)
	})
	return id, err
}

func TestARetriedSubmitMakesOneStudy(t *testing.T) {
	t.Parallel()
	c := startCluster(t, 3)
	leader, followers := c.roles()
	request := &pb.SubmitRequest{RequestId: "once", Text: slowModel + "replications: 1000\n"}
	id, err := c.through(leader).send(request)
	must(t, err)
	kill(leader)
	for _, n := range followers {
		if again, err := c.through(n).send(request); err != nil || again != id {
			t.Errorf("a retry gave %q, %v; want %q", again, err, id)
		}
	}
	request.RequestId = "another"
	_, err = c.send(request)
	must(t, err)
	if studies, err := c.dial().List(t.Context()); err != nil || len(studies) != 2 {
		t.Errorf("two request ids made %d studies, %v", len(studies), err)
	}
	c.finish(id, localDigest(t, writeStudy(t, request.GetText())))
}

func TestSlowALargeResultPassesThroughAFollower(t *testing.T) {
	t.Parallel()
	study := writeStudy(t, `sweep: {a: {from: 1, to: 550, step: 1}}
replications: 256
model:
  kind: formula
  inputs: {u: {dist: uniform, min: 0, max: a}}
  outputs: {w: u, x: 2*u, y: 3*u, z: 4*u}
`)
	c := startCluster(t, 3)
	_, followers := c.roles()
	c = c.through(followers[0])
	id := c.detach(study)
	c.finish(id, localDigest(t, study))
	record, err := c.dial().Record(t.Context(), id)
	must(t, err)
	if size := proto.Size(record); size <= 4<<20 {
		t.Errorf("the result has only %d bytes, which one message could hold", size)
	}
}

func TestAStudyReachesOnlyTheFilesThatItShips(t *testing.T) {
	t.Parallel()
	const private, shipped = "z\n1\n2\n", "z\n3\n4\n"
	c := startCluster(t, 1)
	server, worker := c.nodes[0], c.startWorker()
	study := writeStudy(t, drawingFrom("data.csv"))
	must(t, os.WriteFile(filepath.Join(filepath.Dir(study), "data.csv"), []byte(shipped), 0o600))
	digest := localDigest(t, study)

	// These folders are siblings, so each path below means the same from any.
	folders := []string{server.cmd.Dir, server.data, worker.cmd.Dir}
	prefixes := []string{""}
	for _, folder := range folders {
		must(t, os.WriteFile(filepath.Join(folder, "private.csv"), []byte(private), 0o600))
		prefixes = append(prefixes, folder+"/", "../"+filepath.Base(folder)+"/")
	}
	for _, prefix := range prefixes {
		request := &pb.SubmitRequest{FileName: filepath.Join(server.cmd.Dir, "study.yaml"), Text: drawingFrom(prefix + "private.csv")}
		if _, err := c.send(request); status.Code(err) != codes.InvalidArgument || !strings.Contains(err.Error(), "private.csv") {
			t.Errorf("naming %sprivate.csv without shipping it gave %v", prefix, err)
		}
		for _, name := range []string{"private.csv", "planted.csv"} {
			request.Files = append(request.Files, &pb.FilePart{Path: prefix + name, Data: []byte(shipped)})
		}
		id, err := c.send(request)
		must(t, err)
		c.start("result", id, "--wait", "--format", "json").wantDigest(digest)
	}
	for _, folder := range folders {
		if _, err := os.Stat(filepath.Join(folder, "planted.csv")); err == nil || readFile(t, filepath.Join(folder, "private.csv")) != private {
			t.Errorf("a shipped file was written in %s", folder)
		}
	}
}
