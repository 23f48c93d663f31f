package coordinator_test

import (
	"context"
	"net"
	"slices"
	"strings"
	"testing"

	"github.com/prometheus/client_golang/prometheus"
	"go.uber.org/goleak"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	healthpb "google.golang.org/grpc/health/grpc_health_v1"
	reflectionpb "google.golang.org/grpc/reflection/grpc_reflection_v1"
	"google.golang.org/grpc/status"

	"github.com/croupier-sim/croupier/coordinator"
	"github.com/croupier-sim/croupier/coordinator/internal/toy"
	"github.com/croupier-sim/croupier/internal/cluster/client"
	"github.com/croupier-sim/croupier/internal/cluster/wire"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

var fingerprint = map[string]string{"formula": "abc"}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// A house is a coordinator on loopback that plans every study as the same toy.
type house struct {
	*testing.T
	*coordinator.Coordinator
	model  toy.Model
	client *client.Client
	conn   *grpc.ClientConn
}

func open(t *testing.T) *house {
	h := &house{T: t, model: toy.New(toy.Fixed(50))}
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	address := listener.Addr().String()
	h.Coordinator = must(coordinator.New(coordinator.Config{
		DataDir: t.TempDir(), Advertise: address, Fingerprint: fingerprint,
		Plan: func(context.Context, *pb.Source, func(string) ([]byte, error)) (*pb.Plan, error) {
			return h.model.Plan, nil
		},
	}))
	h.client, h.conn = must(client.Dial([]string{address}, client.Options{})), must(wire.Dial(address))
	served := make(chan error)
	go func() { served <- h.Serve(t.Context(), listener) }()
	t.Cleanup(func() {
		for _, err := range []error{<-served, h.client.Close(), h.conn.Close()} {
			if err != nil {
				t.Error(err)
			}
		}
	})
	return h
}

func (h *house) submit() string { return must(h.client.Submit(h.Context(), &pb.Source{}, nil, false)) }

func (h *house) send(stream pb.WorkerService_WorkClient, request *pb.WorkRequest) {
	if err := stream.Send(request); err != nil {
		h.Fatal(err)
	}
}

// join says hello as a worker with one thread, and returns the answer's error.
func (h *house) join(fingerprint map[string]string) (pb.WorkerService_WorkClient, error) {
	stream := must(pb.NewWorkerServiceClient(h.conn).Work(h.Context()))
	h.send(stream, &pb.WorkRequest{Message: &pb.WorkRequest_Hello{Hello: &pb.Hello{Name: "w", Threads: 1, Fingerprint: fingerprint}}})
	_, err := stream.Recv()
	return stream, err
}

// answer reports the next lease's first batch, after change has had its way.
func (h *house) answer(stream pb.WorkerService_WorkClient, change func(*pb.Batch)) {
	lease := must(stream.Recv()).GetLease()
	outcome := h.model.Run(lease.GetBatches()[0], lease.GetBatches()[0].GetCount())
	change(outcome.GetBatch())
	h.send(stream, &pb.WorkRequest{Message: &pb.WorkRequest_Report{Report: &pb.Report{Lease: lease.GetId(), Outcomes: []*pb.Outcome{outcome}}}})
}

func TestAnEngineWithOtherNumbersIsTurnedAway(t *testing.T) {
	h := open(t)
	for reason, theirs := range map[string]map[string]string{"other numbers for the formula canary": {"formula": "xyz"}, "did not show": nil} {
		if _, err := h.join(theirs); status.Code(err) != codes.FailedPrecondition || !strings.Contains(err.Error(), reason) {
			t.Errorf("%v: got %v", theirs, err)
		}
	}
	if _, err := h.join(map[string]string{"formula": "abc", "newer": "def"}); err != nil {
		t.Errorf("a later release that agrees: %v", err)
	}
}

func TestAMalformedSummaryIsRefusedAndDealtAgain(t *testing.T) {
	h := open(t)
	id := h.submit()
	liar := must(h.join(fingerprint))
	h.answer(liar, func(b *pb.Batch) { b.Summaries[0].Max = -1 })
	if _, err := liar.Recv(); status.Code(err) != codes.InvalidArgument {
		t.Errorf("got %v", err)
	}
	honest := must(h.join(fingerprint))
	h.answer(honest, func(*pb.Batch) {})
	h.answer(honest, func(*pb.Batch) {})
	if err := h.client.Watch(t.Context(), id, func(*pb.Status) {}); err != nil {
		t.Fatal(err)
	}
	if got, want := must(h.client.Record(t.Context(), id)).GetPoints()[0], must(h.model.Serial())[0]; got.String() != want.String() {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestCancelKeepsWhatIsPooledAndDeleteForgetsIt(t *testing.T) {
	h := open(t)
	id, empty := h.submit(), len(must(open(t).client.Backup(t.Context())))
	worker := must(h.join(fingerprint))
	h.answer(worker, func(*pb.Batch) {})
	held := must(worker.Recv()).GetLease()
	if got := must(h.client.Cancel(t.Context(), id)); got.GetStudy().GetState() != pb.StudyState_STUDY_STATE_CANCELLED || got.GetReplications() != 1 {
		t.Errorf("got %v, want it cancelled with one replication", got)
	}
	if got := must(worker.Recv()).GetRevoke().GetLease(); got != held.GetId() {
		t.Errorf("lease %d was revoked, want %d", got, held.GetId())
	}
	if err := h.client.Delete(t.Context(), id); err != nil {
		t.Fatal(err)
	}
	if err := h.client.Delete(t.Context(), id); status.Code(err) != codes.NotFound {
		t.Errorf("deleting it again: %v", err)
	}
	if got := len(must(h.client.Backup(t.Context()))); got != empty {
		t.Errorf("a backup has %d bytes, and an empty one %d", got, empty)
	}
}

func TestMetricsShowTheBacklog(t *testing.T) {
	h := open(t)
	registry := prometheus.NewRegistry()
	registry.MustRegister(h.Collector())
	h.submit()
	got := map[string]float64{}
	for _, family := range must(registry.Gather()) {
		got[family.GetName()] = family.GetMetric()[0].GetGauge().GetValue()
	}
	if got["croupier_leader"] != 1 || got["croupier_backlog_replications"] != 50 || got["croupier_backlog_seconds"] != 1 {
		t.Errorf("got %v", got)
	}
}

func TestHealthAndReflection(t *testing.T) {
	h := open(t)
	if got := must(healthpb.NewHealthClient(h.conn).Check(t.Context(), &healthpb.HealthCheckRequest{})); got.GetStatus() != healthpb.HealthCheckResponse_SERVING {
		t.Errorf("health: %v", got)
	}
	stream := must(reflectionpb.NewServerReflectionClient(h.conn).ServerReflectionInfo(t.Context()))
	if err := stream.Send(&reflectionpb.ServerReflectionRequest{MessageRequest: &reflectionpb.ServerReflectionRequest_ListServices{}}); err != nil {
		t.Fatal(err)
	}
	services := must(stream.Recv()).GetListServicesResponse().GetService()
	if !slices.ContainsFunc(services, func(s *reflectionpb.ServiceResponse) bool { return s.GetName() == "croupier.v1.StudyService" }) {
		t.Errorf("services: %v", services)
	}
}
