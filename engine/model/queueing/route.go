package queueing

import (
	"maps"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/engine/model/queueing/internal/system"
	"github.com/croupier-sim/croupier/internal/input/spec"
)

// tolerance is how far from 1 probabilities may sum, and still count as 1.
const tolerance = 1e-9

// isForm reports whether n is a map that uses a keyword as such. With a single
// value under it, the name of a station stays a station's.
func (r *reader) isForm(n *spec.Node, keyword string) bool {
	if !n.IsMap() {
		return false
	}
	entries, _ := n.Entries()
	return slices.ContainsFunc(entries, func(e spec.Entry) bool {
		return strings.EqualFold(e.Name, keyword) && (!e.Value.IsScalar() || !r.isStation(e.Name))
	})
}

func (r *reader) route(n *spec.Node) (system.Route, error) {
	switch {
	case n.IsEmpty():
		return system.Route{}, nil
	case n.IsList():
		return r.rules(n)
	case r.isFork(n):
		return r.fork(n)
	case r.isForm(n, "by_class"):
		return r.classRules(n)
	case r.isForm(n, "shortest"):
		return r.shortest(n)
	case n.IsMap():
		return r.split(n)
	}
	i, err := r.station(n)
	return system.Route{Stations: []int{i}, Shares: []float64{1}}, err
}

func (r *reader) shortest(n *spec.Node) (system.Route, error) {
	route := system.Route{Shortest: true}
	f, err := n.Fields("shortest")
	if err != nil {
		return route, err
	}
	items, err := f.Get("shortest").Items()
	if err != nil {
		return route, err
	}
	if len(items) == 0 {
		return route, n.Errorf("shortest lists no stations").Hint("write it as {shortest: [a, b]}")
	}
	listed := make(map[int]bool, len(items))
	for _, item := range items {
		i, err := r.station(item)
		if err != nil {
			return route, err
		}
		if listed[i] {
			return route, item.Errorf("station %q is listed twice", r.names[i]).Hint("remove one")
		}
		listed[i], route.Stations = true, append(route.Stations, i)
	}
	return route, nil
}

// split reads a map of station to probability.
func (r *reader) split(n *spec.Node) (system.Route, error) {
	var route system.Route
	entries, err := n.Entries()
	if err != nil {
		return route, err
	}
	if n.Get("if") != nil && !r.isStation("if") {
		return route, n.Errorf("a rule stands in a list, even if it is the only one").Hint("write it as in next: [{if: size > 1, to: a}]")
	}
	if err := r.checkForkless(entries); err != nil {
		return route, err
	}
	if slices.ContainsFunc(entries, r.hasVaryingShare) {
		return r.chances(entries)
	}
	shares := make(map[int]float64, len(entries))
	for _, e := range entries {
		i, err := r.station(e.Key)
		if err != nil {
			return route, err
		}
		share, err := e.Value.Checked(r.scope, spec.Plain, "a probability, from 0 to 1", func(p float64) bool { return p >= -tolerance && p <= 1+tolerance })
		if err != nil {
			return route, err
		}
		if share > 0 {
			shares[i] += share
		}
	}
	// Summing in the stations' order keeps the study's order out of the bits.
	sum := 0.0
	route.Stations = slices.Sorted(maps.Keys(shares))
	for _, i := range route.Stations {
		route.Shares, sum = append(route.Shares, shares[i]), sum+shares[i]
	}
	if sum > 1+tolerance {
		return route, n.Errorf("the probabilities sum to %.10g, which is more than 1", sum).Hint("lower them; those not sent on leave")
	}
	if sum < 1-tolerance {
		route.Leaves = 1 - sum
	}
	return route, nil
}

// leaves reports whether a route lets anyone out.
func leaves(route *system.Route) bool { return route.Leaves > 0 || len(route.Stations) == 0 }
