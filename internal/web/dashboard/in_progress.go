package dashboard

import "github.com/croupier-sim/croupier/internal/report/progress"

// A heldView is one thread's work in the words of a page.
type heldView struct{ What, Worker, Age, Replay string }

// Oldest is the work that has been out longest. It leaves out what is under a
// second old, which would be gone before it was read.
func (v studyView) Oldest() (views []heldView) {
	for _, h := range v.GetInProgress() {
		if h.GetSeconds() >= 1 {
			views = append(views, heldView{progress.Held(h), h.GetWorker(), progress.Age(h), progress.Replay(h)})
		}
	}
	return views
}
