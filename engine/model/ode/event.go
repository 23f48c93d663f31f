package ode

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/croupier-sim/croupier/engine/model/internal/assign"
	"github.com/croupier-sim/croupier/engine/model/internal/variates"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/numeric/expr"
	"github.com/croupier-sim/croupier/internal/revision"
)

// The keys that say when an event fires.
const when, every, at = "when", "every", "at"

// An event sets some stocks, all at once, from the values just before it.
type event struct {
	trigger string
	// timing is the time or the gap, and from, unless nil, the first time of every.
	timing quantity
	from   *quantity
	// draws is nil unless it draws something each time it fires.
	draws *variates.Set
	// set has an output for each of targets.
	set     *expr.Program
	targets []int
	// label names it in errors and traces, and where is its place in the study.
	label, where string
}

func (r *reader) readEvents(f spec.Fields) error {
	items, err := f.Get("events").List()
	if err != nil {
		return err
	}
	r.events = make([]event, len(items))
	values := make([][]*spec.Node, len(items))
	var conditions []*spec.Node
	alike := map[string]int{}
	for i, item := range items {
		e := &r.events[i]
		if values[i], err = r.readEvent(e, item); err != nil {
			return err
		}
		// A stream is named by what the event does, so that adding another does not move it.
		alike[e.label]++
		e.timing.stream = []string{"event", e.label, strconv.Itoa(alike[e.label])}
		if err := r.readTiming(e, item); err != nil {
			return err
		}
		if e.trigger == when {
			r.watched, conditions = append(r.watched, i), append(conditions, item.Get(when))
		}
	}
	for i := range r.events {
		draws, err := r.readEventDraws(&r.events[i], items[i])
		if err != nil {
			return err
		}
		if r.events[i].set, err = r.compile(values[i], draws...); err != nil {
			return err
		}
	}
	r.conditions, err = r.compile(conditions)
	return err
}

// readEvent returns the expressions that the event sets its targets to.
func (r *reader) readEvent(e *event, n *spec.Node) (values []*spec.Node, err error) {
	f, err := n.Fields(when, every, at, "from", "draw", "correlation", "set")
	if err != nil {
		return nil, err
	}
	if e.trigger, err = f.OneOf(when, every, at); err != nil {
		return nil, err
	}
	if e.trigger == "" {
		return nil, n.Errorf("the event does not say when it fires").Hint("give it when: CONDITION, every: DURATION or at: TIME")
	}
	if f.Has("from") && e.trigger != every {
		return nil, f.Key("from").Errorf(`"from" moves the first time of "every", and this event has %q`, e.trigger).
			Hint("remove from; a condition can wait by itself, as in when: x > 1 and t >= 5")
	}
	set, err := assign.Read(f.Need("set"), "stock", r.stockNames())
	if err != nil {
		return nil, err
	}
	if len(set.Targets) == 0 {
		return nil, f.Key("set").Errorf("the event sets nothing").Hint("name a stock, as in set: {%s: 0}", r.stocks[0].name)
	}
	e.targets, values = set.Targets, set.Values
	names := slices.Sorted(slices.Values(set.Names))
	e.label, e.where = fmt.Sprintf("%s: set %s", e.trigger, strings.Join(names, " ")), f.Get(e.trigger).Where()
	return values, nil
}

// readTiming reads when a timed event fires.
func (r *reader) readTiming(e *event, item *spec.Node) (err error) {
	if e.trigger == when {
		return nil
	}
	n := item.Get(e.trigger)
	if e.timing, err = r.readQuantity(n, true, e.timing.stream...); err != nil {
		return err
	}
	if gaps := e.timing.fixed(); gaps != nil && e.trigger == every {
		if _, most := gaps.Support(); most == 0 {
			return n.Errorf(`"every" is 0, so time would never advance`).Hint("give a duration above 0")
		}
	}
	if item.Get("from") == nil {
		return nil
	}
	r.scope.Require(revision.Jumps)
	from, err := r.readQuantity(item.Get("from"), true, slices.Concat(e.timing.stream, []string{"from"})...)
	e.from = &from
	return err
}
