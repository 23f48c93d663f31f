package coordinator

import (
	"slices"
	"time"

	"github.com/croupier-sim/croupier/coordinator/internal/dealer"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// logNews logs what the dealer has found out about workers. The caller holds t.mu.
func (t *term) logNews() {
	for _, news := range t.dealer.News() {
		t.log.Warn(news.Warning.GetCode(), "id", news.Study, "reason", news.Warning.GetMessage())
	}
}

// expectUntil returns how long to wait for a study's workers to find a new
// leader. A bad one may be the first back, and must not pass for the only one.
func (t *term) expectUntil(head *pb.Study) time.Time {
	aside := slices.ContainsFunc(head.GetWarnings(), func(w *pb.Warning) bool { return w.GetCode() == dealer.SetAside })
	if head.GetSubmittedMs() < t.begun.UnixMilli() && (aside || head.GetWorkers() > 1) {
		return t.begun.Add(dealer.Return)
	}
	return time.Time{}
}

// keepFaults keeps the workers that a binding set aside for its study, until forget is called.
func (t *term) keepFaults(id string) (forget func()) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.faults[id] = t.dealer.Faults(id)
	return func() {
		t.mu.Lock()
		defer t.mu.Unlock()
		delete(t.faults, id)
	}
}
