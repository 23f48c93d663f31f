package coordinator_test

import (
	"strings"
	"testing"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/croupier-sim/croupier/internal/result"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

func TestGetResultWaitsOnlyWhenAsked(t *testing.T) {
	h := open(t)
	id, service := h.submit(), pb.NewStudyServiceClient(h.conn)
	stateIn := func(stream pb.StudyService_GetResultClient) string {
		return must(result.Read(id, strings.NewReader(must(stream.Recv()).GetJson()))).State
	}
	waiting := must(service.GetResult(t.Context(), &pb.GetResultRequest{Id: id, Wait: true}))
	if state := stateIn(must(service.GetResult(t.Context(), &pb.GetResultRequest{Id: id}))); state != result.Running {
		t.Errorf("at once, the state is %s", state)
	}
	must(service.Cancel(t.Context(), &pb.CancelRequest{Id: id}))
	if state := stateIn(waiting); state != result.Cancelled {
		t.Errorf("after waiting, the state is %s", state)
	}
	if _, err := must(service.GetResult(t.Context(), &pb.GetResultRequest{Id: "none", Wait: true})).Recv(); status.Code(err) != codes.NotFound {
		t.Errorf("an unknown study gives %v", err)
	}
}
