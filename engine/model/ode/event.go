package ode

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/croupier-sim/croupier/engine/model/internal/assign"
	"github.com/croupier-sim/croupier/engine/random"
	"github.com/croupier-sim/croupier/internal/input/distspec"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/numeric/expr"
)

// The keys that say when an event fires.
const when, every, at = "when", "every", "at"

// An event sets some stocks, all at once, from the values just before it.
type event struct {
	trigger string
	// The time or the gap is drawn from gaps, or if that is nil is in a column.
	gaps   random.Distribution
	column int
	stream []string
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
		e.stream = []string{"event", e.label, strconv.Itoa(alike[e.label])}
		if e.trigger == when {
			r.watched, conditions = append(r.watched, i), append(conditions, item.Get(when))
		}
	}
	for i := range r.events {
		if r.events[i].set, err = r.compile(values[i]); err != nil {
			return err
		}
	}
	r.conditions, err = r.compile(conditions)
	return err
}

// readEvent returns the expressions that the event sets its targets to.
func (r *reader) readEvent(e *event, n *spec.Node) (values []*spec.Node, err error) {
	f, err := n.Fields(when, every, at, "set")
	if err != nil {
		return nil, err
	}
	if e.trigger, err = f.OneOf(when, every, at); err != nil {
		return nil, err
	}
	if e.trigger == "" {
		return nil, n.Errorf("the event does not say when it fires").Hint("give it when: CONDITION, every: DURATION or at: TIME")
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
	if e.trigger == when {
		return values, nil
	}
	return values, r.readTiming(e, f.Get(e.trigger))
}

// readTiming reads a distribution, or an expression that may use the inputs.
func (r *reader) readTiming(e *event, n *spec.Node) (err error) {
	if !n.IsMap() && (r.movingName(n) != "" || slices.ContainsFunc(n.Names(), func(name string) bool { return slices.Contains(r.names, name) })) {
		e.column, err = r.fix("", n)
		return err
	}
	if e.gaps, err = distspec.ParseDuration(n, r.scope); err != nil {
		if e.trigger == every {
			return r.explainNames(n, err, "the gap, which is then the same throughout a replication")
		}
		return r.explainNames(n, err, "the time")
	}
	if _, most := e.gaps.Support(); e.trigger == every && most == 0 {
		return n.Errorf(`"every" is 0, so time would never advance`).Hint("give a duration above 0")
	}
	return nil
}
