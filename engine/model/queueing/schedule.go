package queueing

import (
	"math"
	"slices"

	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
	"github.com/croupier-sim/croupier/internal/input/dataspec"
	"github.com/croupier-sim/croupier/internal/input/shape"
	"github.com/croupier-sim/croupier/internal/input/spec"
	"github.com/croupier-sim/croupier/internal/revision"
)

var scheduleKeys = slices.Concat([]string{"every", "values", "at", "period", "column"}, dataspec.Keys)

// scheduleSchema describes a number, or a schedule in its place.
func scheduleSchema() shape.Shape {
	number, numbers := shape.Ref("number"), shape.Ref("numbers")
	return shape.MapOr(shape.Object("", shape.DataFile(
		shape.Key("every", number, "How long each value holds. The values then repeat."),
		shape.Key("values", numbers, "The values, in order."),
		shape.Key("at", numbers, "When each value starts, from 0. Not together with every."),
		shape.Key("period", number, "With at: the time after which the schedule repeats. Without it, the last value holds."),
		shape.Key("column", shape.Ref("text"), "With file: the column of values, by name or by number from 1."),
	)...), number)
}

// operations records that the study uses a key that the first release lacks.
func (r *reader) operations() { r.scope.Require(revision.Operations) }

// isSchedule reports whether n is meant as a schedule. A bare list is, so that it gets its hint.
func isSchedule(n *spec.Node) bool {
	return n.IsList() || slices.ContainsFunc(scheduleKeys, func(key string) bool { return n.Get(key) != nil })
}

// usesTime reports whether n is an expression that names the time.
func (r *reader) usesTime(n *spec.Node) bool {
	_, isParam := r.scope.Param("t")
	return !isParam && n.IsScalar() && slices.Contains(n.Names(), "t")
}

// realSchedule reads a schedule of numbers from 0, or one such number, as the value of a key.
func (r *reader) realSchedule(key string, n *spec.Node) (*system.Schedule, error) {
	return scheduleReader{r, key, false}.read(n)
}

// wholeSchedule is realSchedule for whole numbers.
func (r *reader) wholeSchedule(key string, n *spec.Node) (*system.Schedule, error) {
	return scheduleReader{r, key, true}.read(n)
}

type scheduleReader struct {
	*reader
	// key is what the schedule stands for, such as servers.
	key   string
	whole bool
}

func (r scheduleReader) read(n *spec.Node) (*system.Schedule, error) {
	r.operations()
	switch {
	case n.IsList():
		return nil, n.Errorf("%s is a list, which does not say how long each value holds", r.key).
			Hint("make it a schedule, as in %s: {every: 60, values: [3, 5, 2]}", r.key)
	case n.Get("dist") != nil:
		return nil, n.Errorf("%s cannot be a distribution", r.key).
			Hint("give a number, or a schedule, as in %s: {every: 60, values: [3, 5, 2]}", r.key)
	case !n.IsMap():
		value, err := r.value(n)
		if err != nil {
			return nil, err
		}
		return r.placed(system.Always(value), n), nil
	}
	if entries, err := n.Entries(); err == nil && len(entries) > 0 {
		if _, isTime := spec.ParseNumber(entries[0].Name); isTime {
			return nil, n.Errorf("%s maps times to values, but a schedule lists them apart", r.key).
				Hint("write it as in %s: {at: [0, 480], values: [3, 5]}", r.key)
		}
	}
	f, err := n.Fields(scheduleKeys...)
	if err != nil {
		return nil, err
	}
	timing, err := f.OneOf("every", "at")
	if err != nil {
		return nil, err
	}
	if timing == "" {
		return nil, f.Errorf("the schedule does not say when its values change").
			Hint("add every, the time for which each holds, or at, the times at which they start")
	}
	values, err := r.values(f)
	if err != nil {
		return nil, err
	}
	if timing == "at" {
		return r.at(f, values)
	}
	return r.every(f, values)
}

// placed gives a schedule its place in the study, and among the system's.
func (r scheduleReader) placed(s *system.Schedule, n *spec.Node) *system.Schedule {
	s.Where = n.Where()
	if !s.Constant() {
		r.sys.Schedules = append(r.sys.Schedules, s)
	}
	return s
}

func (r scheduleReader) every(f spec.Fields, values []float64) (*system.Schedule, error) {
	if f.Has("period") {
		return nil, f.Key("period").Errorf("period cannot go with every, whose values repeat when they run out").
			Hint("remove period, or give each value's time under at")
	}
	step, err := f.Get("every").Positive(r.scope)
	if err != nil {
		return nil, err
	}
	if math.IsInf(step*float64(len(values)), 1) {
		return nil, f.Get("every").Errorf("every is too large for %d values", len(values)).Hint("count time in a larger unit")
	}
	return r.placed(system.Every(step, values), f.Node), nil
}

func (r scheduleReader) at(f spec.Fields, values []float64) (*system.Schedule, error) {
	items, err := f.Get("at").Items()
	if err != nil {
		return nil, err
	}
	if len(items) != len(values) {
		return nil, f.Get("at").Errorf("at and the values differ in length: %d and %d", len(items), len(values)).
			Hint("give each value the time at which it starts; the end of the last is period")
	}
	times := make([]float64, len(items))
	for i, item := range items {
		times[i], err = item.NonNegative(r.scope)
		switch {
		case err != nil:
			return nil, err
		case i == 0 && times[0] != 0:
			return nil, item.Errorf("the schedule starts at %v, so it has no value before then", times[0]).
				Hint("begin at with 0, and values with what holds from then")
		case i > 0 && times[i] <= times[i-1]:
			return nil, item.Errorf("the time %v is not after %v", times[i], times[i-1]).Hint("list the times in ascending order, each once")
		}
	}
	period := 0.0
	if f.Has("period") {
		if period, err = f.Get("period").Positive(r.scope); err != nil {
			return nil, err
		}
		if last := times[len(times)-1]; period <= last {
			return nil, f.Get("period").Errorf("period is %v, so the value at %v would never hold", period, last).
				Hint("make period greater than every time under at")
		}
	}
	return r.placed(system.At(times, values, period), f.Node), nil
}

// value reads one value.
func (r scheduleReader) value(n *spec.Node) (float64, error) {
	if r.usesTime(n) {
		return 0, n.Errorf("%s cannot be a formula of the time", r.key).
			Hint("give its steps as a schedule, as in %s: {every: 60, values: [3, 5, 2]}", r.key)
	}
	if r.whole {
		whole, err := n.Whole(r.scope, 0)
		return float64(whole), err
	}
	return n.NonNegative(r.scope)
}

// values reads at least one value, from the study or from a file.
func (r scheduleReader) values(f spec.Fields) ([]float64, error) {
	from, err := f.OneOf("values", "file")
	if err != nil {
		return nil, err
	}
	if from == "file" {
		return r.fileValues(f)
	}
	for _, key := range append([]string{"column"}, dataspec.Keys...) {
		if f.Has(key) {
			return nil, f.Key(key).Errorf("%s describes a file, and the schedule has none", key).Hint("remove it, or give file in place of values")
		}
	}
	items, err := f.Get("values").Items()
	if err != nil {
		return nil, err
	}
	if len(items) == 0 {
		return nil, f.Key("values").Errorf("the schedule has no values").Hint("list them, as in values: [3, 5, 2], or name a file and its column")
	}
	values := make([]float64, len(items))
	for i, item := range items {
		if values[i], err = r.value(item); err != nil {
			return nil, err
		}
	}
	return values, nil
}
