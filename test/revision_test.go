//go:build unix

package test

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"net"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/sync/errgroup"
	"google.golang.org/protobuf/proto"

	"github.com/croupier-sim/croupier/coordinator"
	"github.com/croupier-sim/croupier/internal/cluster/client"
	"github.com/croupier-sim/croupier/internal/input/limit"
	"github.com/croupier-sim/croupier/internal/result"
	"github.com/croupier-sim/croupier/internal/study"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
	"github.com/croupier-sim/croupier/worker"
)

func TestMergeRefusesAShardWithOtherNumbers(t *testing.T) {
	t.Parallel()
	path := writeStudy(t, slowModel)
	shard := func(which string, fingerprint map[string]string) string {
		text := start(t, "run", path, "--replications", "100", "--shard", which).exits(0).output()
		var part struct {
			Format      int               `json:"format"`
			Fingerprint map[string]string `json:"fingerprint"`
			Shard       result.Shard      `json:"shard"`
		}
		must(t, json.Unmarshal([]byte(text), &part))
		if part.Fingerprint["formula"] == "" || part.Fingerprint["ode"] != "" {
			t.Errorf("a formula study has the fingerprint %v", part.Fingerprint)
		}
		record := &pb.Record{}
		must(t, proto.Unmarshal(part.Shard.Record, record))
		for key, hash := range fingerprint {
			record.Plan.Fingerprint[key] = hash
		}
		var err error
		part.Shard.Record, err = proto.Marshal(record)
		must(t, err)
		part.Shard.Checksum = fmt.Sprintf("sha256:%x", sha256.Sum256(part.Shard.Record))
		data, err := json.Marshal(part)
		must(t, err)
		file := filepath.Join(t.TempDir(), "part.json")
		writeFile(t, file, string(data))
		return file
	}
	first := shard("0/2", nil)
	start(t, "merge", first, shard("1/2", nil)).exits(0)
	start(t, "merge", first, shard("1/2", map[string]string{"formula@99": "abc"})).exits(2).
		logged("revision 99 of the numbers for formula.*run the older release's shards again")
}

// stateOfAnotherRelease returns a --state folder in which a release with other
// numbers for formula has pooled some of a study.
func stateOfAnotherRelease(t *testing.T, path string) string {
	t.Helper()
	state, prints := t.TempDir(), map[string]string{"formula@99": "abc"}
	writeFile(t, filepath.Join(state, "croupier-run"), "")
	ours, err := study.Open(path, nil, limit.Default())
	must(t, err)
	theirs, err := study.Open(writeStudy(t, strings.Replace(readFile(t, path), "sin(u)", "100 + sin(u)", 1)), nil, limit.Default())
	must(t, err)
	plan, err := theirs.Plan(t.Context())
	must(t, err)
	plan.Fingerprint = prints
	type content = func(string) ([]byte, error)
	server, err := coordinator.New(coordinator.Config{
		DataDir: state, Fingerprint: prints,
		Plan: func(context.Context, *pb.Source, content) (*pb.Plan, error) { return plan, nil },
	})
	must(t, err)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	conn, err := client.Dial([]string{listener.Addr().String()}, client.Options{})
	must(t, err)
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	var running errgroup.Group
	running.Go(func() error { return server.Serve(ctx, listener) })
	running.Go(func() error {
		return worker.Run(ctx, worker.Config{
			Client: conn, Threads: 1, Fingerprint: prints,
			Load: func(*pb.Source, content) (*study.Study, error) { return theirs, nil },
		})
	})
	id, err := conn.Submit(ctx, ours.Bundle().Source, nil, false)
	must(t, err)
	eventually(t, "progress", func() bool {
		status, err := conn.Status(ctx, id)
		must(t, err)
		return status.GetReplications() > 0
	})
	stop()
	must(t, running.Wait())
	must(t, conn.Close())
	return state
}

func TestStateWithOtherNumbersStartsAgain(t *testing.T) {
	t.Parallel()
	path, digest := longStudy(t)
	state := stateOfAnotherRelease(t, path)
	storedRun(t, path, state, "--seed", "7").exits(2).logged(`another study.*running, [1-9]`)
	run := storedRun(t, path, state)
	run.wantDigest(digest)
	run.logged("from its beginning")
	if !strings.Contains(run.output(), `"restarted"`) {
		t.Errorf("no warning in %s", run.output())
	}
}
