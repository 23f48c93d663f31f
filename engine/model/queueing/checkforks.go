package queueing

import (
	"slices"

	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
)

// A forking is a customer of some class, or a copy, at a fork.
type forking struct {
	fork   *system.Fork
	class  int
	isCopy bool
}

// checkForks refuses a fork at which a customer would wait for ever, or which
// would empty a closed network.
func (r *reader) checkForks(t *reachable) error {
	if len(t.forks) == 0 {
		return nil
	}
	free := t.finishing()
	for _, at := range t.forks {
		fork, f := at.fork, r.forks[at.fork]
		if !fork.Timed() && !canJoin(fork, at.class, free) {
			return f.Key("fork").Errorf("the fork waits for copies that can never be done: they go round for ever, or fork again and multiply up to the limit on customers").
				Hint("a copy is done when it would leave, so end its route, and send the customer on with then")
		}
		if r.sys.Closed() && !at.isCopy && fork.Timed() && fork.Retries == 0 && fork.WaitFor > 0 {
			return f.Get("timeout").Errorf("the closed network leaks: a customer whose fork times out is lost").
				Hint("set retries: inf, or bring them back through a source with a population")
		}
	}
	return nil
}

// canJoin reports whether enough of a fork's copies can be done, if the free visits can end in leaving.
func canJoin(fork *system.Fork, class int, free map[visit]bool) bool {
	done := 0
	for i := range fork.Branches {
		if canLeave(&fork.Branches[i], class, true, free) {
			done++
		}
	}
	return done >= fork.WaitFor
}

// canLeave reports whether a route can end in leaving, if the free visits can.
func canLeave(route *system.Route, class int, isCopy bool, free map[visit]bool) bool {
	return slices.ContainsFunc(route.Outcomes(class), func(r *system.Route) bool {
		if r.Fork != nil {
			return canJoin(r.Fork, class, free) && canLeave(&r.Fork.Then, class, isCopy, free)
		}
		return leaves(r) || slices.ContainsFunc(r.Stations, func(i int) bool { return free[visit{class, i, isCopy}] })
	})
}

// finishing returns the visits after which a customer can come to leave, or a copy to be done.
func (t *reachable) finishing() map[visit]bool {
	free, queued := map[visit]bool{}, map[visit]bool{}
	todo := slices.Clone(t.visits)
	slices.Reverse(todo)
	for _, v := range todo {
		queued[v] = true
	}
	for ; len(todo) > 0; todo = todo[1:] {
		v := todo[0]
		class, route := t.onward(v)
		queued[v], free[v] = false, canLeave(route, class, v.isCopy, free)
		if !free[v] {
			continue
		}
		for _, before := range t.from[v] {
			if !free[before] && !queued[before] {
				queued[before], todo = true, append(todo, before)
			}
		}
	}
	return free
}
