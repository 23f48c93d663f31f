package queueing

import (
	"slices"

	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
	"github.com/croupier-sim/croupier/internal/input/shape"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/text/words"
)

var forkKeys = []string{"fork", "then", "wait_for", "cancel", "timeout", "retries", "backoff"}

func forkSchema() shape.Shape {
	number, distribution, next := shape.Ref("number"), shape.Ref("distribution"), shape.Ref("next")
	return shape.Object("fork",
		shape.Key("fork", shape.List(next), "A copy of the customer goes to each of these stations or routes, and is done when it would leave."),
		shape.Key("then", next, "Where the customer goes once enough copies are done. Without it, they leave."),
		shape.Key("wait_for", number, "How many copies must be done. The default is all."),
		shape.Key("cancel", shape.Ref("flag"), "true removes the copies that are left when a try ends. By default they run on."),
		shape.Key("timeout", distribution, "The time after which a try fails."),
		shape.Key("retries", number, "How many more tries may follow a failure, or inf. The default is 0."),
		shape.Key("backoff", distribution, "The time between a failure and the next try."),
	)
}

// isFork reports whether n is meant as a fork. It is a keyword only before a list,
// but with no station of that name it can be nothing else.
func (r *reader) isFork(n *spec.Node) bool {
	if !n.IsMap() {
		return false
	}
	entries, _ := n.Entries()
	return slices.ContainsFunc(entries, func(e spec.Entry) bool { return e.Key.Is("fork") && (e.Value.IsList() || !r.isStation(e.Name)) })
}

// checkForkless refuses a fork's key in a map of station to probability.
func (r *reader) checkForkless(entries []spec.Entry) error {
	for _, e := range entries {
		if slices.ContainsFunc(forkKeys, e.Key.Is) && !r.isStation(e.Name) {
			return e.Key.Errorf("%s belongs with a fork, and there is no station %q", e.Name, e.Name).
				Hint("list the stations under fork, even if there is only one, as in {fork: [db], timeout: 1, retries: 2, then: reply}")
		}
	}
	return nil
}

func (r *reader) fork(n *spec.Node) (system.Route, error) {
	f, err := n.Fields(forkKeys...)
	if err != nil {
		return system.Route{}, err
	}
	fork := &system.Fork{Where: n.Where()}
	for _, step := range []func(*system.Fork, spec.Fields) error{r.readBranches, r.readJoin, r.readTries} {
		if err := step(fork, f); err != nil {
			return system.Route{}, err
		}
	}
	r.operations()
	r.sys.Features |= system.Forks
	r.sys.Forks = append(r.sys.Forks, fork)
	r.forks[fork] = f
	route := system.Route{Fork: fork, Stations: slices.Clone(fork.Then.Stations)}
	for i := range fork.Branches {
		route.Stations = append(route.Stations, fork.Branches[i].Stations...)
	}
	route.Stations = slices.Compact(slices.Sorted(slices.Values(route.Stations)))
	if leaves(&fork.Then) {
		route.Leaves = 1
	}
	return route, nil
}

func (r *reader) readBranches(fork *system.Fork, f spec.Fields) error {
	items, _ := f.Get("fork").List()
	if len(items) == 0 {
		return f.Key("fork").Errorf("fork needs a list of stations").Hint("write it as {fork: [a, b]}, or {fork: [a]} for one copy")
	}
	for _, item := range items {
		branch, err := r.route(item)
		if err != nil {
			return err
		}
		if item.IsEmpty() {
			return item.Errorf("this copy goes to no station").Hint("name one, or remove the entry")
		}
		fork.Branches = append(fork.Branches, branch)
	}
	return nil
}

// readJoin reads what ends a customer's wait, and what follows.
func (r *reader) readJoin(fork *system.Fork, f spec.Fields) (err error) {
	fork.WaitFor = len(fork.Branches)
	if n := f.Get("wait_for"); n != nil && !r.spells(n, "all") {
		count, err := n.Whole(r.scope, 0)
		if err != nil {
			return err
		}
		if count > int64(fork.WaitFor) {
			return n.Errorf("wait_for is %d, but the fork lists only %s", count, words.Count(fork.WaitFor, "station")).
				Hint("make it at most %d, or list a station more than once", fork.WaitFor)
		}
		fork.WaitFor = int(count)
	}
	if fork.Cancel, err = f.Get("cancel").Or(0).Bool(r.scope); err != nil {
		return err
	}
	fork.Then, err = r.route(f.Get("then"))
	return err
}

// readTries reads when a try is given up, and what comes of that.
func (r *reader) readTries(fork *system.Fork, f spec.Fields) (err error) {
	if n := f.Get("timeout"); n != nil && !r.spells(n, infinities...) {
		if fork.Timeout, err = r.varyingDuration(n); err != nil {
			return err
		}
		if fork.Timeout.Never() {
			fork.Timeout = system.Draw{}
		}
	}
	if n := f.Get("backoff"); n != nil {
		if fork.Backoff, err = r.varyingDuration(n); err != nil {
			return err
		}
		if fork.Backoff.Never() {
			return n.Errorf("the backoff never ends").Hint("make it finite; for no second try, set retries: 0")
		}
	}
	if n := f.Get("retries"); n != nil && r.spells(n, infinities...) {
		fork.Retries = system.Unlimited
		return nil
	}
	retries, err := f.Get("retries").Or(0).Whole(r.scope, 0)
	fork.Retries = int(retries)
	return err
}
