package queueing

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
	"github.com/croupier-sim/croupier/internal/input/shape"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// nameResources numbers the resources, so that stations and expressions can refer to them.
func (r *reader) nameResources() error {
	entries, err := r.model.Get("resources").Entries()
	if err != nil {
		return err
	}
	for _, e := range slices.SortedFunc(slices.Values(entries), func(a, b spec.Entry) int { return strings.Compare(a.Name, b.Name) }) {
		if r.isStation(e.Name) {
			return e.Key.Errorf("the resource %q has a station's name, so both would have the metric %s.utilization", e.Name, e.Name).Hint("rename one")
		}
		r.sys.Resources = append(r.sys.Resources, system.Resource{Name: e.Name})
		r.resourceNames = append(r.resourceNames, e.Name)
	}
	return nil
}

// readResources reads the capacities.
func (r *reader) readResources() error {
	entries, err := r.model.Get("resources").Entries()
	if err != nil {
		return err
	}
	if r.model.Has("resources") {
		r.operations()
	}
	for _, e := range entries {
		r.sys.Features |= system.Resources
		i, _ := slices.BinarySearch(r.resourceNames, e.Name)
		if err := r.readResource(&r.sys.Resources[i], e.Value); err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) readResource(res *system.Resource, n *spec.Node) (err error) {
	if !n.IsMap() || n.Get("capacity") == nil && (isSchedule(n) || n.Get("dist") != nil) {
		res.Capacity, err = r.resourceCapacity(n)
		return err
	}
	f, err := n.Fields("capacity", "initial", "consumed")
	if err != nil {
		return err
	}
	if err := f.Require("capacity"); err != nil {
		return err
	}
	if res.Capacity, err = r.resourceCapacity(f.Get("capacity")); err != nil {
		return err
	}
	if res.Consumed, err = f.Get("consumed").Bool(r.scope); err != nil {
		return err
	}
	_, full := res.Capacity.Step(0)
	switch {
	case !res.Consumed && f.Has("initial"):
		return f.Key("initial").Errorf("initial is what a tank holds at first, but %q is not a tank", res.Name).Hint("add consumed: true, or remove initial")
	case !res.Consumed:
		return nil
	case f.Has("initial"):
		res.Initial, err = f.Get("initial").NonNegative(r.scope)
	case math.IsInf(full, 1):
		return f.Get("capacity").Errorf("the tank %q has no limit, so it cannot start full", res.Name).Hint("add initial")
	default:
		res.Initial = full
	}
	if err == nil && res.Initial > full {
		return f.Get("initial").Errorf("the tank %q starts with %v but has a capacity of %v", res.Name, res.Initial, full).Hint("lower initial, or raise capacity")
	}
	return err
}

func (r *reader) resourceCapacity(n *spec.Node) (*system.Schedule, error) {
	if bound, err := r.bound(n); err == nil && bound == system.Unlimited {
		return system.Always(math.Inf(1)), nil
	}
	return r.realSchedule("capacity", n)
}

// readUses reads a station's needs, take and give.
func (r *reader) readUses(s *system.Station, f spec.Fields) error {
	uses := map[int]system.Use{}
	for _, key := range []string{"needs", "take", "give"} {
		n := f.Get(key)
		if n != nil {
			r.operations()
		}
		if !n.IsEmpty() && !n.IsMap() {
			return n.Errorf("%s does not say how much of each resource", key).Hint("write it as in %s: {%s: 1}", key, cmp.Or(n.Raw(), "nurse"))
		}
		entries, err := n.Entries()
		if err != nil {
			return err
		}
		for _, e := range entries {
			i, err := r.resource(e.Key)
			if err != nil {
				return err
			}
			use := uses[i]
			amounts := map[string]*[]system.Draw{"needs": &use.Needs, "take": &use.Take, "give": &use.Give}[key]
			if *amounts != nil {
				return e.Key.Errorf("%s lists the resource %q twice", key, r.resourceNames[i]).Hint("add the amounts")
			}
			if *amounts, err = perClass(r, e.Value, r.amount); err != nil {
				return err
			}
			use.Resource = i
			uses[i] = use
		}
	}
	for _, i := range slices.Sorted(maps.Keys(uses)) {
		s.Uses = append(s.Uses, uses[i])
	}
	return nil
}

// resource returns the index of the resource that n names.
func (r *reader) resource(n *spec.Node) (int, error) {
	name, err := n.Text(r.scope)
	if err != nil {
		return 0, err
	}
	i, found := slices.BinarySearch(r.resourceNames, name)
	switch {
	case found:
		return i, nil
	case name == "by_class":
		return 0, n.Errorf("by_class stands for an amount, not for all of them").Hint("write it as in {nurse: {by_class: {urgent: 2, routine: 1}}}")
	case len(r.resourceNames) == 0:
		return 0, n.Errorf("unknown resource %q", name).Hint("give the model its capacity, as in resources: {%s: 2}", name)
	}
	return 0, n.Unknown("resource", name, r.resourceNames)
}

// amount reads how much of a resource a customer needs, takes or gives.
func (r *reader) amount(n *spec.Node) (system.Draw, error) {
	d, err := r.varyingValue(n)
	if x, fixed := d.Constant(); err == nil && fixed && x < 0 {
		return d, n.Errorf("the amount is %v, but it cannot be negative", x).Hint("make it 0 or more; give is what returns a resource")
	}
	return d, err
}

func resourceSchema() shape.Shape {
	tank := shape.Object("capacity",
		shape.Key("capacity", scheduleSchema(), "How much there can be: a number, inf or a schedule."),
		shape.Key("consumed", shape.Ref("flag"), "Makes it a tank: what is taken is gone, and give refills it."),
		shape.Key("initial", shape.Ref("number"), "What a tank holds at time 0. The default is its capacity."),
	)
	return shape.Choose(shape.Has("capacity"), tank, scheduleSchema())
}
