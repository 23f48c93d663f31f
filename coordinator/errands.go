package coordinator

import (
	"context"
	"crypto/rand"
	"time"

	"github.com/croupier-sim/croupier/coordinator/internal/dealer"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// errands sends workers on errands for one study, and waits for their answers.
type errands struct {
	*term
	job string
}

type answer struct {
	report *pb.Report
	err    error
}

// newErrands begins a job of errands. Call end when done with it.
func (t *term) newErrands(job dealer.Job) errands {
	job.ID = rand.Text()
	t.update(func(time.Time) { t.dealer.Add(job) })
	return errands{t, job.ID}
}

func (e errands) end() { e.update(func(time.Time) { e.dealer.Remove(e.job) }) }

func (e errands) send(lease *pb.Lease) <-chan answer {
	answered := make(chan answer, 1)
	e.update(func(time.Time) {
		e.dealer.Send(e.job, &dealer.Errand{Lease: lease, Done: func(report *pb.Report, err error) { answered <- answer{report, err} }})
	})
	return answered
}

// await calls meanwhile each second until the answer comes, with the reason why
// no worker can give it, if there is one.
func (e errands) await(ctx context.Context, answered <-chan answer, meanwhile func(waiting string) error) (*pb.Report, error) {
	ticker := time.NewTicker(time.Second)
	defer ticker.Stop()
	for {
		select {
		case a := <-answered:
			return a.report, a.err
		case <-e.ctx.Done():
			return nil, errNoLeader
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-ticker.C:
			e.mu.Lock()
			waiting := e.dealer.Outlook(e.job).Waiting
			e.mu.Unlock()
			if err := meanwhile(waiting); err != nil {
				return nil, err
			}
		}
	}
}
