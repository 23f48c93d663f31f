package dealer

import (
	"slices"
	"time"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// A death is a worker that vanished while it ran some of a study.
type death struct {
	process any
	batches []*pb.Batch
	errands []*Errand
	// newest is the id of the newest lease that had been dealt by then.
	newest uint64
	// age is the longest that any of that work had run.
	age time.Duration
	// charged is set if it looks like the study's doing: it came soon, or to
	// work that was dealt after a like death.
	charged bool
	// excused is set once a death by chance has been set against it.
	excused bool
	// outlived is set once the study has run on well past that age. The death then
	// counts towards the budget, but not towards a trial.
	outlived bool
	// sole is set if the worker ran no other study.
	sole bool
}

// An inquest is what a study has to answer for. On trial, it has one new lease
// out at a time, alone on its worker. That bounds the harm if it is guilty, and
// shows whether workers die without it.
type inquest struct {
	// deaths are those whose work is still undone.
	deaths []*death
	// charges counts those that are charged and not outlived.
	charges int
	// killed counts the deaths that convictions have accounted for.
	killed int
	// wary is set from a conviction until the study's next trial lease survives.
	wary bool
	// age is the greatest among the charged deaths, as of the last one.
	age   time.Duration
	trial *lease
	// bystanders counts the workers that died of something else since that death.
	bystanders int
}

func (q *inquest) onTrial() bool {
	return q.charges >= trialDeaths || q.wary || q.killed > 0 && q.charges > 0
}

func (q *inquest) recount() {
	q.charges = 0
	for _, x := range q.deaths {
		if x.charged && !x.excused && !x.outlived {
			q.charges++
		}
	}
}

func (q *inquest) longestCharged() (age time.Duration) {
	for _, x := range q.deaths {
		if x.charged {
			age = max(age, x.age)
		}
	}
	return age
}

// excuseOne excuses the oldest death that is charged, or else the oldest.
func (q *inquest) excuseOne() {
	i := slices.IndexFunc(q.deaths, func(x *death) bool { return x.charged && !x.excused })
	if i < 0 {
		i = slices.IndexFunc(q.deaths, func(x *death) bool { return !x.excused })
	}
	if i >= 0 {
		q.deaths[i].excused = true
	}
	q.recount()
}

func (q *inquest) survived(l *lease) {
	if l == q.trial {
		q.wary = false
	}
}
