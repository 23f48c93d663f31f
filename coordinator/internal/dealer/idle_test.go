package dealer

import (
	"testing"
	"time"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

func TestWorkersThatLeaveAnIdleDealerAreForgotten(t *testing.T) {
	var d Dealer
	var now time.Time
	staying := d.Join(&pb.Hello{Threads: 1}, now)
	d.Leave(d.Join(&pb.Hello{Threads: 1}, now))
	d.Lose(d.Join(&pb.Hello{Threads: 1}, now))
	d.Deal(now)
	if len(d.idle) != 1 || d.idle[0] != staying {
		t.Errorf("%d workers are idle, want the one that stayed", len(d.idle))
	}
}
