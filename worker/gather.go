package worker

import (
	"sync"
	"time"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// A gathering holds reports back for a moment, and then sends them one straight
// after another. They share packets, and the leader wakes once for them all.
type gathering struct {
	send func(*pb.WorkRequest)

	// mu is held while sending too, so that all are sent once flush returns.
	mu      sync.Mutex
	waiting []*pb.WorkRequest
	timer   *time.Timer
}

// add sends a report within wait. With no wait it sends all that are held at once.
func (g *gathering) add(report *pb.WorkRequest, wait time.Duration) {
	g.mu.Lock()
	g.waiting = append(g.waiting, report)
	if wait > 0 && g.timer == nil {
		g.timer = time.AfterFunc(wait, g.flush)
	}
	g.mu.Unlock()
	if wait <= 0 {
		g.flush()
	}
}

func (g *gathering) flush() {
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.timer != nil {
		g.timer.Stop()
	}
	for _, report := range g.waiting {
		g.send(report)
	}
	g.waiting, g.timer = nil, nil
}
