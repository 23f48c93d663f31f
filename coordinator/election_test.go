package coordinator_test

import (
	"context"
	"net"
	"slices"
	"testing"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/croupier-sim/croupier/coordinator"
	"github.com/croupier-sim/croupier/coordinator/internal/toy"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// leader returns the leader as this member knows it, or "".
func (h *house) leader() string {
	members := must(pb.NewClusterServiceClient(h.conn).GetCluster(h.Context(), &pb.GetClusterRequest{})).GetMembers()
	if i := slices.IndexFunc(members, (*pb.Member).GetLeader); i >= 0 {
		return members[i].GetAddress()
	}
	return ""
}

// submitOnce submits with no retry.
func (h *house) submitOnce(text string) error {
	stream := must(pb.NewStudyServiceClient(h.conn).Submit(h.Context()))
	_ = stream.Send(&pb.SubmitRequest{RequestId: text, Text: text}) // CloseAndRecv gives the reason.
	_, err := stream.CloseAndRecv()
	return err
}

func TestASubmissionThatSpansAnElectionIsDealt(t *testing.T) {
	planning, planned := make(chan struct{}, 2), make(chan struct{})
	listeners := []net.Listener{loopback(), loopback()}
	peers := []string{listeners[0].Addr().String(), listeners[1].Addr().String()}
	var configs [2]coordinator.Config
	var members [2]*house
	var stops [2]func()
	for i, listener := range listeners {
		configs[i] = coordinator.Config{
			DataDir: t.TempDir(), Peers: peers,
			Plan: func(ctx context.Context, source *pb.Source, _ func(string) ([]byte, error)) (*pb.Plan, error) {
				if source.GetText() == "slow" {
					planning <- struct{}{}
					select {
					case <-planned:
					case <-ctx.Done():
					}
				}
				return toy.New(toy.Fixed(50)).Plan, nil
			},
		}
		members[i], stops[i] = serveHouse(t, configs[i], listener)
	}
	first := -1
	members[0].until("a leader", func() bool {
		first = slices.Index(peers, members[0].leader())
		return first >= 0
	})
	h, other := members[first], 1-first
	must(h.client.List(t.Context()))
	answered := make(chan error, 1)
	go func() { answered <- h.submitOnce("slow") }()
	<-planning

	// An entry that only the leader has makes it the only one that can win.
	stops[other]()
	if err := h.submitOnce("lone"); status.Code(err) != codes.Unavailable {
		t.Fatalf("with no majority: %v", err)
	}
	h.until("the leader to step down", func() bool { return h.leader() == "" })
	serveHouse(t, configs[other], must(net.Listen("tcp", peers[other])))
	h.until("an election", func() bool { return h.leader() != "" })
	must(h.client.List(t.Context()))

	close(planned)
	if err := <-answered; err != nil && status.Code(err) != codes.Unavailable {
		t.Errorf("got %v, want success or to be told to try again", err)
	}
	for _, study := range must(h.client.List(t.Context())) {
		if study.GetWaiting() == "" {
			t.Errorf("the dealer does not know of %v", study)
		}
	}
}
