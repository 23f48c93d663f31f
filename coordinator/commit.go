package coordinator

import (
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

var errTermOver = status.Error(codes.Unavailable, "there was an election during the call; try again")

// commit ends the term on an error, since what is stored is then unknown. A
// commit that succeeds as the term ends stands: the next term acts on it.
func (t *term) commit(commands ...*pb.Command) error {
	if err := t.beginCommit(); err != nil {
		return err
	}
	defer t.commits.Done()
	err := t.store.Commit(commands...)
	if err == nil {
		return nil
	}
	t.log.Warn("could not commit", "error", err)
	t.resign()
	return status.Errorf(codes.Unavailable, "could not commit: %v", err)
}

// finish ends the term, and waits for the commits that are under way.
func (t *term) finish() {
	t.gate.Lock()
	t.resign()
	t.gate.Unlock()
	t.commits.Wait()
}

// beginCommit counts a commit as under way, unless the term has ended.
func (t *term) beginCommit() error {
	t.gate.Lock()
	defer t.gate.Unlock()
	if t.ctx.Err() != nil {
		return errTermOver
	}
	t.commits.Add(1)
	return nil
}
