package twin

import (
	"maps"
	"slices"
	"strconv"
)

// A try is one set of copies that a customer has sent out.
type try struct {
	*forkSpec
	owner  *customer
	stream []string
	// earlier counts the customer's tries before this one.
	earlier, done, lost int
	// decided is set once no copy can change how it ends.
	decided bool
}

func (t *try) named(parts ...string) []string { return slices.Concat(t.stream, parts) }

func (w *world) attempt(t *try) {
	c := t.owner
	c.try = t
	if t.timeout != nil {
		c.timer = w.after(w.value(t.timeout, c, t.named("timeout")...), patienceEnds, func() { w.fail(t, "timeout") })
	}
	for i, branch := range t.branches {
		clone := &customer{copyOf: t, recorded: c.recorded, class: c.class, priority: c.priority, attributes: maps.Clone(c.attributes), taken: map[string]float64{}}
		w.people = append(w.people, clone)
		w.note("copy", clone, nil)
		w.send(clone, branch, t.named("fork", strconv.Itoa(i)))
	}
}

// report tells a try of a copy that is done or lost.
func (w *world) report(clone *customer) {
	t, c := clone.copyOf, clone.copyOf.owner
	if t.decided {
		return
	}
	if clone.lost {
		t.lost++
	} else {
		t.done++
	}
	t.decided = t.done == t.waitFor || len(t.branches)-t.lost < t.waitFor
	if !t.decided {
		return
	}
	w.stop(c.timer)
	c.timer = w.after(0, serviceEnds, func() {
		if clone.lost {
			w.fail(t, "fail")
			return
		}
		c.own += clone.own
		c.recorded = nil
		w.conclude(t, "join")
		w.send(c, t.then, t.named("then"))
	})
}

func (w *world) fail(t *try, event string) {
	c := t.owner
	w.conclude(t, event)
	if t.earlier == t.retries {
		w.leave(c, nil, "lost")
		return
	}
	backoff := 0.0
	if t.backoff != nil {
		backoff = w.value(t.backoff, c, t.named("backoff")...)
	}
	c.timer = w.after(backoff, customerArrives, func() {
		w.note("retry", c, nil)
		w.attempt(&try{forkSpec: t.forkSpec, owner: c, stream: t.stream, earlier: t.earlier + 1})
	})
}

// conclude ends a try. All its copies that are to be cancelled go before anyone starts.
func (w *world) conclude(t *try, event string) {
	t.decided, t.owner.try = true, nil
	w.note(event, t.owner, nil)
	if !t.cancel {
		return
	}
	var vacated []*station
	for doomed := w.copies(t); len(doomed) > 0; doomed = doomed[1:] {
		c := doomed[0]
		var s *station
		if c.visit != nil {
			s = c.visit.station
			vacated = append(vacated, s)
			w.withdraw(c)
		}
		if c.try != nil {
			doomed = append(doomed, w.copies(c.try)...)
		}
		w.stop(c.timer)
		w.people = without(w.people, c)
		w.note("cancel", c, s)
	}
	for _, s := range vacated {
		if !w.shares(s) {
			w.serve(s)
		}
	}
	w.shareOut()
}

func (w *world) copies(t *try) []*customer {
	return slices.DeleteFunc(slices.Clone(w.people), func(c *customer) bool { return c.copyOf != t })
}
