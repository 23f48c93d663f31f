package worker

import (
	"testing"
	"testing/synctest"
	"time"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

func TestReportsWaitForEachOtherOnlyAsLongAsAllowed(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		sent := make(chan *pb.WorkRequest, 4)
		g := gathering{send: func(report *pb.WorkRequest) { sent <- report }}
		for i, step := range []struct {
			wait, then time.Duration
			want       int
		}{{10, 6, 0}, {10, 4, 2}, {10, 1, 2}, {0, 0, 4}} {
			g.add(&pb.WorkRequest{}, step.wait*time.Millisecond)
			time.Sleep(step.then * time.Millisecond)
			synctest.Wait()
			if len(sent) != step.want {
				t.Errorf("step %d: %d reports are sent, want %d", i, len(sent), step.want)
			}
		}
	})
}
