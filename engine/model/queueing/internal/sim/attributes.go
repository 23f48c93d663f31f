package sim

import (
	"math"

	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
)

// attributes gives customers their attributes as they enter, and changes them under set.
var attributes = extension{when: system.Attributes | system.Setting, install: func(l *loop, _ int) {
	drawn := make([][]assignment, len(l.sources))
	for i := range l.sources {
		drawn[i] = l.assignments(l.sources[i].Attributes, "source", l.sources[i].Name, "attributes")
	}
	l.onEnter = append(l.onEnter, func(c *customer) { l.endow(c, drawn[c.source]) })
	for i := range l.stations {
		if s := &l.stations[i]; s.Set != nil {
			set := l.assignments(s.Set.Assignments, "station", s.Name, "set")
			s.extended = true
			s.onServed = append(s.onServed, func(c *customer) { l.change(c, s, set) })
		}
	}
}}

// An assignment is the working state of a system.Assignment.
type assignment struct {
	target int
	reader reader
	// value is the latest worked out.
	value float64
}

// assignments gives each a stream that is named by its target.
func (l *loop) assignments(specs []system.Assignment, owner, name, key string) []assignment {
	list := make([]assignment, len(specs))
	for i, spec := range specs {
		target := "priority"
		if spec.Target != system.PriorityTarget {
			target = l.sys.Attributes[spec.Target]
		}
		list[i].target = spec.Target
		l.opener.reader(&list[i].reader, spec.Value, owner, name, key, target)
	}
	return list
}

// endow gives one who enters their attributes. Each sees those before it.
func (l *loop) endow(c *customer, list []assignment) {
	if len(c.attributes) != len(l.sys.Attributes) {
		c.attributes = make([]float64, len(l.sys.Attributes))
	}
	clear(c.attributes)
	for i := range list {
		list[i].value = l.value(&list[i].reader, c)
		l.assign(c, &list[i])
	}
}

// change applies a station's set. Every value sees the customer as they were.
func (l *loop) change(c *customer, s *station, list []assignment) {
	for i := range list {
		list[i].value = l.value(&list[i].reader, c)
	}
	for i := range list {
		l.assign(c, &list[i])
	}
	c.class = s.ClassAfter(c.class)
}

func (l *loop) assign(c *customer, a *assignment) {
	switch {
	case a.target != system.PriorityTarget:
		c.attributes[a.target] = a.value
	case math.IsInf(a.value, 0):
		l.refuse(&a.reader, a.value, "a priority must be finite; look for a division by 0")
	default:
		c.order = priorityOrder(a.value)
	}
}
