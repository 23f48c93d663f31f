package coordinator_test

import (
	"context"
	"errors"
	"net"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/croupier-sim/croupier/coordinator"
	"github.com/croupier-sim/croupier/coordinator/internal/toy"
	"github.com/croupier-sim/croupier/internal/cluster/client"
	"github.com/croupier-sim/croupier/internal/cluster/wire"
	"github.com/croupier-sim/croupier/internal/revision"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// The fingerprints of three releases. The toy's plan uses the generator lcg, and reads no file.
var (
	firstRelease  = map[string]string{"formula": "abc", "lcg": "def"}
	correctedLCG  = map[string]string{"formula": "abc", "lcg@1": "ghi", "data": "jkl"}
	correctedData = map[string]string{"formula": "abc", "lcg": "def", "data@1": "mno"}
)

// serveHouse serves a coordinator until stop is called or the test ends. It
// plans every study as the toy, unless config has a planner.
func serveHouse(t *testing.T, config coordinator.Config, listener net.Listener) (h *house, stop func()) {
	h = &house{T: t, model: toy.New(toy.Fixed(50))}
	h.model.Plan.Generator = revision.LCG
	h.model.Plan.Fingerprint = revision.Parse(config.Fingerprint).For("", revision.LCG, nil).Fingerprint()
	if config.Plan == nil {
		config.Plan = func(context.Context, *pb.Source, func(string) ([]byte, error)) (*pb.Plan, error) {
			return h.model.Plan, nil
		}
	}
	config.Advertise = listener.Addr().String()
	h.Coordinator = must(coordinator.New(config))
	h.client, h.conn = must(client.Dial([]string{config.Advertise}, client.Options{})), must(wire.Dial(config.Advertise))
	ctx, cancel := context.WithCancel(t.Context())
	served := make(chan error)
	go func() { served <- h.Serve(ctx, listener) }()
	stop = sync.OnceFunc(func() {
		cancel()
		if err := errors.Join(<-served, h.client.Close(), h.conn.Close()); err != nil {
			t.Error(err)
		}
	})
	t.Cleanup(stop)
	return h, stop
}

func loopback() net.Listener { return must(net.Listen("tcp", "127.0.0.1:0")) }

func (h *house) until(what string, holds func() bool) {
	h.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			h.Fatalf("gave up waiting for %s", what)
		}
	}
}

func (h *house) statusOf(id string) *pb.Status { return must(h.client.Status(h.Context(), id)) }

// upgrade restores the first release's backup of a running study with one
// replication pooled, and of a cancelled one, into a coordinator with config.
func upgrade(t *testing.T, config coordinator.Config) (h *house, running, ended string) {
	old, stop := serveHouse(t, coordinator.Config{Fingerprint: firstRelease}, loopback())
	defer stop()
	old.model.Plan.Fingerprint = nil
	running = old.submit()
	old.answer(must(old.join(firstRelease)), func(*pb.Batch) {})
	old.until("a checkpoint", func() bool { return old.statusOf(running).GetReplications() == 1 })
	ended = old.submit()
	must(old.client.Cancel(t.Context(), ended))
	h, _ = serveHouse(t, config, loopback())
	must(h.client.Restore(t.Context(), must(old.client.Backup(t.Context()))))
	return h, running, ended
}

func TestAStudyWithOtherNumbersStartsAgainOnWorkersThatMatch(t *testing.T) {
	h, id, ended := upgrade(t, coordinator.Config{Fingerprint: correctedLCG})
	must(h.join(firstRelease))
	h.until("the reason to wait", func() bool {
		return strings.Contains(h.statusOf(id).GetWaiting(), "has revision 0 of the numbers for lcg, not 1")
	})
	got := h.statusOf(id)
	if warnings := got.GetStudy().GetWarnings(); got.GetReplications() != 0 || len(warnings) != 1 || warnings[0].GetCode() != "restarted" {
		t.Errorf("got %v, want no progress and a warning", got)
	}
	if busy := must(h.client.Cluster(t.Context())).GetWorkers()[0].GetBusy(); busy != 0 {
		t.Errorf("the earlier release's worker has %d leases", busy)
	}
	worker := must(h.join(correctedLCG))
	h.answer(worker, func(b *pb.Batch) {
		if b.GetFirst() != 0 {
			t.Errorf("the first batch begins at %d", b.GetFirst())
		}
	})
	h.until("new progress", func() bool { return h.statusOf(id).GetReplications() == 1 })
	if plan := must(h.client.Record(t.Context(), id)).GetPlan(); !proto.Equal(plan, h.model.Plan) {
		t.Errorf("the plan is %v", plan)
	}
	if record := must(h.client.Record(t.Context(), ended)); record.GetPlan().GetFingerprint() != nil || record.GetStudy().GetWarnings() != nil {
		t.Errorf("a study that had ended became %v", record)
	}
}

func TestACorrectionElsewhereKeepsAStudysProgressAndWorkers(t *testing.T) {
	h, id, _ := upgrade(t, coordinator.Config{Fingerprint: correctedData})
	lease := must(must(h.join(firstRelease)).Recv()).GetLease()
	if got := h.statusOf(id); lease.GetBatches()[0].GetFirst() != 1 || got.GetReplications() != 1 || got.GetStudy().GetWarnings() != nil {
		t.Errorf("got %v and the lease %v", got, lease)
	}
}

func TestAStudyThatCannotStartAgainIsRefused(t *testing.T) {
	h, id, _ := upgrade(t, coordinator.Config{
		Fingerprint: correctedLCG,
		Plan: func(context.Context, *pb.Source, func(string) ([]byte, error)) (*pb.Plan, error) {
			return nil, errors.New("the fit is poor")
		},
	})
	h.until("the refusal", func() bool { return h.statusOf(id).GetStudy().GetState() == pb.StudyState_STUDY_STATE_REFUSED })
	if got := h.statusOf(id).GetStudy().GetError(); !strings.Contains(got, "numbers for lcg") || !strings.HasSuffix(got, "the fit is poor") {
		t.Errorf("got %q", got)
	}
}

func TestAStudyStartsAgainOnlyWhenEveryMemberAnswers(t *testing.T) {
	old, _ := serveHouse(t, coordinator.Config{Fingerprint: firstRelease}, loopback())
	id := old.submit()
	listeners := []net.Listener{loopback(), loopback(), loopback()}
	var peers []string
	for _, listener := range listeners {
		peers = append(peers, listener.Addr().String())
	}
	var h *house
	var stop func()
	var config coordinator.Config
	var members []*house
	for _, listener := range listeners {
		config = coordinator.Config{DataDir: t.TempDir(), Peers: peers, Fingerprint: correctedLCG}
		h, stop = serveHouse(t, config, listener)
		members = append(members, h)
	}
	for _, member := range members {
		member.until("a leader", func() bool { return member.leader() != "" })
	}
	h = members[0]
	h.until("three voters", func() bool {
		all := must(h.client.Cluster(t.Context())).GetMembers()
		return len(all) == 3 && !slices.ContainsFunc(all, func(m *pb.Member) bool { return m.GetJoining() || m.GetFilling() })
	})
	stop()
	must(h.client.Restore(t.Context(), must(old.client.Backup(t.Context()))))
	h.until("the reason to wait", func() bool { return strings.Contains(h.statusOf(id).GetWaiting(), peers[2]+" does not answer") })
	if got := h.statusOf(id).GetStudy().GetWarnings(); got != nil {
		t.Errorf("it has started again: %v", got)
	}
	serveHouse(t, config, must(net.Listen("tcp", peers[2])))
	h.until("the new plan", func() bool { return proto.Equal(must(h.client.Record(t.Context(), id)).GetPlan(), h.model.Plan) })
}

func TestAnEarlierReleasesProgressIsNeitherRestoredIntoAStudyNorSampledAgain(t *testing.T) {
	old, _ := serveHouse(t, coordinator.Config{Fingerprint: firstRelease}, loopback())
	id := old.submit()
	old.answer(must(old.join(firstRelease)), func(*pb.Batch) {})
	old.until("a checkpoint", func() bool { return old.statusOf(id).GetReplications() == 1 })
	running := must(old.client.Backup(t.Context()))
	must(old.client.Cancel(t.Context(), id))
	cancelled := must(old.client.Backup(t.Context()))

	h, _ := serveHouse(t, coordinator.Config{Fingerprint: correctedLCG}, loopback())
	must(h.client.Restore(t.Context(), running))
	h.until("the new plan", func() bool { return proto.Equal(must(h.client.Record(t.Context(), id)).GetPlan(), h.model.Plan) })
	must(h.client.Restore(t.Context(), cancelled))
	if got := h.statusOf(id); got.GetReplications() != 0 || got.GetStudy().GetState() != pb.StudyState_STUDY_STATE_RUNNING {
		t.Errorf("the backup changed the study that had started again: %v", got)
	}

	h, _ = serveHouse(t, coordinator.Config{Fingerprint: correctedLCG}, loopback())
	must(h.client.Restore(t.Context(), cancelled))
	_, err := must(pb.NewStudyServiceClient(h.conn).GetSamples(t.Context(), &pb.GetSamplesRequest{Id: id})).Recv()
	if err == nil || !strings.Contains(err.Error(), "cannot be computed again") {
		t.Errorf("asking for samples gave %v", err)
	}
}
